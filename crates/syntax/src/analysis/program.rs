//! The stage contract, for analysis.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases};
use rulebench_engine::picture::Picture;
use rulebench_engine::{
    Candidate, Excerpt, Explain, Firing, Judge, Layer, Learn, LearnOptions, Measure, Mistake,
    Outcome, Overlap, Passage, Rules, Run, RunError, Shortcuts, StageId, Trace, Vocabulary,
    attributes,
};
use rulebench_rules::{Diagnostic, Fact, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::storage::fingerprint;
use rulebench_text::{Span, Symbol};

use super::analyser::Analyser;
use super::judging::{judge, measures};
use super::learning::{facts, proposals, reestimation};
use super::parsing::input::Tagged;
use super::rules::compiler::Inventory;
use super::rules::constraint::Demand;
use super::rules::context::OWN_ATTRIBUTES;
use super::rules::frames::CASES;
use super::rules::syntax;
use super::{STAGE, pictures};

impl Rules for Analyser {
    fn stage(&self) -> StageId {
        STAGE
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.grammar.rules.iter().map(|rule| rule.id).collect()
    }

    fn specificity(&self, rule: RuleId) -> usize {
        let Some(rule) = self.grammar.rule(rule) else { return 0 };
        let required = rule.slots.iter().filter(|slot| !slot.optional);
        let daughters = required.map(|slot| {
            let tests = slot
                .choices
                .iter()
                .map(|choice| choice.test.as_ref().map_or(0, |test| test.specificity()));
            1 + tests.min().unwrap_or(0)
        });
        let constraints = rule.constraints.iter().map(|constraint| match &constraint.demand {
            Demand::Test(test) => test.specificity(),
            Demand::Equation(..) | Demand::Branch { .. } => 1,
        });
        daughters.chain(constraints).sum()
    }

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary {
            keywords: &[syntax::WEIGHT],
            tags: self.inventory.categories().unique().collect(),
            attributes: attributes(&[OWN_ATTRIBUTES, &CASES].concat(), &self.inventory.features),
            snippets: syntax::SNIPPETS,
        }
    }
}

impl Run for Analyser {
    fn prepare(&self, _: Layer, passage: &mut Passage) {
        passage.wants_alternatives = true;
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError> {
        if passage.sentence.tree.is_some() || passage.sentence.words.is_empty() {
            return Ok(());
        }
        let tagged = Tagged::of_passage(passage);
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, tagged, None));
        }
        let tree = self.analyse(tagged);
        passage.sentence.tags =
            tree.nodes().filter(|(_, node)| node.is_word()).map(|(_, word)| word.label).collect();
        passage.sentence.tree = Some(tree);
        Ok(())
    }
}

impl Judge for Analyser {
    fn judge(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        let standing = earlier.filter(|earlier| judge::still_holds(self, case, earlier));
        standing.cloned().unwrap_or_else(|| judge::run(self, case))
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        judge::gains(self, case, outcome, only)
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        measures::measures(self, cases, control)
    }

    fn probabilities(&self, outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
        match outcomes {
            [] => self.estimates.get_or_init(|| reestimation::from_sample(self)).clone(),
            _ => judge::probabilities(&self.grammar, outcomes),
        }
    }

    /// Phrases over the same words nest; they do not compete.
    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        Overlap::at_one_span(earlier, later).filter(|&overlap| overlap == Overlap::Repeats)
    }
}

impl Shortcuts for Analyser {
    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        self.grammar.rule(rule).is_some_and(|rule| rule.may_apply(Tagged::of_case(case).pairs()))
    }

    fn surroundings(&self) -> u64 {
        let Inventory { tags, word_tags, .. } = &self.inventory;
        let is_plain = self.grammar.is_plain && !self.is_scored();
        let also_phrases = tags.iter().filter(|tag| !word_tags.contains(tag));
        let texts = |symbols: &mut dyn Iterator<Item = &Symbol>| {
            symbols.map(|each| each.as_str()).collect_vec()
        };
        fingerprint(&(
            texts(&mut self.grammar.start.iter()),
            texts(&mut { also_phrases }),
            self.model,
            is_plain,
            is_plain && self.scores.iter().all(|&score| score <= 0.0),
        ))
    }
}

impl Explain for Analyser {
    fn excerpt_firing(&self, case: Case<'_>, _outcome: &Outcome, firing: &Firing) -> Excerpt {
        judge::excerpt(case, firing.span, firing.decision)
    }

    fn excerpt_mistake(&self, case: Case<'_>, _outcome: &Outcome, mistake: &Mistake) -> Excerpt {
        judge::excerpt(case, mistake.span, mistake.got)
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        pictures::comparison(self, case, focus)
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        pictures::trace(self, Tagged::of_case(case), Some(case.gold))
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        pictures::frame(self.resources(), word).into_iter().collect()
    }
}

impl Learn for Analyser {
    fn facts(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
        facts::facts(self, rule, case, outcome)
    }

    fn propose(
        &self,
        cases: &Cases,
        options: &LearnOptions,
        control: &Control,
        offer: &mut dyn FnMut(Candidate),
    ) {
        proposals::propose(self, cases, options, control).into_iter().for_each(offer);
    }
}
