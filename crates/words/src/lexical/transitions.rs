//! How likely a tag is after the tags before it.

use std::sync::OnceLock;

use itertools::Itertools;
use rulebench_engine::stats::{Katz, KatzCounts};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Bigram,
    Trigram,
}

/// A tag's number in one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct State(pub(super) u16);

impl State {
    /// Stands for every tag that the model has no state for.
    const OTHER: Self = Self(0);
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

/// How often each three states follow one another, in order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Trigrams {
    counts: Vec<([State; 3], u32)>,
    states: usize,
}

impl Trigrams {
    pub(super) fn new(counts: FxHashMap<[State; 3], u32>, states: usize) -> Self {
        Self { counts: counts.into_iter().sorted_unstable().collect(), states }
    }
}

/// Katz estimates, laid out one context to a row when the context is first met.
#[derive(Debug, Deserialize)]
#[serde(from = "Trigrams")]
pub(super) struct Transitions {
    trigrams: Trigrams,
    katz: Katz,
    bigram_rows: Vec<OnceLock<Box<[f32]>>>,
    trigram_rows: Vec<OnceLock<Box<[f32]>>>,
}

impl Serialize for Transitions {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.trigrams.serialize(serializer)
    }
}

impl From<Trigrams> for Transitions {
    fn from(trigrams: Trigrams) -> Self {
        let (mut counts, states) = (KatzCounts::default(), trigrams.states);
        for &([before, last, next], count) in &trigrams.counts {
            counts.add(&[last.0.into(), before.0.into()], next.0.into(), count);
        }
        Self {
            trigrams,
            katz: counts.estimate(states),
            bigram_rows: vec![OnceLock::new(); states],
            trigram_rows: vec![OnceLock::new(); states * states],
        }
    }
}

impl Transitions {
    /// The probability of each state after `before` and `last`.
    #[inline]
    pub(super) fn row(&self, order: Order, before: State, last: State) -> &[f32] {
        let states = self.trigrams.states;
        let (row, length) = match order {
            Order::Bigram => (&self.bigram_rows[last.index()], 1),
            Order::Trigram => (&self.trigram_rows[before.index() * states + last.index()], 2),
        };
        row.get_or_init(|| {
            let context = [last.0.into(), before.0.into()];
            let probability = |next| self.katz.probability(&context[..length], next);
            (0..states as u32).map(probability).collect()
        })
    }
}
