//! The bilingual lexicon: clean equivalents, in the direction in which the rule base translates.

use std::cmp::Reverse;
use std::sync::OnceLock;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::{Dictionary, Entry};
use rulebench_text::storage::fingerprint;
use rulebench_text::{Order, Symbol, is_han, primary_language};
use rustc_hash::{FxHashMap, FxHashSet};

use super::gloss::Sense;
use super::splitter::Splitter;
use super::{Pair, gloss};
use crate::alignment::Aligner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Equivalent {
    /// A lemma, or several words with a space between each.
    pub text: Symbol,
    /// The tag of the entry that it comes from.
    pub tag: Option<Tag>,
}

/// How a side of a translation is written, which tells which way round an entry is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Han,
    Other,
}

impl Script {
    pub fn of_language(code: &str) -> Option<Self> {
        match primary_language(code).as_str() {
            "" => None,
            "zh" | "yue" | "lzh" | "ja" => Some(Self::Han),
            _ => Some(Self::Other),
        }
    }

    /// A Han character weighs about as much as a short word.
    pub fn of_text(text: &str) -> Self {
        let weight = |character: char| match is_han(character) {
            true => 4,
            false => -i64::from(character.is_alphabetic()),
        };
        if text.chars().map(weight).sum::<i64>() > 0 { Self::Han } else { Self::Other }
    }
}

#[derive(Debug, Default)]
pub struct Glossary {
    /// In order of first appearance.
    words: Vec<Symbol>,
    equivalents: FxHashMap<Symbol, Vec<Equivalent>>,
    classifiers: FxHashMap<Symbol, Vec<Symbol>>,
    /// The accepted pairs that the dictionary lacks.
    added: FxHashSet<Pair>,
    /// The source words of each equivalent.
    back: OnceLock<FxHashMap<Symbol, Vec<Symbol>>>,
    /// Words with no equivalent, which still help to split text.
    others: Vec<Symbol>,
    splitter: OnceLock<Splitter>,
}

/// What orders a word's equivalents, least first. Equals keep the order of the files.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    reversed: bool,
    restricted: bool,
    place: usize,
    frequency: Reverse<u32>,
}

impl Glossary {
    /// Entries whose headword is not in the `source` script, and whose gloss is, are turned round.
    pub fn new(dictionary: &Dictionary, source: Option<Script>) -> Self {
        let mut glossary = Self::default();
        let mut ranked: FxHashMap<Symbol, Vec<(Rank, Equivalent)>> = FxHashMap::default();
        for entry in dictionary.entries() {
            let headword = entry.word.as_str();
            let senses = entry.glosses.iter().flat_map(|gloss| gloss::senses(headword, gloss));
            glossary.note_classifiers(entry);
            glossary.others.push(entry.word);
            for (place, sense) in senses.enumerate() {
                let Some((word, rank, equivalent)) = orient(entry, place, &sense, source) else {
                    continue;
                };
                let known = ranked.entry(word).or_default();
                if known.is_empty() {
                    glossary.words.push(word);
                }
                known.push((rank, equivalent));
            }
        }
        let in_order = |mut known: Vec<(Rank, Equivalent)>| {
            known.order_by_key(|(rank, _)| *rank);
            let equivalents = known.into_iter().map(|(_, equivalent)| equivalent);
            equivalents.unique_by(|each| (each.text, each.tag)).collect()
        };
        glossary.equivalents =
            ranked.into_iter().map(|(word, all)| (word, in_order(all))).collect();
        glossary.follow_pointers(dictionary);
        glossary
    }

    /// A word that is glossed only as a variant or short form of another takes its equivalents.
    fn follow_pointers(&mut self, dictionary: &Dictionary) {
        for entry in dictionary.entries() {
            if self.equivalents.contains_key(&entry.word) {
                continue;
            }
            let mut referents =
                entry.glosses.iter().filter_map(|it| Symbol::find(gloss::referent(it)?));
            if let Some(taken) = referents.find_map(|word| self.equivalents.get(&word)) {
                self.equivalents.insert(entry.word, taken.clone());
                self.words.push(entry.word);
            }
        }
    }

    /// Adds the equivalents that the user has accepted, after the dictionary's.
    pub fn with_accepted(mut self, accepted: &[Pair]) -> Self {
        for &pair in accepted {
            if self.equivalents(pair.source).is_empty() {
                self.words.push(pair.source);
            }
            if !self.lists(pair) {
                let equivalent = Equivalent { text: pair.target, tag: None };
                self.equivalents.entry(pair.source).or_default().push(equivalent);
                self.added.insert(pair);
            }
        }
        self
    }

    fn note_classifiers(&mut self, entry: &Entry) {
        for classifier in entry.glosses.iter().flat_map(|gloss| gloss::classifiers(gloss)) {
            self.classifiers.entry(entry.word).or_default().push(Symbol::new(classifier));
        }
    }

    /// Every source word or phrase that has an equivalent.
    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.words.iter().copied()
    }

    /// The best first, by the dictionary alone.
    pub fn equivalents(&self, word: Symbol) -> &[Equivalent] {
        self.equivalents.get(&word).map_or(&[], Vec::as_slice)
    }

    pub fn lists(&self, pair: Pair) -> bool {
        self.equivalents(pair.source).iter().any(|each| each.text == pair.target)
    }

    /// The equivalents of `word`, each once, less those that are there only by the user's review.
    pub fn in_dictionary(&self, word: Symbol) -> impl Iterator<Item = Symbol> {
        let all = self.equivalents(word);
        let first = move |&(place, each): &(usize, &Equivalent)| {
            all[..place].iter().all(|earlier| earlier.text != each.text)
        };
        let targets = all.iter().enumerate().filter(first).map(|(_, each)| each.text);
        targets.filter(move |&target| !self.added.contains(&Pair { source: word, target }))
    }

    /// The source words that have `equivalent`.
    pub fn back_translations(&self, equivalent: Symbol) -> &[Symbol] {
        let back = self.back.get_or_init(|| {
            let pairs = self.words().flat_map(|word| {
                self.equivalents(word).iter().map(move |each| (each.text, word)).dedup()
            });
            pairs.into_group_map().into_iter().collect()
        });
        back.get(&equivalent).map_or(&[], Vec::as_slice)
    }

    /// The measure words that the dictionary gives a Chinese noun.
    pub fn classifiers(&self, noun: Symbol) -> &[Symbol] {
        self.classifiers.get(&noun).map_or(&[], Vec::as_slice)
    }

    /// In how many pairs `text` stands alone, on either side: a rough measure of how basic it is.
    pub fn standing(&self, text: &str) -> usize {
        let pairs = |word| self.equivalents(word).len() + self.back_translations(word).len();
        Symbol::find(text).map_or(0, pairs)
    }

    /// Whether `text` is a word or phrase of either side.
    pub fn knows(&self, text: &str) -> bool {
        self.standing(text) > 0
    }

    pub fn splitter(&self) -> &Splitter {
        self.splitter.get_or_init(|| {
            let mut splitter = Splitter::default();
            let words = self.pairs().flat_map(|(word, equivalent)| [word, equivalent]).dedup();
            let others = self.others.iter().map(|word| word.as_str());
            words.chain(others).for_each(|word| splitter.add(word));
            splitter
        })
    }

    /// Each word with each of its equivalents.
    pub fn pairs(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.words().flat_map(|word| {
            self.equivalents(word).iter().map(move |each| (word.as_str(), each.text.as_str()))
        })
    }

    /// Gives `aligner`, which already has its sentences, every equivalent.
    pub fn advise(&self, aligner: &mut Aligner) {
        self.pairs().for_each(|(word, equivalent)| aligner.add_equivalent(word, equivalent));
    }

    /// A hash of the equivalents, for cached models.
    pub fn fingerprint(&self) -> u64 {
        fingerprint(&self.pairs().collect_vec())
    }
}

/// The source word of a sense, and its equivalent.
fn orient(
    entry: &Entry,
    place: usize,
    sense: &Sense,
    source: Option<Script>,
) -> Option<(Symbol, Rank, Equivalent)> {
    let Sense { text, restricted } = sense;
    let equivalent = |text| Equivalent { text, tag: entry.tag };
    let headword = entry.word.as_str();
    let script = if headword.contains(is_han) { Script::Han } else { Script::Other };
    if source.is_none_or(|source| source == script || source != Script::of_text(text)) {
        let rank = Rank { restricted: *restricted, ..Rank::default() };
        return Some((entry.word, rank, equivalent(Symbol::new(text))));
    }
    let frequency = Reverse(entry.frequency.unwrap_or(0));
    let rank = Rank { reversed: true, restricted: *restricted, place, frequency };
    (!is_second_spelling(entry)).then(|| (Symbol::new(text), rank, equivalent(entry.word)))
}

/// An entry in traditional script whose twin is in simplified script.
fn is_second_spelling(entry: &Entry) -> bool {
    let mut features = entry.features.iter();
    features.any(|(feature, value)| (feature.as_str(), value.as_str()) == ("script", "traditional"))
}
