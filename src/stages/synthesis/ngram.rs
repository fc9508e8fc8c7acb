//! A smoothed n-gram model of the target language.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::forms::FormCache;
use crate::stats::{Katz, KatzCounts};
use crate::text::{Symbol, is_han};

/// The longest context.
const MEMORY: usize = 4;
const EDGE: u32 = 0;
/// A word that the model has not seen.
pub(super) const UNSEEN: u32 = u32::MAX;

/// What the model counts: words, and single characters of a script that has no spaces.
pub(super) type Units = SmallVec<[u32; 4]>;

/// The last units written, the latest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct History([u32; MEMORY]);

impl History {
    pub const START: Self = Self([EDGE; MEMORY]);

    fn push(&mut self, unit: u32, length: usize) {
        self.0.rotate_right(1);
        self.0[0] = unit;
        self.0[length..].fill(EDGE);
    }
}

#[derive(Debug)]
pub struct LanguageModel {
    katz: Katz,
    context_length: usize,
    /// Each unit's number and count.
    units: FxHashMap<&'static str, (u32, u32)>,
    pub(super) forms: FormCache,
}

fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace().flat_map(|word| word.split_inclusive(is_han))
}

impl LanguageModel {
    pub fn estimate<'a>(sentences: impl Iterator<Item = &'a Vec<Symbol>>, order: usize) -> Self {
        let context_length = order.saturating_sub(1).min(MEMORY);
        let mut units: FxHashMap<&'static str, (u32, u32)> = FxHashMap::default();
        let mut counts = KatzCounts::default();
        for words in sentences {
            let mut history = History::START;
            for text in words.iter().flat_map(|word| split(word.as_str())) {
                let next = units.len() as u32 + 1;
                let (unit, count) = units.entry(text).or_insert((next, 0));
                *count += 1;
                counts.add(&history.0[..context_length], *unit, 1);
                history.push(*unit, context_length);
            }
            counts.add(&history.0[..context_length], EDGE, 1);
        }
        // As many words again are supposed to be unseen.
        let katz = counts.estimate(2 * units.len() + 2);
        Self { katz, context_length, units, forms: FormCache::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.units.is_empty()
    }

    pub(super) fn frequency(&self, word: &str) -> u32 {
        self.units.get(word).map_or(0, |(_, count)| *count)
    }

    pub(super) fn units(&self, text: &str) -> Units {
        split(text).map(|unit| self.units.get(unit).map_or(UNSEEN, |(number, _)| *number)).collect()
    }

    /// The log probability of `units` after `history`, which moves on.
    pub(super) fn advance(&self, history: &mut History, units: &[u32]) -> f32 {
        let step = |&unit: &u32| {
            let probability = self.katz.probability(&history.0[..self.context_length], unit);
            history.push(unit, self.context_length);
            probability.ln()
        };
        units.iter().map(step).sum()
    }

    pub(super) fn finish(&self, mut history: History) -> f32 {
        self.advance(&mut history, &[EDGE])
    }
}
