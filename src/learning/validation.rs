//! Judges a candidate on folds that had no say in choosing it.

use crate::corpus::Fold;
use crate::stages::Effect;

#[derive(Clone, Copy, Debug, Default)]
struct Effects {
    fixed: u32,
    broken: u32,
    still_wrong: u32,
}

impl Effects {
    fn net(self) -> i64 {
        i64::from(self.fixed) - i64::from(self.broken)
    }
}

/// What a candidate does in each fold.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FoldEffects([Effects; Fold::COUNT]);

impl FoldEffects {
    pub(super) fn record(&mut self, fold: Fold, effect: Effect) {
        let effects = &mut self.0[fold.index()];
        match effect {
            Effect::Fixed => effects.fixed += 1,
            Effect::Broken => effects.broken += 1,
            Effect::StillWrong => effects.still_wrong += 1,
        }
    }

    pub(super) fn fixed(&self) -> u32 {
        self.0.iter().map(|effects| effects.fixed).sum()
    }

    pub(super) fn broken(&self) -> u32 {
        self.0.iter().map(|effects| effects.broken).sum()
    }

    pub(super) fn net(&self) -> i64 {
        self.0.iter().map(|effects| effects.net()).sum()
    }

    /// The folds for which the other folds alone give a net gain of `least_gain`, less the share
    /// that is missing with one fold.
    fn held_out(&self, least_gain: usize) -> impl Iterator<Item = Effects> {
        let needed = (least_gain * (Fold::COUNT - 1) / Fold::COUNT).max(1) as i64;
        let total = self.net();
        self.0.into_iter().filter(move |fold| total - fold.net() >= needed)
    }

    /// Whether the candidate gains enough, and gains on the held-out folds too.
    pub(super) fn passes(&self, least_gain: usize) -> bool {
        self.net() >= least_gain as i64
            && self.held_out(least_gain).map(Effects::net).sum::<i64>() > 0
    }

    pub(super) fn held_out_rate(&self, least_gain: usize) -> Option<f64> {
        let (right, fired) = self.held_out(least_gain).fold((0, 0), |(right, fired), fold| {
            (right + fold.fixed, fired + fold.fixed + fold.broken + fold.still_wrong)
        });
        (fired > 0).then(|| f64::from(right) / f64::from(fired))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixing(counts: [u32; Fold::COUNT]) -> FoldEffects {
        FoldEffects(counts.map(|fixed| Effects { fixed, ..Effects::default() }))
    }

    #[test]
    fn a_gain_in_one_fold_alone_is_not_trusted() {
        assert!(!fixing([40, 0, 0, 0, 0]).passes(3));
        assert!(fixing([2, 1, 0, 1, 0]).passes(3));
    }
}
