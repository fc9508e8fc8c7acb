//! Cross-validation: what a lexicon or model may have seen.

use std::sync::OnceLock;

/// One of the contiguous parts into which each gold file is cut. Repeats share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fold(u8);

impl Fold {
    pub const COUNT: usize = 5;

    /// The fold of item `index` out of `count`.
    pub fn of(index: usize, count: usize) -> Self {
        Self((index * Self::COUNT / count.max(1)).min(Self::COUNT - 1) as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The part of the gold that a lexicon or model is built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Knowledge {
    /// All of it: for new text.
    Whole,
    /// The other folds: for a sentence of the gold itself.
    Without(Fold),
}

impl Knowledge {
    pub fn includes(self, fold: Fold) -> bool {
        self != Self::Without(fold)
    }

    /// A dense number, also fit for naming a cache entry.
    pub fn index(self) -> usize {
        match self {
            Self::Whole => Fold::COUNT,
            Self::Without(fold) => fold.index(),
        }
    }
}

/// One value for each [`Knowledge`], built when first needed.
#[derive(Debug)]
pub struct PerKnowledge<T>([OnceLock<T>; Fold::COUNT + 1]);

impl<T> PerKnowledge<T> {
    /// `build` must not use rayon: a waiting worker could steal a job that asks for the same value.
    #[inline]
    pub fn get_or_build(&self, knowledge: Knowledge, build: impl FnOnce() -> T) -> &T {
        self.0[knowledge.index()].get_or_init(build)
    }
}

impl<T> Default for PerKnowledge<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}
