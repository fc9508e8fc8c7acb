//! Warns when the lexicon or the models have seen what they are scored on.

use itertools::Itertools;
use rulebench_corpus::lexicon::Entry;
use rulebench_corpus::{Corpus, Fold, Sentence};
use rulebench_engine::Layer;
use rulebench_engine::stats::ratio;
use rulebench_text::{Symbol, SymbolTable};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

/// A sentence of this many cells, such as 15 Chinese characters, is seldom written twice by chance.
const LONG_SENTENCE: usize = 30;

/// A warning if `unseen`, which is called `name`, repeats the `gold` of a layer that it can judge.
pub fn repeated_gold<'a>(
    name: &str,
    unseen: &[Sentence],
    layers: &[Layer],
    gold: &dyn Fn(Layer) -> &'a Corpus,
) -> Option<String> {
    let repeats = unseen.iter().filter_map(|sentence| {
        let mut judged = layers.iter().filter(|layer| layer.is_annotated_in(sentence));
        Some((sentence, judged.find_map(|&layer| gold(layer).find_repeat(sentence))?))
    });
    let repeats = repeats.collect_vec();
    let cells = |sentence: &Sentence| sentence.words.text().width();
    let (copy, original) = repeats.iter().rev().max_by_key(|(copy, _)| cells(copy))?;
    let whole = unseen.iter().map(cells).sum::<usize>() as f64;
    let share_from = |shortest: usize| {
        let lengths = repeats.iter().map(|(copy, _)| cells(copy));
        ratio(lengths.filter(|&length| length >= shortest).sum::<usize>() as f64, whole)
    };
    // Stock sentences recur in any two texts, so short ones count only if they are many.
    let is_varied = repeats.iter().unique_by(|(_, it)| it.words.text()).nth(9).is_some();
    let is_overlap =
        share_from(LONG_SENTENCE) >= 0.01 || share_from(0) >= if is_varied { 0.08 } else { 0.5 };
    is_overlap.then(|| {
        format!(
            "{name} overlaps the gold in {} of its {} sentences ({} repeats {}); lexicon and \
             models have seen those, so its figures are too high",
            repeats.len(),
            unseen.len(),
            copy.origin.brief(),
            original.origin.brief(),
        )
    })
}

/// The words of the gold and the dev corpora, by where they occur.
pub struct Vocabulary {
    /// A bit for each fold of the gold, and [`Self::DEV`].
    places: SymbolTable<u8>,
    /// Each once, without numbers and punctuation, which word lists often leave out.
    words: Vec<Symbol>,
}

impl Vocabulary {
    const DEV: u8 = 1 << Fold::COUNT;

    pub fn of(gold: &[&Corpus], dev: &[&Corpus]) -> Self {
        let (mut places, mut words) = (SymbolTable::<u8>::default(), Vec::new());

        let gold = gold.iter().flat_map(|corpus| corpus.with_folds());
        let gold = gold.map(|(sentence, fold)| (sentence, 1 << fold.index()));
        let dev = dev.iter().flat_map(|corpus| corpus.sentences());
        for (sentence, place) in gold.chain(dev.map(|sentence| (sentence, Self::DEV))) {
            for &word in sentence.words.symbols() {
                let seen = places.get_mut(word);
                if *seen == 0 && word.as_str().chars().any(char::is_alphabetic) {
                    words.push(word);
                }
                *seen |= place;
            }
        }
        Self { places, words }
    }

    /// A warning if the lexicon called `name` was evidently made from the gold or the dev corpora.
    pub fn copied_into(&self, name: &str, lexicon: &[Entry]) -> Option<String> {
        let listed: FxHashSet<Symbol> = lexicon.iter().map(|entry| entry.word).collect();
        let used = listed.iter().filter(|&&word| *self.places.get(word) != 0).count();
        let used = ratio(used as f64, listed.len() as f64);
        // The words that would be unknown when they are scored, but for the lexicon.
        let in_one_fold: fn(u8) -> bool = |places| (places & !Self::DEV).count_ones() == 1;
        let in_dev_alone: fn(u8) -> bool = |places| places == Self::DEV;
        let suspects = [
            ("the gold", "that occur in only one fold", in_one_fold),
            ("the dev corpora", "that the gold lacks", in_dev_alone),
        ];
        suspects.into_iter().find_map(|(corpus, which, is_rare)| {
            let rare = self.words.iter().filter(|&&word| is_rare(*self.places.get(word)));
            let (known, rare) =
                (rare.clone().filter(|it| listed.contains(it)).count(), rare.count());
            is_made_from(known, rare, used).then(|| {
                format!(
                    "the lexicon {name} seems to be made from {corpus}: it has {known} of the \
                     {rare} words {which}, so figures are higher than new text will give; \
                     `from_gold: true` in its entry in rulebase.ron ends this warning"
                )
            })
        })
    }
}

/// Whether chance cannot explain a lexicon that has `known` of a corpus's `rare` words, and of
/// whose own words the share `used` is in the corpus. A large dictionary can have nineteen in
/// twenty of an easy text's rare words, but then the text uses next to none of it.
fn is_made_from(known: usize, rare: usize, used: f64) -> bool {
    let coverage = ratio(known as f64, rare as f64);
    let is_from_it = rare >= 20 && coverage >= 0.95 && used >= 0.1;
    let is_from_more = rare >= 500 && coverage >= 0.985;
    let is_from_part = known >= 100 && used >= 0.99;
    is_from_it || is_from_more || is_from_part
}
