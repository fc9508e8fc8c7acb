//! The stage contract, for morphology.

use itertools::Itertools;
use rulebench_corpus::{Case, Cases, Knowledge, Origin};
use rulebench_engine::body::probes;
use rulebench_engine::picture::Picture;
use rulebench_engine::stats::Tally;
use rulebench_engine::{
    Evaluation, Excerpt, Explain, Firing, Judge, Learn, Measure, Mistake, Outcome, Passage, Rules,
    Run, RunError, Shortcuts, StageId, Trace, TrainingSet, Verdict, Vocabulary, attributes,
};
use rulebench_rules::{Diagnostic, Fact, Probe, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::storage::fingerprint;
use rulebench_text::{Span, Symbol};

use super::context::{ANCHORS, OWN_ATTRIBUTES, WordContext};
use super::inflector::{Match, spell};
use super::judge::{excerpt, gold_form, rewrite_name};
use super::paradigms::same_form;
use super::training_set::MorphologyTrainingSet;
use super::{Inflector, Lexeme, STAGE, judge, pictures, syntax};

impl Rules for Inflector {
    fn stage(&self) -> StageId {
        STAGE
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.rules.iter().map(|rule| rule.id).collect()
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rules.iter().find(|each| each.id == rule).map_or(0, |rule| rule.specificity())
    }

    fn vocabulary(&self) -> Vocabulary {
        let listed = [self.exceptions(), self.attested(Knowledge::Whole)].map(|all| all.features());
        let own = [OWN_ATTRIBUTES, &ANCHORS[1..]].concat();
        Vocabulary {
            keywords: syntax::KEYWORDS,
            tags: listed.into_iter().flatten().copied().unique().collect(),
            attributes: attributes(&own, self.resources.shared.features()),
            snippets: syntax::SNIPPETS,
        }
    }
}

impl Run for Inflector {
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError> {
        let lexemes = passage.handover.get::<Vec<Lexeme>>().map_or(&[][..], Vec::as_slice);
        let synthesised = !lexemes.is_empty() || passage.sentence.lemmas.is_empty();
        let words = match synthesised {
            true => self.words_of_lexemes(lexemes),
            false => self.words_of(&passage.sentence),
        };
        let forms = self.contexts(&words, passage.knowledge).map(|context| context.form());
        let forms = forms.collect_vec();
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, &words, passage.knowledge));
        }
        if !synthesised {
            let plain = vec![Lexeme::new("", Symbol::EMPTY); forms.len()];
            passage.output = Some(spell(&plain, &forms));
        } else if !forms.is_empty() || passage.output.is_none() {
            passage.output = Some(spell(lexemes, &forms));
        }
        Ok(())
    }
}

impl Judge for Inflector {
    fn judge(&self, case: Case<'_>, _: Option<&Outcome>) -> Outcome {
        let words = self.words_of(case.gold);
        let mut outcome = Outcome::default();
        for context in self.contexts(&words, case.knowledge) {
            let (span, gold) = (Span::at(context.index), gold_form(case.gold, context.index));
            let form = context.form_observed(|Match { rule, form, shadowed_by }| {
                let judged = gold.map(|gold| Verdict::from_agreement(same_form(form, gold)));
                let verdict =
                    shadowed_by.map(Verdict::Shadowed).or(judged).unwrap_or(Verdict::Unjudged);
                let decision = Symbol::new(form);
                outcome.firings.push(Firing { rule, span, decision, verdict, removed: 0 });
            });
            let Some(gold) = gold else { continue };
            let right = same_form(&form.text, gold);
            outcome.tally = outcome.tally + Tally::out_of(right.into(), 1);
            if !right {
                let [got, gold] =
                    [&form.text, gold].map(|form| rewrite_name(context.focus().lemma, form));
                outcome.mistakes.push(Mistake { span, got, gold });
            }
        }
        outcome
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let words = self.words_of(case.gold);
        let gain = |rule| {
            let is_right = |context: &WordContext<'_>| {
                let gold = gold_form(case.gold, context.index);
                gold.is_some_and(|gold| same_form(&context.form_without(rule).text, gold))
            };
            (
                rule,
                outcome.gain_over(self.contexts(&words, case.knowledge).filter(is_right).count()),
            )
        };
        outcome.acting_rules(only).map(gain).collect()
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        Evaluation::over(cases, control, |case| self.evaluate(case)).map(judge::measures)
    }
}

impl Shortcuts for Inflector {
    /// Sets give words their features, whether or not a rule names them.
    fn surroundings(&self) -> u64 {
        let members = |name| self.file.set(name).into_iter().flatten().join("\n");
        fingerprint(&self.file.set_names().map(|name| (name.as_str(), members(name))).collect_vec())
    }
}

impl Explain for Inflector {
    fn excerpt_firing(&self, case: Case<'_>, _: &Outcome, firing: &Firing) -> Excerpt {
        excerpt(case.gold, firing.span, firing.decision.as_str())
    }

    fn excerpt_mistake(&self, case: Case<'_>, _: &Outcome, mistake: &Mistake) -> Excerpt {
        let words = self.words_of(case.gold);
        let context = self.context(&words, mistake.span.start as usize, case.knowledge);
        excerpt(case.gold, mistake.span, &context.form().text)
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        pictures::comparison(self, case, focus)
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        pictures::trace(self, &self.words_of(case.gold), case.knowledge)
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        pictures::look_up(self, word)
    }

    fn remarks(&self, _: &Cases) -> Vec<(Origin, String)> {
        self.doubtful_exceptions()
    }
}

impl Learn for Inflector {
    fn facts(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
        const PATHS: [&str; 15] = [
            "suffix1",
            "suffix2",
            "suffix3",
            "suffix4",
            "shape",
            "syllables",
            "length",
            "prefix2",
            "features",
            "paradigm",
            "capital",
            "word",
            "[-1].word",
            "[+1].word",
            "[+1].prefix1",
        ];
        let scope = syntax::scope(&self.file, &self.resources);
        let probes = probes(PATHS, &scope);
        let words = self.words_of(case.gold);
        let judged = outcome.firings_of(rule).filter(|firing| firing.verdict.is_judged());
        let contexts =
            judged.map(|firing| self.context(&words, firing.span.start as usize, case.knowledge));
        contexts.map(|context| Probe::facts(&probes, &context)).collect()
    }

    fn training_set<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn TrainingSet + 'a>> {
        Some(Box::new(MorphologyTrainingSet::new(self, cases)))
    }
}
