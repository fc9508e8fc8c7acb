//! Takes out of the figures what rules owe to having been fitted to the same gold.

use rulebench_corpus::Cases;
use rulebench_rules::{Fit, Fitted, Performance, RuleFile, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rustc_hash::FxHashMap;

use super::{RuleScore, Scorer, SeenShares, StageSetup};
use crate::stats::{Tally, ratio};
use crate::{Measure, RuleBook, Verdict};

impl RuleScore {
    /// What the rule should do on new text, if it was fitted to the cases that it is scored on.
    pub fn expected(&self, seen: &SeenShares) -> Option<Performance> {
        let mut fits = self.fits.iter().filter_map(|fit| Some((fit, seen.by(fit)?))).peekable();
        fits.peek().filter(|_| self.counts.uses > 0)?;
        let own = Performance { gain: self.gain? as f64, rate: self.counts.rate() };
        Some(fits.fold(own, |Performance { gain, rate }, (fit, seen)| {
            let lost =
                fit.on_gold.rate.zip(fit.expected.rate).map(|(own, new)| 1.0 - ratio(new, own));
            Performance {
                gain: gain - fit.optimism() * seen.of_gold,
                rate: rate
                    .zip(lost)
                    .map(|(rate, lost)| (rate * (1.0 - lost * seen.of_cases)).min(1.0)),
            }
        }))
    }
}

/// How much a file's fitted rules flatter it on some cases.
#[derive(Clone, Debug)]
pub(super) struct Optimism {
    /// The file without the rules that were learned from these cases.
    pub unlearned_source: String,
    /// The share of those rules' gain that is not expected on new text.
    lost_share: f64,
    /// Each of those rules, with the answers that it fixed and those that it is not expected to keep.
    learned: Vec<(RuleId, u32, f64)>,
    /// The right answers that repairs and reorderings are not expected to keep.
    lost_answers: f64,
}

impl Optimism {
    /// `None` if the cases had no say in any rule.
    pub fn of(file: &RuleFile, seen: &SeenShares) -> Option<Self> {
        let (mut gain, mut lost, mut lost_answers, mut is_fitted) = (0.0, 0.0, 0.0, false);
        let (mut unlearned_source, mut copied) = (String::new(), 0);
        let mut learned = Vec::new();
        for rule in file.rules() {
            for fit in Fit::all_of(file, rule) {
                let Some(seen) = seen.by(&fit) else { continue };
                match fit.what {
                    Fitted::WholeRule { .. } if rule.off.is_some() => continue,
                    Fitted::WholeRule { fixed } => {
                        learned.push((rule.id, fixed, fit.optimism() * seen.of_gold));
                        gain += fit.on_gold.gain;
                        lost += fit.optimism() * seen.of_cases;
                        let before = copied..(rule.span.start as usize).max(copied);
                        unlearned_source += &file.source()[before];
                        copied = rule.span.end as usize;
                    }
                    Fitted::Change => lost_answers += fit.optimism().max(0.0) * seen.of_gold,
                }
                is_fitted = true;
            }
        }
        unlearned_source += &file.source()[copied..];
        // Rules that gained nothing have no share to lose.
        let (lost_share, lost_too) = if gain >= 1.0 { (lost / gain, 0.0) } else { (0.0, lost) };
        is_fitted.then(|| Self {
            unlearned_source,
            learned,
            lost_share: lost_share.max(0.0),
            lost_answers: lost_answers + lost_too.max(0.0),
        })
    }

    /// The right answers in `scorer` that learned rules owe to luck. Under another model, or once
    /// other rules have changed, their gain can be gone while the lucky fixes remain.
    fn lucky_answers(&self, scorer: &Scorer) -> f64 {
        let mut right: FxHashMap<RuleId, f64> = FxHashMap::default();
        let firings = scorer.each_outcome().flat_map(|(_, outcome)| &outcome.firings);
        for firing in firings.filter(|firing| firing.verdict == Verdict::Right) {
            *right.entry(firing.rule).or_default() += 1.0;
        }
        let remaining = |&(rule, fixed, lucky): &(RuleId, u32, f64)| {
            lucky * ratio(right.get(&rule).copied().unwrap_or(0.0), fixed.into()).min(1.0)
        };
        self.learned.iter().map(remaining).sum()
    }

    /// By how much each of `measures` is too good. `unlearned` has the same measures for
    /// [`Optimism::unlearned_source`], and `scorer` ran the whole file.
    fn excess(
        &self,
        measures: &[Measure],
        unlearned: &[Measure],
        scorer: Option<&Scorer>,
    ) -> Vec<f64> {
        let gain = |measure: &Measure| {
            let other = unlearned.iter().find(|other| other.key == measure.key);
            other.map_or(0.0, |other| measure.value - other.value)
        };
        // Rules that lose on the gold lose no less on new text.
        let main_gain = measures.first().map_or(0.0, gain);
        let further = scorer.map_or(0.0, |scorer| {
            let share = |answers: f64| ratio(answers, scorer.tally().expected as f64);
            let uncounted = share(self.lucky_answers(scorer)) - self.lost_share * main_gain.abs();
            share(self.lost_answers)
                + if scorer.program().stage().can_weigh { uncounted.max(0.0) } else { 0.0 }
        });
        let excess = |measure: &Measure| {
            main_gain.signum() * self.lost_share * gain(measure)
                + if measure.is_rate { further } else { 0.0 }
        };
        measures.iter().map(excess).collect()
    }

    /// By how much the headline figure of `scorer` is too good.
    pub fn headline_excess(&self, scorer: &Scorer, unlearned: Tally) -> f64 {
        let [own, other] = [scorer.tally(), unlearned].map(|it| [Measure::rate("", "", it.f1())]);
        self.excess(&own, &other, Some(scorer))[0]
    }
}

/// Some measures as they are expected on new text, and as they were measured if that differs.
pub struct Estimate {
    pub expected: Vec<Measure>,
    pub in_sample: Option<Vec<Measure>>,
}

impl Estimate {
    /// `measure` gives the measures on `cases` under any rules. They depend on the stages of
    /// `setups`, which share one book.
    pub fn of(
        setups: &[StageSetup<'_>],
        cases: &Cases,
        seen: &SeenShares,
        control: &Control,
        measure: &dyn Fn(&RuleBook) -> Result<Vec<Measure>, Cancelled>,
    ) -> Result<Self, Cancelled> {
        let measured = setups.first().map_or(Ok(Vec::new()), |setup| measure(setup.book))?;
        let mut estimate = Self { expected: measured.clone(), in_sample: None };
        for setup in setups {
            let Some(optimism) = Optimism::of(setup.file(), seen) else { continue };
            let unlearned = match optimism.lost_share > 0.0 {
                true => measure(&setup.book.with(setup.stage, &optimism.unlearned_source))?,
                false => Vec::new(),
            };
            // Only where rules overrule a model is a right firing one right answer.
            let scorer = (optimism.lost_answers > 0.0 || setup.stage.can_weigh)
                .then(|| setup.score(setup.file().source(), cases.clone(), control))
                .transpose()?;
            let excess = optimism.excess(&measured, &unlearned, scorer.as_ref());
            for (expected, excess) in estimate.expected.iter_mut().zip(excess) {
                let most = if expected.is_rate { 1.0 } else { f64::MAX };
                expected.value = (expected.value - excess).clamp(0.0, most);
            }
            estimate.in_sample = Some(measured.clone());
        }
        Ok(estimate)
    }
}
