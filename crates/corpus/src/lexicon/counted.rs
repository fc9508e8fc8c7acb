//! The working lexicon: the gold's words and tags with their counts, and the dictionary's.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rulebench_text::{Order, Span, Symbol, SymbolTable};
use smallvec::SmallVec;

use super::Dictionary;
use crate::{Sentence, Tag};

/// A tag that a word can have, and how often the gold gives it: 0 for a dictionary's word alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TagCount {
    pub tag: Tag,
    pub count: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    known: bool,
    count: u32,
    readings: Span,
}

#[derive(Debug, Default)]
pub struct Lexicon {
    records: SymbolTable<Record>,
    tags: Vec<Tag>,
    tag_counts: Vec<u32>,
    words: Vec<Symbol>,
    tag_set: Vec<TagCount>,
    unknown_tag: Tag,
    dictionary: Arc<Dictionary>,
}

#[derive(Clone, Default)]
struct Tally {
    seen: bool,
    count: u32,
    readings: SmallVec<[TagCount; 2]>,
}

impl Lexicon {
    pub fn count<'a>(
        gold: impl Iterator<Item = &'a Sentence>,
        dictionary: Arc<Dictionary>,
    ) -> Self {
        let mut tallies = SymbolTable::<Tally>::default();
        let mut words = Vec::new();
        let mut note = |word: Symbol, tag: Option<Tag>, count: u32| {
            let tally = tallies.get_mut(word);
            if !std::mem::replace(&mut tally.seen, true) {
                words.push(word);
            }
            tally.count += count;
            if let Some(tag) = tag {
                add_reading(&mut tally.readings, tag, count);
            }
        };
        for sentence in gold {
            for (index, &word) in sentence.words.symbols().iter().enumerate() {
                note(word, sentence.tags.get(index).copied(), 1);
            }
        }
        for entry in dictionary.entries() {
            note(entry.word, entry.tag, 0);
        }
        Self::from_tallies(words, tallies, dictionary)
    }

    fn from_tallies(
        words: Vec<Symbol>,
        mut tallies: SymbolTable<Tally>,
        dictionary: Arc<Dictionary>,
    ) -> Self {
        let mut lexicon = Self { dictionary, ..Self::default() };
        let (mut tag_set, mut seen_once) = (SmallVec::new(), SmallVec::new());
        for &word in &words {
            let tally = tallies.get_mut(word);
            // Stable, so that ties keep the order in which the files give them.
            tally.readings.order_by_key(|reading| Reverse(reading.count));
            let start = lexicon.tags.len();
            for reading in &tally.readings {
                lexicon.tags.push(reading.tag);
                lexicon.tag_counts.push(reading.count);
                add_reading(&mut tag_set, reading.tag, reading.count);
                if tally.count == 1 {
                    add_reading(&mut seen_once, reading.tag, reading.count);
                }
            }
            let readings = Span::new(start, lexicon.tags.len());
            *lexicon.records.get_mut(word) = Record { known: true, count: tally.count, readings };
        }
        tag_set.order_by_key(|reading| Reverse(reading.count));
        seen_once.order_by_key(|reading| Reverse(reading.count));
        let commonest = seen_once.first().or(tag_set.first());
        let unknown_tag = commonest.map_or_else(|| Tag::new("X"), |reading| reading.tag);
        Self { words, tag_set: tag_set.into_vec(), unknown_tag, ..lexicon }
    }

    #[inline]
    pub fn knows(&self, word: Symbol) -> bool {
        self.records.get(word).known
    }

    /// How often the gold has `word`.
    #[inline]
    pub fn frequency(&self, word: Symbol) -> u32 {
        self.records.get(word).count
    }

    /// The tags of `word`, most frequent first.
    #[inline]
    pub fn tags(&self, word: Symbol) -> &[Tag] {
        &self.tags[self.records.get(word).readings.range()]
    }

    /// The tag of a word that has none: the commonest among words seen once.
    pub fn unknown_tag(&self) -> Tag {
        self.unknown_tag
    }

    pub fn readings(&self, word: Symbol) -> impl Iterator<Item = TagCount> {
        let range = self.records.get(word).readings.range();
        range.map(|index| TagCount { tag: self.tags[index], count: self.tag_counts[index] })
    }

    /// Every word, in order of first appearance.
    pub fn words(&self) -> &[Symbol] {
        &self.words
    }

    /// Every tag with its count, most frequent first.
    pub fn tag_set(&self) -> &[TagCount] {
        &self.tag_set
    }

    /// A hash of all words, tags and counts, the same in every run: the key to cached models.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        for &word in &self.words {
            (word.as_str(), self.frequency(word)).hash(&mut hasher);
            self.readings(word).for_each(|seen| (seen.tag.as_str(), seen.count).hash(&mut hasher));
        }
        hasher.finish()
    }

    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }
}

fn add_reading(readings: &mut SmallVec<[TagCount; 2]>, tag: Tag, count: u32) {
    match readings.iter_mut().find(|reading| reading.tag == tag) {
        Some(reading) => reading.count += count,
        None => readings.push(TagCount { tag, count }),
    }
}
