//! Guesses the tags of a word from its characters and shape, as the gold's rare words teach.

use std::hash::BuildHasher;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_engine::stats::commonest_first;
use rulebench_text::{Symbol, reduplication_pattern, word_class};
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// Words seen more often than this are unlike the unknown ones.
const RARE: u32 = 8;
/// How many tags an unknown word can have: those that rare words have most often.
const OPEN_TAGS: usize = 32;
const LEARNING_RATES: [f32; 3] = [0.2, 0.1, 0.04];
/// A prime that scatters the examples, which the lexicon lists topic by topic.
const STRIDE: usize = 1_000_003;

type Scores = [f32; OPEN_TAGS];
type Features = SmallVec<[u64; 24]>;

/// A logistic regression over the features of a word's spelling.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Guesser {
    tags: Vec<Tag>,
    rows: FxHashMap<u64, u32>,
    weights: Vec<Scores>,
}

impl Guesser {
    pub(super) fn train(lexicon: &Lexicon) -> Self {
        let words = examples(lexicon);
        let mut guesser = Self { tags: open_tags(&words, lexicon), ..Self::default() };
        let features = words.iter().map(|word| features(word.as_str(), lexicon)).collect_vec();
        let mut sightings: FxHashMap<u64, u32> = FxHashMap::default();
        for &feature in features.iter().flatten() {
            let count = sightings.entry(feature).or_default();
            *count += 1;
            // A feature of one word alone says nothing about others.
            if *count == 2 {
                guesser.rows.insert(feature, guesser.rows.len() as u32);
            }
        }
        guesser.weights = vec![Scores::default(); guesser.rows.len()];
        let rows = features.iter().map(|features| guesser.rows_of(features)).collect_vec();
        for rate in LEARNING_RATES {
            for index in (0..words.len()).map(|step| step.wrapping_mul(STRIDE) % words.len()) {
                guesser.descend(&rows[index], &guesser.shares(words[index], lexicon), rate);
            }
        }
        guesser
    }

    /// Each open tag with its probability for `word`.
    pub(super) fn guess(&self, word: &str, lexicon: &Lexicon) -> impl Iterator<Item = (Tag, f32)> {
        let rows = self.rows_of(&features(word, lexicon));
        self.tags.iter().copied().zip(self.probabilities(&rows))
    }

    fn rows_of(&self, features: &Features) -> SmallVec<[u32; 24]> {
        features.iter().filter_map(|feature| self.rows.get(feature).copied()).collect()
    }

    fn shares(&self, word: Symbol, lexicon: &Lexicon) -> Scores {
        let total: u32 = lexicon.readings(word).map(|reading| reading.count.max(1)).sum();
        let mut shares = Scores::default();
        for reading in lexicon.readings(word) {
            if let Some(place) = self.tags.iter().position(|&tag| tag == reading.tag) {
                shares[place] = reading.count.max(1) as f32 / total as f32;
            }
        }
        shares
    }

    fn probabilities(&self, rows: &[u32]) -> Scores {
        let mut scores = Scores::default();
        for &row in rows {
            let weights = &self.weights[row as usize];
            scores = std::array::from_fn(|tag| scores[tag] + weights[tag]);
        }
        let (open, unused) = scores.split_at_mut(self.tags.len());
        unused.fill(0.0);
        let best = open.iter().copied().fold(f32::MIN, f32::max);
        open.iter_mut().for_each(|score| *score = (*score - best).exp());
        let total: f32 = open.iter().sum();
        open.iter_mut().for_each(|score| *score /= total);
        scores
    }

    fn descend(&mut self, rows: &[u32], shares: &Scores, rate: f32) {
        let guessed = self.probabilities(rows);
        let step: Scores = std::array::from_fn(|tag| rate * (shares[tag] - guessed[tag]));
        for &row in rows {
            let weights = &mut self.weights[row as usize];
            *weights = std::array::from_fn(|tag| weights[tag] + step[tag]);
        }
    }
}

/// The gold's rare words; failing those, whatever words have tags.
fn examples(lexicon: &Lexicon) -> Vec<Symbol> {
    let tagged = lexicon.words().iter().copied().filter(|&word| !lexicon.tags(word).is_empty());
    let is_rare = |&word: &Symbol| (1..=RARE).contains(&lexicon.frequency(word));
    let rare = tagged.clone().filter(is_rare).collect_vec();
    if rare.is_empty() { tagged.collect() } else { rare }
}

fn open_tags(words: &[Symbol], lexicon: &Lexicon) -> Vec<Tag> {
    let counts = words.iter().map(|&word| lexicon.tags(word)[0]).counts_with_hasher(FxBuildHasher);
    let ranked = commonest_first(counts);
    ranked.map(|(tag, _)| tag).take(OPEN_TAGS).collect()
}

fn features(word: &str, lexicon: &Lexicon) -> Features {
    let length = word.chars().count();
    let cut = |characters| word.char_indices().nth(characters).map_or(word.len(), |(at, _)| at);
    let prefix = |characters: usize| &word[..cut(characters)];
    let suffix = |characters: usize| &word[cut(length.saturating_sub(characters))..];
    let tag_of = |part: &str| {
        let tags = Symbol::find(part).filter(|_| part != word).map(|part| lexicon.tags(part));
        tags.and_then(<[Tag]>::first).map_or("", |tag| tag.as_str())
    };
    let size = ["0", "1", "2", "3", "4", "5"].get(length).unwrap_or(&"long");
    let class: &str = word_class(word).into();
    let capital = if word.starts_with(char::is_uppercase) { "capital" } else { "" };
    let (stem, tail) = (prefix(length.saturating_sub(1)), suffix(length.saturating_sub(1)));
    let described = [
        (class, capital),
        (class, size),
        (
            reduplication_pattern(word).unwrap_or_default(),
            if word.contains('-') { "-" } else { "" },
        ),
        (prefix(1), ""),
        (prefix(1), size),
        (prefix(2), ""),
        (suffix(1), capital),
        (suffix(1), size),
        (suffix(2), capital),
        (suffix(3), ""),
        (suffix(4), ""),
        (tag_of(prefix(1)), tag_of(suffix(1))),
        (tag_of(prefix(2)), tag_of(suffix(2))),
        (tag_of(stem), suffix(1)),
        (tag_of(stem), tag_of(tail)),
        (if capital.is_empty() { "" } else { tag_of(&word.to_lowercase()) }, capital),
    ];
    let described = described.iter().enumerate().map(|feature| FxBuildHasher.hash_one(feature));
    // Letters say little on their own, but each Han character has a meaning.
    let characters = word.chars().filter(|character| !character.is_ascii()).take(6);
    described.chain(characters.map(|character| FxBuildHasher.hash_one(character))).collect()
}
