//! An n-gram model of the target language, with modified Kneser-Ney smoothing.

use rulebench_text::{Symbol, is_han};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::forms::FormCache;

const HIGHEST_ORDER: usize = 8;
const EDGE: u32 = 0;
/// A word that the model has not seen.
pub(super) const UNSEEN: u32 = u32::MAX;

/// What the model counts: words, and single characters of a script that has no spaces.
pub(super) type Units = SmallVec<[u32; 4]>;

/// The longest n-gram that the model knows at the end of what has been written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct History(u32);

impl History {
    const NOTHING: Self = Self(0);
    pub const START: Self = Self(1);

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Gram {
    without_first: History,
    without_last: History,
    length: usize,
    /// How many different units it has followed; for one that nothing extends, how often it occurs.
    count: u32,
}

/// Each n-gram comes after its parts.
struct Grams {
    all: Vec<Gram>,
    longer: FxHashMap<(History, u32), History>,
}

impl Grams {
    fn new() -> Self {
        let start = Gram { length: 1, ..Gram::default() };
        Self { all: vec![Gram::default(), start], longer: FxHashMap::default() }
    }

    fn add_sentence(&mut self, units: impl Iterator<Item = u32>, order: usize) {
        let mut endings = vec![History::NOTHING, History::START];
        for unit in units.chain([EDGE]) {
            endings.truncate(order);
            let mut shorter = History::NOTHING;
            for ending in &mut endings {
                let extended = self.extend(*ending, unit, shorter);
                *ending = std::mem::replace(&mut shorter, extended);
            }
            self.all[shorter.index()].count += 1;
            endings.push(shorter);
        }
    }

    fn extend(&mut self, without_last: History, unit: u32, without_first: History) -> History {
        *self.longer.entry((without_last, unit)).or_insert_with(|| {
            self.all[without_first.index()].count += 1;
            let length = self.all[without_last.index()].length + 1;
            self.all.push(Gram { without_first, without_last, length, count: 0 });
            History(self.all.len() as u32 - 1)
        })
    }

    fn counted(&self) -> &[Gram] {
        &self.all[History::START.index() + 1..]
    }

    /// For each length, what is taken off a count of one, of two, and of more.
    fn discounts(&self) -> [[f32; 3]; HIGHEST_ORDER + 1] {
        let mut frequencies = [[0.0f32; 4]; HIGHEST_ORDER + 1];
        for gram in self.counted().iter().filter(|gram| gram.count <= 4) {
            frequencies[gram.length][gram.count as usize - 1] += 1.0;
        }
        frequencies.map(|n| {
            std::array::from_fn(|index| {
                let count = index as f32 + 1.0;
                let share = n[0] / (n[0] + 2.0 * n[1]);
                let discount = count - (count + 1.0) * share * n[index + 1] / n[index];
                // A tiny corpus has too few counts of counts for the estimate.
                if discount > 0.0 && discount < count { discount } else { count / 2.0 }
            })
        })
    }
}

#[derive(Debug)]
pub struct LanguageModel {
    /// The log probability of a unit after a history, and the history that follows.
    steps: FxHashMap<(History, u32), (f32, History)>,
    /// By history: the log of the share left to other units, and the history that spreads it.
    fallbacks: Vec<(f32, History)>,
    log_uniform: f32,
    /// Each unit's number and count.
    units: FxHashMap<&'static str, (u32, u32)>,
    size: u32,
    pub(super) forms: FormCache,
}

fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace().flat_map(|word| word.split_inclusive(is_han))
}

impl LanguageModel {
    pub fn estimate<'a>(sentences: impl Iterator<Item = &'a Vec<Symbol>>, order: usize) -> Self {
        let order = order.clamp(1, HIGHEST_ORDER);
        let mut units: FxHashMap<&'static str, (u32, u32)> = FxHashMap::default();
        let mut grams = Grams::new();
        for words in sentences {
            let number = |text| {
                let next = units.len() as u32 + 1;
                let (unit, count) = units.entry(text).or_insert((next, 0));
                *count += 1;
                *unit
            };
            let texts = words.iter().flat_map(|word| split(word.as_str()));
            grams.add_sentence(texts.map(number), order);
        }
        // As many words again are supposed to be unseen.
        let uniform = 1.0 / (2 * units.len() + 2) as f32;
        let (probabilities, spare) = smooth(&grams, uniform);
        let step = |(&key, &gram): (&(History, u32), &History)| {
            let Gram { length, without_first, .. } = grams.all[gram.index()];
            let next = if length == order { without_first } else { gram };
            (key, (probabilities[gram.index()].ln(), next))
        };
        let fallback = |(gram, spare): (&Gram, f32)| (spare.ln(), gram.without_first);
        Self {
            steps: grams.longer.iter().map(step).collect(),
            fallbacks: grams.all.iter().zip(spare).map(fallback).collect(),
            log_uniform: uniform.ln(),
            size: units.values().map(|(_, count)| count).sum(),
            units,
            forms: FormCache::default(),
        }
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

    /// Minus the log probability of `text` with no context.
    pub(super) fn rarity(&self, text: &str) -> f32 {
        let odds = |unit| (self.size + 1) as f32 / (self.frequency(unit) + 1) as f32;
        split(text).map(|unit| odds(unit).ln()).sum()
    }

    /// The log probability of `units` after `history`, which moves on.
    pub(super) fn advance(&self, history: &mut History, units: &[u32]) -> f32 {
        units.iter().map(|&unit| self.step(history, unit)).sum()
    }

    fn step(&self, history: &mut History, unit: u32) -> f32 {
        let mut log_share = 0.0;
        loop {
            if let Some(&(log_probability, next)) = self.steps.get(&(*history, unit)) {
                *history = next;
                return log_share + log_probability;
            }
            let (spare, shorter) = self.fallbacks[history.index()];
            log_share += spare;
            if std::mem::replace(history, shorter) == History::NOTHING {
                return log_share + self.log_uniform;
            }
        }
    }

    pub(super) fn finish(&self, mut history: History) -> f32 {
        self.step(&mut history, EDGE)
    }
}

/// For each n-gram: the probability of its last unit, and the share that it spares as a history.
fn smooth(grams: &Grams, uniform: f32) -> (Vec<f32>, Vec<f32>) {
    let discounts = grams.discounts();
    let discount = |gram: &Gram| discounts[gram.length][gram.count.min(3) as usize - 1];
    let mut sums = vec![(0.0, 0.0); grams.all.len()];
    for gram in grams.counted() {
        let (total, taken) = &mut sums[gram.without_last.index()];
        *total += gram.count as f32;
        *taken += discount(gram);
    }
    let share = |&(total, taken): &(f32, f32)| if total > 0.0 { taken / total } else { 1.0 };
    let spare: Vec<f32> = sums.iter().map(share).collect();
    let mut probabilities = vec![uniform; History::START.index() + 1];
    for gram in grams.counted() {
        let context = gram.without_last.index();
        let own = (gram.count as f32 - discount(gram)) / sums[context].0;
        probabilities.push(own + spare[context] * probabilities[gram.without_first.index()]);
    }
    (probabilities, spare)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn probabilities_sum_to_one(texts in prop::collection::vec("[abc ]{0,12}", 0..12), order in 0..6usize, before in "[abd ]{0,6}") {
            let words = |text: &String| text.split_whitespace().map(Symbol::new).collect();
            let sentences: Vec<Vec<Symbol>> = texts.iter().map(words).collect();
            let model = LanguageModel::estimate(sentences.iter(), order);
            let mut history = History::START;
            model.advance(&mut history, &model.units(&before));
            let events = 0..2 * model.units.len() as u32 + 2;
            let sum: f32 = events.map(|unit| model.step(&mut { history }, unit).exp()).sum();
            prop_assert!((sum - 1.0).abs() < 1e-3, "{sum}");
        }
    }
}
