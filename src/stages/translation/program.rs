//! The stage contract, for transfer and for synthesis.

use std::sync::Arc;

use itertools::Itertools;

use super::analyser::Purpose;
use super::judge::{self, excerpt, record};
use super::translator::{Translator, meaning};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases};
use crate::rules::{Clue, Diagnostic, Probe, RuleId};
use crate::stages::contract::attributes;
use crate::stages::picture::Picture;
use crate::stages::rewriting::{KEYWORDS, OWN_ATTRIBUTES, Observer, Use, WindowScene};
use crate::stages::transfer::Analysed;
use crate::stages::{
    Candidate, Excerpt, Firing, Measure, Mistake, Outcome, Overlap, Passage, Program, Snippet,
    StageKind, Syllabus, Trace, Vocabulary,
};
use crate::storage::fingerprint;
use crate::text::{Span, Symbol};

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
    clues: Option<Vec<Clue>>,
}

impl Observer for FirstMatch<'_> {
    fn matched(&mut self, applied: Use, scene: &WindowScene<'_>) {
        if applied.rule == self.rule && self.clues.is_none() {
            self.clues = Some(Probe::clues(self.probes, scene));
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
    ) -> anyhow::Result<()> {
        let analysed = Analysed::new(passage.sentence.clone(), &self.inflections);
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
        passage.target = target;
        Ok(())
    }

    fn apply_synthesis(
        &self,
        passage: &mut Passage,
        trace: Option<&mut Trace>,
    ) -> anyhow::Result<()> {
        let target = std::mem::take(&mut passage.target);
        let translation = match trace {
            Some(trace) => self.trace_synthesis(&target, passage.knowledge, trace)?,
            None => self.synthesise(target.tree, &target.source, passage.knowledge, &mut ())?,
        };
        passage.lexemes = translation.lexemes;
        passage.output = Some(translation.text);
        Ok(())
    }
}

impl Program for Translator {
    fn kind(&self) -> StageKind {
        self.kind
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.own_rules().map(|rule| rule.id).collect()
    }

    fn prepare(&self, next: StageKind, passage: &mut Passage) {
        if self.kind == StageKind::Transfer {
            self.prepare_for(next, passage);
        }
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()> {
        match self.kind {
            StageKind::Transfer => self.apply_transfer(passage, trace),
            _ => self.apply_synthesis(passage, trace),
        }
    }

    fn run(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.judge(case, earlier)
    }

    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        let Some(rule) = self.rule(rule) else { return false };
        let text = self.folded(case.gold.words.text()).to_lowercase();
        rule.required_source_words()
            .all(|words| words.iter().any(|word| text.contains(word.as_str())))
    }

    fn gains(&self, _: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let gains = record(outcome).into_iter().flat_map(|record| record.gains.iter().copied());
        gains.filter(|&(rule, _)| only.is_none_or(|only| only == rule)).collect()
    }

    fn surroundings(&self) -> u64 {
        let others =
            StageKind::Morphology.route().iter().copied().filter(|&stage| stage != self.kind);
        fingerprint(&(meaning(&self.book, others), self.model))
    }

    fn probabilities(&self, outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
        judge::probabilities(outcomes)
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        let overlap = Overlap::at_one_span(earlier, later)?;
        self.rule(earlier.rule)?.competes_with(self.rule(later.rule)?).then_some(overlap)
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, |rule| rule.specificity())
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        self.measure(cases, control)
    }

    fn excerpt_firing(&self, case: Case<'_>, outcome: &Outcome, _: &Firing) -> Excerpt {
        excerpt(case, output_of(outcome))
    }

    fn excerpt_mistake(&self, case: Case<'_>, outcome: &Outcome, _: &Mistake) -> Excerpt {
        excerpt(case, output_of(outcome))
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        let analysed = self.analyse(case.gold, case.knowledge, Purpose::Translating, None);
        let trace = self.follow(&analysed, case.knowledge, Trace::new());
        let pictures = trace.last().into_iter().flat_map(|step| step.pictures.iter().cloned());
        self.comparison(case, focus).into_iter().chain(pictures).collect()
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        let mut trace = Trace::new();
        let analysed =
            self.analyse(case.gold, case.knowledge, Purpose::Translating, Some(&mut trace));
        self.follow(&analysed, case.knowledge, trace)
    }

    fn clues(&self, id: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>> {
        let judged = outcome.firings_of(id).any(|firing| firing.verdict.is_judged());
        let Some((rule, record)) = self.rule(id).zip(record(outcome)).filter(|_| judged) else {
            return Vec::new();
        };
        let probes = rule.usual_probes(self.book.file(self.kind), &self.names);
        let mut first = FirstMatch { rule: id, probes, clues: None };
        // A rule that runs away has still been seen at its first match.
        let _ = self.translate(&record.start, case.knowledge, &mut first);
        vec![first.clues.unwrap_or_default()]
    }

    fn propose(
        &self,
        cases: &Cases,
        syllabus: &Syllabus,
        control: &Control,
        offer: &mut dyn FnMut(Candidate),
    ) {
        // Cancelling only ends the list early.
        let _ = super::proposals::propose(self, cases, syllabus, control, offer);
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        (self.kind == StageKind::Transfer)
            .then(|| self.equivalents(word))
            .flatten()
            .into_iter()
            .collect()
    }

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary {
            keywords: KEYWORDS,
            tags: self.names.categories.clone(),
            attributes: attributes(OWN_ATTRIBUTES, &self.names.features),
            snippets: if self.kind == StageKind::Transfer {
                TRANSFER_SNIPPETS
            } else {
                SYNTHESIS_SNIPPETS
            },
        }
    }
}
