//! A stage's main figure beside what it is to be compared with.

use rulebench_text::control::{Cancelled, Control};

use super::{Optimism, Scorer, SeenShares, StageSetup};
use crate::stats::Tally;

/// Figures from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Headline {
    /// What is expected on new text.
    pub expected: f64,
    /// What was measured, where that differs since rules were fitted to the same sentences.
    pub in_sample: Option<f64>,
    pub without_rules: f64,
}

impl Headline {
    /// In points.
    pub fn gain(&self) -> f64 {
        100.0 * (self.expected - self.without_rules)
    }
}

/// The runs that a [`Headline`] takes besides that of the rules, kept to be used after an edit.
#[derive(Clone)]
pub struct Comparison {
    /// `None` where there is no gold.
    pub headline: Option<Headline>,
    /// With the [`crate::Shortcuts::surroundings`] for which it holds.
    without_rules: (u64, Tally),
    without_learned_rules: Option<Scorer>,
}

impl Comparison {
    /// `earlier` is a comparison on the same cases, under any rules.
    pub fn of(
        setup: StageSetup<'_>,
        scorer: &Scorer,
        seen: &SeenShares,
        earlier: Option<&Self>,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let (tally, surroundings) = (scorer.tally(), setup.compile("").1.surroundings());
        let without_rules = match earlier.map(|earlier| earlier.without_rules) {
            Some((holds_for, known)) if holds_for == surroundings => known,
            _ if tally.expected == 0 => tally,
            _ => setup.rescore("", scorer, control)?.tally(),
        };
        let optimism = Optimism::of(scorer.file(), seen);
        let start = earlier.and_then(|it| it.without_learned_rules.as_ref()).unwrap_or(scorer);
        let unlearned =
            optimism.as_ref().map(|it| setup.rescore(&it.unlearned_source, start, control));
        let without_learned_rules = unlearned.transpose()?;
        let excess = optimism
            .zip(without_learned_rules.as_ref())
            .map(|(optimism, unlearned)| optimism.headline_excess(scorer, unlearned.tally()));
        let headline = (tally.expected > 0).then(|| Headline {
            expected: (tally.f1() - excess.unwrap_or(0.0)).max(0.0),
            in_sample: excess.map(|_| tally.f1()),
            without_rules: without_rules.f1(),
        });
        Ok(Self { headline, without_rules: (surroundings, without_rules), without_learned_rules })
    }
}
