//! The stage contract, for transfer and for synthesis.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases};
use rulebench_engine::picture::Picture;
use rulebench_engine::{
    Candidate, Checkpoint, Excerpt, Explain, Firing, Judge, Layer, Learn, LearnOptions, Measure,
    Mistake, Outcome, Overlap, Passage, Rules, Run, RunError, Shortcuts, Snippet, StageId, Trace,
    Vocabulary, attributes,
};
use rulebench_rules::{Diagnostic, Fact, Probe, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::storage::fingerprint;
use rulebench_text::{Span, Symbol};

use super::analyser::{ANALYSIS, Purpose};
use super::judge;
use super::judge::{excerpt, record};
use super::translator::{Target, Translator, meaning};
use crate::rewriting::{KEYWORDS, OWN_ATTRIBUTES, Observer, Runaway, Use, WindowContext};
use crate::transfer::Analysed;

const TRANSFER_SNIPPETS: &[Snippet] = &[
    Snippet { title: "Reorder two sisters", body: "0:Cate=pp + 1:Cate=v -> 1:* + 0:*" },
    Snippet {
        title: "Merge into a new node",
        body: "0:Cate=a + 1:Cate=n -> 0:* + 1:* + _NodeUf(np, 0, 1)",
    },
    Snippet {
        title: "Turn a word into a feature",
        body: "0:Cate=v + 1:word=了 -> 0:*{tense=past}",
    },
    Snippet { title: "Choose a translation", body: "0:word=打 + {1:word=篮球} -> 0:\"play\"" },
    Snippet { title: "Phrase entry", body: "WORDS 0:word=打 + 1:word=电话 -> 0:\"call\"" },
];

const SYNTHESIS_SNIPPETS: &[Snippet] = &[
    Snippet { title: "Offer a word", body: "0:Cate=n -> \"the\"|\"a\"|\"\" + 0:*" },
    Snippet { title: "Inflect", body: "0:Cate=v, tense=past -> 0:*{form=\"V;PST\"}" },
    Snippet { title: "First capital", body: "SURFACE 0:[-1].edge -> 0:*{capital=yes}" },
];

/// Notes what held where one rule first applied.
struct FirstMatch<'a> {
    rule: RuleId,
    probes: &'a [Probe],
    facts: Option<Vec<Fact>>,
}

impl Observer for FirstMatch<'_> {
    fn matched(&mut self, applied: Use, context: &WindowContext<'_>) {
        if applied.rule == self.rule && self.facts.is_none() {
            self.facts = Some(Probe::facts(self.probes, context));
        }
    }
}

fn output_of(outcome: &Outcome) -> &str {
    record(outcome).map_or("", |record| &record.output)
}

impl Translator {
    /// Leaves the best translation of each word, uninflected, as the output.
    fn apply_transfer(
        &self,
        passage: &mut Passage,
        trace: Option<&mut Trace>,
    ) -> Result<(), RunError> {
        let analysed = Analysed::new(passage.sentence.clone(), self.inflections(passage.knowledge));
        let find = |word: &str| Symbol::find(word).unwrap_or_default();
        let mut target = self.choose_words(&analysed, passage.knowledge, find);
        match trace {
            Some(trace) => self.trace_transfer(&analysed, &mut target, passage.knowledge, trace)?,
            None => {
                let background = self.background(&target.source, passage.knowledge);
                self.transfer.run(&mut target.tree, background, &mut ())?;
            }
        }
        let words =
            target.tree.first_reading().map(|word| target.tree.best_text(word, &target.source));
        passage.output = Some(words.filter(|word| !word.is_empty()).join(" "));
        passage.handover = Checkpoint::new(target);
        Ok(())
    }

    fn apply_synthesis(
        &self,
        passage: &mut Passage,
        trace: Option<&mut Trace>,
    ) -> Result<(), RunError> {
        let target: Target = passage.handover.take().unwrap_or_default();
        let translation = match trace {
            Some(trace) => self.trace_synthesis(&target, passage.knowledge, trace)?,
            None => self.synthesise(target.tree, &target.source, passage.knowledge, &mut ())?,
        };
        passage.handover = Checkpoint::new(translation.lexemes);
        passage.output = Some(translation.text);
        Ok(())
    }
}

impl Rules for Translator {
    fn stage(&self) -> StageId {
        self.stage
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.own_rules().map(|rule| rule.id).collect()
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, |rule| rule.specificity())
    }

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary {
            keywords: KEYWORDS,
            tags: self.names.categories.clone(),
            attributes: attributes(OWN_ATTRIBUTES, &self.names.features),
            snippets: if self.is_transfer() { TRANSFER_SNIPPETS } else { SYNTHESIS_SNIPPETS },
        }
    }
}

impl Run for Translator {
    fn prepare(&self, next: Layer, passage: &mut Passage) {
        if self.is_transfer() {
            self.prepare_for(next, passage);
        }
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError> {
        match self.is_transfer() {
            true => self.apply_transfer(passage, trace),
            false => self.apply_synthesis(passage, trace),
        }
    }
}

impl Judge for Translator {
    fn judge(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.outcome(case, earlier)
    }

    fn gains(&self, _: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let gains = record(outcome).into_iter().flat_map(|record| record.gains.iter().copied());
        gains.filter(|&(rule, _)| only.is_none_or(|only| only == rule)).collect()
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        self.measure(cases, control)
    }

    fn probabilities(&self, outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
        judge::probabilities(outcomes)
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        let overlap = Overlap::at_one_span(earlier, later)?;
        self.rule(earlier.rule)?.competes_with(self.rule(later.rule)?).then_some(overlap)
    }
}

impl Shortcuts for Translator {
    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        let Some(rule) = self.rule(rule) else { return false };
        let text = self.folded(case.gold.words.text()).to_lowercase();
        rule.required_source_words()
            .all(|words| words.iter().any(|word| text.contains(word.as_str())))
    }

    fn surroundings(&self) -> u64 {
        let others = ANALYSIS.into_iter().chain([Layer::TargetTree, Layer::Lexemes, Layer::Forms]);
        let others = others.filter(|&layer| layer != self.stage.gives);
        fingerprint(&(meaning(&self.book, others), self.model))
    }
}

impl Explain for Translator {
    fn excerpt_firing(&self, case: Case<'_>, outcome: &Outcome, _: &Firing) -> Excerpt {
        excerpt(case, output_of(outcome))
    }

    fn excerpt_mistake(&self, case: Case<'_>, outcome: &Outcome, _: &Mistake) -> Excerpt {
        excerpt(case, output_of(outcome))
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        let analysed = self.analyse(case.into(), Purpose::Translating, None);
        let trace = self.follow(&analysed, case.knowledge, Trace::new());
        let pictures = trace.last().into_iter().flat_map(|step| step.pictures.iter().cloned());
        self.comparison(case, focus).into_iter().chain(pictures).collect()
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        let mut trace = Trace::new();
        let analysed = self.analyse(case.into(), Purpose::Translating, Some(&mut trace));
        self.follow(&analysed, case.knowledge, trace)
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        (self.is_transfer()).then(|| self.equivalents(word)).flatten().into_iter().collect()
    }
}

impl Learn for Translator {
    fn facts(&self, id: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
        let judged = outcome.firings_of(id).any(|firing| firing.verdict.is_judged());
        let Some((rule, record)) = self.rule(id).zip(record(outcome)).filter(|_| judged) else {
            return Vec::new();
        };
        let probes = rule.usual_probes(self.book.file(self.stage), &self.names);
        let mut first = FirstMatch { rule: id, probes, facts: None };
        // A rule that runs away has still been seen at its first match.
        let _ = self.translate(&record.start, case.knowledge, &mut first);
        vec![first.facts.unwrap_or_default()]
    }

    fn propose(
        &self,
        cases: &Cases,
        options: &LearnOptions,
        control: &Control,
        offer: &mut dyn FnMut(Candidate),
    ) {
        // Cancelling only ends the list early.
        let _ = super::proposals::propose(self, cases, options, control, offer);
    }
}

impl From<Runaway> for RunError {
    fn from(runaway: Runaway) -> Self {
        Self::Sentence(runaway.to_string())
    }
}
