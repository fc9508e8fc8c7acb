//! How likely a tag is after the tags before it.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::stats::{Katz, KatzCounts};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Bigram,
    Trigram,
}

/// A tag's number in one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub(super) u16);

impl State {
    /// Stands for every tag that the model has no state for.
    pub(super) const OTHER: Self = Self(0);
    /// Before the first word and after the last.
    pub const EDGE: Self = Self(1);
    pub(super) const FIRST_TAG: usize = 2;
    /// Keeps the table of trigram contexts small, whatever a corpus calls tags.
    pub(super) const MOST: usize = 512;

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Default for State {
    fn default() -> Self {
        Self::OTHER
    }
}

/// Katz estimates, laid out one context to a row when the context is first met.
#[derive(Debug)]
pub(super) struct Transitions {
    katz: Katz,
    states: usize,
    bigram_rows: Vec<OnceLock<Box<[f32]>>>,
    trigram_rows: Vec<OnceLock<Box<[f32]>>>,
}

impl Transitions {
    pub(super) fn estimate(trigrams: FxHashMap<[State; 3], u32>, states: usize) -> Self {
        let mut counts = KatzCounts::default();
        for ([before, last, next], count) in trigrams.into_iter().sorted_unstable() {
            counts.add(&[last.0.into(), before.0.into()], next.0.into(), count);
        }
        Self {
            katz: counts.estimate(states),
            states,
            bigram_rows: vec![OnceLock::new(); states],
            trigram_rows: vec![OnceLock::new(); states * states],
        }
    }

    /// The probability of each state after `before` and `last`.
    #[inline]
    pub(super) fn row(&self, order: Order, before: State, last: State) -> &[f32] {
        let (row, length) = match order {
            Order::Bigram => (&self.bigram_rows[last.index()], 1),
            Order::Trigram => (&self.trigram_rows[before.index() * self.states + last.index()], 2),
        };
        row.get_or_init(|| {
            let context = [last.0.into(), before.0.into()];
            let probability = |next| self.katz.probability(&context[..length], next);
            (0..self.states as u32).map(probability).collect()
        })
    }
}
