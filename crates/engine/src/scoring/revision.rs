//! Scores an edit by redoing only what it can have changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rulebench_corpus::{Case, CaseId};
use rulebench_rules::{RuleFile, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::parallel;

use super::scorer::CaseGains;
use super::weighed::bears_on_weights;
use super::{Counts, Scorer};
use crate::{Firing, Outcome, Program};

/// How often a slow stage reports the counts that it has so far.
const REPORT_EVERY: Duration = Duration::from_millis(150);
const CASES_BETWEEN_REPORTS: usize = 64;

/// The edited rule's own counts, which are known before its effect downstream is.
#[derive(Clone, Copy, Debug)]
pub struct Preview {
    pub rule: RuleId,
    pub counts: Counts,
    /// False while some cases have yet to be run.
    pub complete: bool,
}

/// The rules whose meaning or place differs between two programs.
fn changed_rules(
    before: (&RuleFile, &dyn Program),
    after: (&RuleFile, &dyn Program),
) -> Vec<RuleId> {
    let [old, new] = [before, after].map(|(file, program)| {
        let rules = program.running_order().into_iter().filter_map(|id| file.rule(id));
        rules.map(|rule| (rule.id, rule.fingerprint, rule.level, rule.priority)).collect_vec()
    });
    let same_start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let (old, new) = (&old[same_start..], &new[same_start..]);
    let same_end =
        old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    let differing = old[..old.len() - same_end].iter().chain(&new[..new.len() - same_end]);
    differing.map(|(id, ..)| *id).unique().collect()
}

impl Scorer {
    /// The scorer for edited rules, equal to one made afresh. If one rule changed, `report` gets
    /// its counts as early as possible, and the result has its gain; other gains wait for
    /// [`Scorer::with_gains`].
    pub fn revise(
        &self,
        file: Arc<RuleFile>,
        program: Arc<dyn Program>,
        control: &Control,
        report: &mut dyn FnMut(Preview),
    ) -> Result<Self, Cancelled> {
        if program.surroundings() != self.program.surroundings() {
            return Ok(Self {
                gains: self.gains.clone(),
                ..Self::new(self.cases.clone(), file, program, control)?
            });
        }
        let changed = changed_rules((&self.file, &*self.program), (&file, &*program));
        let revised = Self { file, program, ..self.clone() };
        let revision =
            Revision { before: self, program: &*revised.program, changed: &changed, control };
        if revision.changes_weights() {
            return revision.through_weights(&revised, report);
        }
        self.refit(&*revised.program, &|_, _| true, control)?;
        if changed.is_empty() {
            return Ok(revised);
        }
        let (outcomes, case_gains): (Vec<_>, Vec<_>) = match changed[..] {
            [rule] => revision.after_one_edit(rule, report)?,
            _ => self.cases.map(control, |case| revision.redo(case, None))?,
        }
        .into_iter()
        .unzip();
        let revised = Self { outcomes: outcomes.into(), case_gains: case_gains.into(), ..revised };
        Ok(if let [rule] = changed[..] { revised.with_total_of(rule) } else { revised })
    }

    /// Adds up the gain of `rule` and its variance, if its gain in every case is known.
    fn with_total_of(mut self, rule: RuleId) -> Self {
        let each: Option<Vec<i64>> = self.case_gains.iter().map(|gains| gains.of(rule)).collect();
        if let Some(each) = each {
            self.gains.insert(rule, each.iter().sum());
            self.variances.insert(rule, each.iter().map(|gain| (gain * gain) as f64).sum());
        }
        self
    }
}

struct Revision<'a> {
    before: &'a Scorer,
    program: &'a dyn Program,
    changed: &'a [RuleId],
    control: &'a Control,
}

type Redone = (Arc<Outcome>, CaseGains);

impl Revision<'_> {
    fn changes_weights(&self) -> bool {
        let either = |&rule| {
            bears_on_weights(self.program, rule) || bears_on_weights(&*self.before.program, rule)
        };
        self.changed.iter().any(either)
    }

    /// `revised` has the new rules, and as yet the old outcomes.
    fn through_weights(
        &self,
        revised: &Scorer,
        report: &mut dyn FnMut(Preview),
    ) -> Result<Scorer, Cancelled> {
        let early = self.probed_counts()?;
        if let Some(counts) = early {
            report(Preview { rule: self.changed[0], counts, complete: true });
        }
        let case_gains = vec![CaseGains::Unknown; revised.cases.len()].into();
        let mut scorer =
            Scorer { outcomes: self.reweighed()?.into(), case_gains, ..revised.clone() };
        if let &[rule] = self.changed {
            if early.is_none() {
                report(Preview { rule, counts: scorer.counts(rule), complete: true });
            }
            let gains = scorer.gains_of_edited(rule, self.before, self.control)?;
            scorer.case_gains = gains.into_iter().map(|gain| CaseGains::Of(rule, gain)).collect();
            scorer = scorer.with_total_of(rule);
        }
        Ok(scorer)
    }

    /// The one edited rule, if its firings do not depend on the weights.
    fn edited_before_weighing(&self) -> Option<RuleId> {
        let &[rule] = self.changed else { return None };
        bears_on_weights(self.program, rule).then_some(rule)
    }

    fn probed_counts(&self) -> Result<Option<Counts>, Cancelled> {
        let Some(rule) = self.edited_before_weighing() else { return Ok(None) };
        let counts = self.before.cases.map(self.control, |case| {
            Some(Counts::of(&self.program.firings_alone(
                rule,
                case,
                self.before.outcome(case.id),
            )?))
        })?;
        Ok(counts.into_iter().sum())
    }

    fn reweighed(&self) -> Result<Vec<Arc<Outcome>>, Cancelled> {
        // The same firings lead elsewhere once they are weighed and not obeyed.
        let keeps_its_kind = |&rule: &RuleId| {
            let kind = |it: &dyn Program| it.weighing().map(|it| it.fitting().is_weighed(rule));
            bears_on_weights(&*self.before.program, rule)
                && kind(self.program) == kind(&*self.before.program)
        };
        let edited =
            self.edited_before_weighing().filter(keeps_its_kind).zip(self.program.weighing());
        let touches = |case: Case<'_>, earlier: &Outcome| match edited {
            Some((rule, program)) => !program.acts_as_before(rule, case, earlier),
            None => self.may_affect(case),
        };
        self.before.reweighed(self.program, &touches, self.control)
    }

    fn after_one_edit(
        &self,
        rule: RuleId,
        report: &mut dyn FnMut(Preview),
    ) -> Result<Vec<Redone>, Cancelled> {
        let cases = &self.before.cases;
        let probes = cases.map(self.control, |case| {
            self.program.firings_alone(rule, case, self.before.outcome(case.id))
        })?;
        if probes.iter().all(Option::is_some) {
            report(Preview {
                rule,
                counts: probes.iter().flatten().map(Counts::of).sum(),
                complete: true,
            });
            return cases
                .map(self.control, |case| self.redo(case, probes[case.id.index()].as_deref()));
        }
        self.control.begin(cases.len());
        let mut redone: Vec<Redone> = Vec::with_capacity(cases.len());
        let (mut counts, mut reported) = (Counts::default(), Instant::now());
        for start in (0..cases.len()).step_by(CASES_BETWEEN_REPORTS) {
            let count = CASES_BETWEEN_REPORTS.min(cases.len() - start);
            let batch = parallel::map_indices(count, |offset| {
                self.control.check()?;
                let index = start + offset;
                Ok(self.redo(cases.get(CaseId::new(index)), probes[index].as_deref()))
            });
            redone.extend(batch.into_iter().collect::<Result<Vec<_>, Cancelled>>()?);
            self.control.advance(redone.len() - start);
            counts = counts
                + Counts::of(
                    redone[start..].iter().flat_map(|(outcome, _)| outcome.firings_of(rule)),
                );
            let complete = redone.len() == cases.len();
            if complete || reported.elapsed() >= REPORT_EVERY {
                report(Preview { rule, counts, complete });
                reported = Instant::now();
            }
        }
        Ok(redone)
    }

    fn may_affect(&self, case: Case<'_>) -> bool {
        let either = |rule| {
            self.program.may_affect(rule, case) || self.before.program.may_affect(rule, case)
        };
        self.changed.iter().copied().any(either)
    }

    /// `probed` holds the one edited rule's new firings, where the stage could find them.
    fn redo(&self, case: Case<'_>, probed: Option<&[Firing]>) -> Redone {
        let earlier = &self.before.outcomes[case.id.index()];
        let earlier_gains = &self.before.case_gains[case.id.index()];
        let rule = self.changed[0];
        let unchanged = probed.map(|firings| firings.iter().eq(earlier.firings_of(rule)));
        if unchanged != Some(false) && !self.may_affect(case) {
            let gains = match earlier_gains {
                CaseGains::All(_) => earlier_gains.clone(),
                _ => CaseGains::Of(rule, 0),
            };
            return (Arc::clone(earlier), gains);
        }
        // Even where the outcome stands, the rule may now act once another is taken out, so the
        // other rules' gains are dropped.
        let outcome = match unchanged {
            Some(true) => Arc::clone(earlier),
            _ => Arc::new(self.program.judge(case, Some(earlier))),
        };
        if self.changed.len() > 1 {
            return (outcome, CaseGains::Unknown);
        }
        // What is right without the rule does not depend on how the rule is written.
        let earlier_gain = if earlier.firings_of(rule).next().is_none() {
            Some(0)
        } else {
            earlier_gains.of(rule)
        };
        let gain = match earlier_gain {
            _ if outcome.firings_of(rule).next().is_none() => 0,
            Some(gain) => gain + outcome.tally.right as i64 - earlier.tally.right as i64,
            None => self.program.gain(rule, case, &outcome),
        };
        (outcome, CaseGains::Of(rule, gain))
    }
}
