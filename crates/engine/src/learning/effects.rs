//! What a rule on trial does, counted by fold.

use std::iter::Sum;

use rulebench_corpus::Fold;

use crate::Effect;
use crate::stats::ratio;

/// A count for each [`Effect`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effects(pub [u32; Effects::KINDS]);

impl Effects {
    pub const KINDS: usize = 4;

    pub fn of(counts: impl IntoIterator<Item = (Effect, u32)>) -> Self {
        let mut effects = Self::default();
        counts.into_iter().for_each(|(effect, count)| effects.0[effect as usize] += count);
        effects
    }

    pub fn fixed(self) -> u32 {
        self.0[Effect::Fixed as usize]
    }

    pub fn broken(self) -> u32 {
        self.0[Effect::Broken as usize]
    }

    pub fn correct(self) -> u32 {
        self.fixed() + self.0[Effect::StillRight as usize]
    }

    pub fn fired(self) -> u32 {
        self.0.iter().sum()
    }

    pub fn net(self) -> i64 {
        i64::from(self.fixed()) - i64::from(self.broken())
    }

    /// The standard deviation of [`Effects::net`] if fixing and breaking were matters of chance.
    pub fn chance(self) -> f64 {
        f64::from(self.fixed() + self.broken()).sqrt()
    }
}

impl Sum for Effects {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |total, next| {
            Self(std::array::from_fn(|kind| total.0[kind] + next.0[kind]))
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FoldEffects([Effects; Fold::COUNT]);

impl FoldEffects {
    pub fn record(&mut self, fold: Fold, effect: Effect) {
        self.0[fold.index()].0[effect as usize] += 1;
    }

    /// Takes one fold's effects out.
    pub fn take(&mut self, fold: Fold) -> Effects {
        std::mem::take(&mut self.0[fold.index()])
    }

    pub fn total(&self) -> Effects {
        self.0.into_iter().sum()
    }

    /// Whether the rule gains `least_gain`, and does not owe that to one fold.
    pub fn passes(&self, least_gain: usize) -> bool {
        let needed = (least_gain * (Fold::COUNT - 1) / Fold::COUNT).max(1) as i64;
        let total = self.total().net();
        let dispensable = self.0.iter().map(|fold| fold.net()).filter(|net| total - net >= needed);
        total >= least_gain as i64 && dispensable.sum::<i64>() > 0
    }

    /// How much likelier than by chance two of the rule's fixes are to share one of `folds` folds.
    /// What keeps to one stretch of the gold belongs to a topic or an annotator, not the language.
    pub fn clustering(&self, folds: usize) -> f64 {
        let pairs = |count: u32| f64::from(count) * f64::from(count.saturating_sub(1));
        let within: f64 = self.0.iter().map(|fold| pairs(fold.fixed())).sum();
        ratio(within, pairs(self.total().fixed())) - ratio(1.0, folds as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixing(counts: [u32; Fold::COUNT]) -> FoldEffects {
        FoldEffects(counts.map(|fixed| Effects::of([(Effect::Fixed, fixed)])))
    }

    #[test]
    fn a_gain_in_one_fold_alone_is_not_trusted() {
        assert!(!fixing([40, 0, 0, 0, 0]).passes(3));
        assert!(fixing([2, 1, 0, 1, 0]).passes(3));
    }
}
