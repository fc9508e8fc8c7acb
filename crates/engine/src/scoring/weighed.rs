//! Edits and gains that reach other sentences through the weights, which are fitted on them all.

use std::sync::Arc;

use rulebench_corpus::Case;
use rulebench_rules::RuleId;
use rulebench_text::control::{Cancelled, Control};

use super::Scorer;
use super::scorer::CaseGains;
use crate::weighing::{Touches, Weights};
use crate::{Outcome, Program};

/// Whether a change to `rule` can change the weights of `program`.
pub(super) fn bears_on_weights(program: &dyn Program, rule: RuleId) -> bool {
    program.weighing().is_some_and(|weighing| weighing.fitting().depends_on(rule))
}

/// Which of the challenges in `outcome` win under the weights of `program`.
fn winners(program: &dyn Program, case: Case<'_>, outcome: &Outcome) -> Vec<usize> {
    let weights = program.weighing().map_or(Weights::NONE, |it| it.weights(case.knowledge));
    weights.winners(outcome.challenges.iter().map(|judged| &judged.challenge))
}

impl Scorer {
    /// Fits the weights of `program`, an edit of this scorer's, if it has any.
    pub(super) fn refit(
        &self,
        program: &dyn Program,
        touches: Touches<'_>,
        control: &Control,
    ) -> Result<(), Cancelled> {
        let earlier = self.program.weighing().map(|weighing| (weighing, touches));
        program.weighing().map_or(Ok(()), |weighing| weighing.fit(earlier, control))
    }

    /// The outcomes under `program`, run again where the edit `touches` them or the new weights
    /// choose otherwise.
    pub(super) fn reweighed(
        &self,
        program: &dyn Program,
        touches: Touches<'_>,
        control: &Control,
    ) -> Result<Vec<Arc<Outcome>>, Cancelled> {
        self.refit(program, touches, control)?;
        self.cases.map(control, |case| {
            let earlier = &self.outcomes[case.id.index()];
            let stands = winners(program, case, earlier) == winners(&*self.program, case, earlier)
                && !touches(case, earlier);
            if stands { Arc::clone(earlier) } else { Arc::new(program.judge(case, Some(earlier))) }
        })
    }

    /// For each case, the gains that [`crate::Judge::gains`] leaves out, unless all gains are known.
    pub(super) fn gains_through_weights(
        &self,
        control: &Control,
    ) -> Result<Vec<Vec<(RuleId, i64)>>, Cancelled> {
        let mut by_case = vec![Vec::new(); self.cases.len()];
        if self.case_gains.iter().all(|gains| matches!(gains, CaseGains::All(_))) {
            return Ok(by_case);
        }
        let rules = self.file.rules().iter().map(|rule| rule.id);
        for rule in rules.filter(|&rule| bears_on_weights(&*self.program, rule)) {
            let gains = self.gains_after_refitting(rule, control)?;
            for (known, gain) in by_case.iter_mut().zip(gains) {
                known.extend((gain != 0).then_some((rule, gain)));
            }
        }
        Ok(by_case)
    }

    /// In each case, the gain of `rule`, which alone has been edited since `before`.
    pub(super) fn gains_of_edited(
        &self,
        rule: RuleId,
        before: &Self,
        control: &Control,
    ) -> Result<Vec<i64>, Cancelled> {
        // What is right without the rule does not depend on how the rule is written.
        let ran = before.program.running_order().contains(&rule);
        let carried = self.cases.iter().map(|case| {
            let gain = if ran { before.case_gains[case.id.index()].of(rule)? } else { 0 };
            let right = |scorer: &Self| scorer.outcome(case.id).tally.right as i64;
            Some(gain + right(self) - right(before))
        });
        match carried.collect() {
            Some(gains) => Ok(gains),
            None if bears_on_weights(&*self.program, rule) => {
                self.gains_after_refitting(rule, control)
            }
            None => {
                self.cases.map(control, |case| self.program.gain(rule, case, self.outcome(case.id)))
            }
        }
    }

    /// In each case, the gain of a `rule` that bears on the weights: without it, the others' weights
    /// are fitted again, as they would be if it were deleted.
    fn gains_after_refitting(
        &self,
        rule: RuleId,
        control: &Control,
    ) -> Result<Vec<i64>, Cancelled> {
        let Some(weighing) = self.program.weighing() else { return Ok(vec![0; self.cases.len()]) };
        let is_weighed = weighing.fitting().is_weighed(rule);
        let touches = |_: Case<'_>, outcome: &Outcome| match is_weighed {
            true => outcome.challenges.iter().any(|judged| judged.challenge.involves(rule)),
            false => outcome.firings_of(rule).next().is_some(),
        };
        let without = self.reweighed(&*weighing.without(rule), &touches, control)?;
        let gain = |(with, without): (&Arc<Outcome>, &Arc<Outcome>)| {
            with.tally.right as i64 - without.tally.right as i64
        };
        Ok(self.outcomes.iter().zip(&without).map(gain).collect())
    }
}
