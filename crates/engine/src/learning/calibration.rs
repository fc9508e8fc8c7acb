//! Forecasts what a rule will do on new text from what it did on the text that chose it.
//!
//! A rule is chosen for having done well, partly by luck, so it does worse afterwards: the more so,
//! the fewer places it rests on. How much worse is measured on rules that were learned without one
//! fold and then run on it, by a Poisson regression for each effect that a firing can have.

use itertools::Itertools;
use rulebench_corpus::Fold;

use super::effects::Effects;
use crate::Effect;

const FEATURES: usize = 5;
type Features = [f64; FEATURES];

/// What each weight is taken to be before any observation, for right and for wrong firings, and how
/// sure that is, as one over the variance.
const PRIOR_IF_RIGHT: Features = [0.0, -1.0, -1.0, 0.0, 0.0];
const PRIOR_IF_WRONG: Features = [0.0, 1.0, 0.0, 0.0, 0.0];
const PRIOR_PRECISION: Features = [10.0, 1.0, 1.0, 4.0, 10.0];
const SWEEPS: usize = 40;
/// Added to the count of an effect, since a rule that never broke anything still can.
const PSEUDO_COUNT: f64 = 0.5;
/// On fewer held-out firings there is no forecast.
const LEAST_FIRINGS: u32 = 8;

/// What speaks for a rule on the text that chose it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Support {
    pub effects: Effects,
    /// How many values were each chosen on their own evidence.
    pub alternatives: usize,
    pub tests: usize,
    pub clustering: f64,
}

impl Support {
    fn smoothed(&self, kind: usize) -> f64 {
        f64::from(self.effects.0[kind]) + PSEUDO_COUNT
    }

    /// All but the first fade as the evidence grows, so a well-attested rule keeps its own figures.
    fn features(&self, kind: usize) -> Features {
        let doubt = (self.alternatives as f64 / f64::from(self.effects.correct().max(1))).sqrt();
        let doubt = doubt.min(1.0);
        let share = self.smoothed(kind) / (f64::from(self.effects.fired()) + 1.0);
        let typical = if is_right(kind) { 0.0 } else { -2.0 };
        let extra_tests = self.tests as f64 - 2.0;
        [1.0, doubt, self.clustering, doubt * (share.ln() - typical), doubt * extra_tests]
    }
}

fn is_right(kind: usize) -> bool {
    [Effect::Fixed, Effect::StillRight].iter().any(|&effect| effect as usize == kind)
}

/// A rule that was learned without some text, and what it then did there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub support: Support,
    pub held_out: Effects,
    /// The size of that text over the size of the rest.
    pub size: f64,
}

/// The expected count of each effect, on as much new text as chose the rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forecast([f64; Effects::KINDS]);

impl Forecast {
    fn of(&self, effect: Effect) -> f64 {
        self.0[effect as usize]
    }

    pub fn rate(&self) -> f64 {
        (self.of(Effect::Fixed) + self.of(Effect::StillRight)) / self.0.iter().sum::<f64>()
    }

    pub fn gain(&self) -> f64 {
        self.of(Effect::Fixed) - self.of(Effect::Broken)
    }

    /// No rule is promised to do better on new text than where it was chosen.
    fn at_most(mut self, own: Effects) -> Self {
        let mended = self.of(Effect::Fixed) / f64::from(own.fixed().max(1));
        for (kind, (expected, &count)) in self.0.iter_mut().zip(&own.0).enumerate() {
            let count = f64::from(count);
            *expected = if is_right(kind) {
                expected.min(count)
            } else {
                expected.max(count * mended.min(1.0))
            };
        }
        self
    }

    /// The standard deviation of the gain.
    pub fn chance(&self) -> f64 {
        (self.of(Effect::Fixed) + self.of(Effect::Broken)).sqrt()
    }
}

/// Weights for each effect that was ever seen.
pub(super) struct Calibration([Option<Features>; Effects::KINDS]);

impl Calibration {
    pub fn fit(observations: &[Observation]) -> Option<Self> {
        let firings: u32 = observations.iter().map(|it| it.held_out.fired()).sum();
        (firings >= LEAST_FIRINGS)
            .then(|| Self(std::array::from_fn(|it| weights(observations, it))))
    }

    pub fn forecast(&self, support: &Support) -> Forecast {
        Forecast(std::array::from_fn(|kind| {
            let scaled = |it| support.smoothed(kind) * factor(&it, &support.features(kind));
            self.0[kind].map_or(0.0, scaled)
        }))
        .at_most(support.effects)
    }
}

fn factor(weights: &Features, features: &Features) -> f64 {
    weights.iter().zip(features).map(|(weight, feature)| weight * feature).sum::<f64>().exp()
}

/// The likeliest weights for one effect, by Newton's method on one weight at a time.
fn weights(observations: &[Observation], kind: usize) -> Option<Features> {
    observations.iter().find(|it| it.held_out.0[kind] + it.support.effects.0[kind] > 0)?;
    let prior = if is_right(kind) { PRIOR_IF_RIGHT } else { PRIOR_IF_WRONG };
    let row = |Observation { support, held_out, size }: &Observation| {
        let features = support.features(kind);
        let expected = size * support.smoothed(kind) * factor(&prior, &features);
        (features, f64::from(held_out.0[kind]), expected)
    };
    let (mut rows, mut weights) = (observations.iter().map(row).collect_vec(), prior);
    for index in (0..FEATURES).rev().cycle().take(FEATURES * SWEEPS) {
        let mut curvature = PRIOR_PRECISION[index];
        let mut slope = curvature * (prior[index] - weights[index]);
        for (features, seen, expected) in &rows {
            slope += features[index] * (seen - expected);
            curvature += features[index] * features[index] * expected;
        }
        let step = (slope / curvature).clamp(-0.5, 0.5);
        weights[index] += step;
        for (features, _, expected) in &mut rows {
            *expected *= (step * features[index]).exp();
        }
    }
    Some(weights)
}

/// By this many standard deviations the expected gain of a proven candidate is above zero.
pub(super) const SURE_OF_ONE: f64 = 1.5;

/// The order in which folds are held out. The ends of a file are the least like the rest.
pub(super) fn from_the_middle(folds: &[Fold]) -> impl Iterator<Item = &Fold> {
    folds.iter().cycle().skip(folds.len() / 2).take(folds.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn effects(fixed: u32, broken: u32) -> Effects {
        Effects::of([(Effect::Fixed, fixed), (Effect::Broken, broken)])
    }

    fn attested(fixed: u32, broken: u32) -> Support {
        Support { effects: effects(fixed, broken), alternatives: 1, tests: 2, clustering: 0.0 }
    }

    #[test]
    fn thin_evidence_is_discounted_as_it_deserved_and_strong_evidence_stands() {
        let seen = |support, held_out| Observation { support, held_out, size: 1.0 };
        let lucky = vec![seen(attested(3, 0), effects(1, 2)); 200];
        let sound = vec![seen(attested(400, 100), effects(390, 110)); 10];
        let calibration = Calibration::fit(&[lucky, sound].concat()).unwrap();
        let [lucky, sound] =
            [attested(3, 0), attested(400, 100)].map(|it| calibration.forecast(&it));
        assert!((lucky.rate() - 1.0 / 3.0).abs() < 0.03 && lucky.gain() < 0.0, "{lucky:?}");
        assert!((sound.rate() - 0.78).abs() < 0.01, "{sound:?}");
    }
}
