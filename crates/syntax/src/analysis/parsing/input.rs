//! What the parser is given: words, their possible tags, and what the lexicon knows of each.

use std::sync::LazyLock;

use rulebench_corpus::lexicon::{Dictionary, Entry, Lexicon};
use rulebench_corpus::{Case, Knowledge, Sentence, Tag, Words};
use rulebench_engine::{Passage, Resources};
use rulebench_text::{FeatureStructure, Span, Symbol, is_punctuation};

use super::phrase::{FeatureStore, Label, Phrase, TaggedWordId, on_grid};
use crate::analysis::{Analysis, Settings};

/// The most words that are parsed as one. A longer sentence is cut into [`PIECE`]s.
pub const LONGEST: usize = 120;
const PIECE: usize = 40;
const MOST_READINGS: usize = 3;

/// The lexicon's column of semantic classes.
pub static SEM: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("sem"));

/// A tagged sentence with no tree, so that the parser cannot see the gold's.
#[derive(Clone, Copy)]
pub struct Tagged<'a> {
    pub words: &'a Words,
    pub tags: &'a [Tag],
    /// As in [`Passage::tag_alternatives`].
    pub alternatives: &'a [Vec<(Tag, f32)>],
    pub knowledge: Knowledge,
}

impl<'a> Tagged<'a> {
    pub fn of(sentence: &'a Sentence, knowledge: Knowledge) -> Self {
        Self { words: &sentence.words, tags: &sentence.tags, alternatives: &[], knowledge }
    }

    pub fn of_case(case: Case<'a>) -> Self {
        Self::of(case.gold, case.knowledge)
    }

    pub fn of_passage(passage: &'a Passage) -> Self {
        let Passage { sentence, tag_alternatives: alternatives, knowledge, .. } = passage;
        Self { words: &sentence.words, tags: &sentence.tags, alternatives, knowledge: *knowledge }
    }

    /// Each word with its best tag.
    pub fn pairs(&self) -> impl Iterator<Item = (Symbol, Tag)> + Clone + use<'a> {
        self.words.symbols().iter().copied().zip(self.tags.iter().copied())
    }

    /// The stretches that are parsed, each on its own. Cuts follow punctuation where they can.
    pub fn pieces(&self) -> Vec<Span> {
        let count = self.words.len();
        let follows_mark = |&end: &usize| is_punctuation(self.words.get(end - 1));
        let (mut pieces, mut start) = (Vec::new(), 0);
        while start < count {
            let end = match count <= LONGEST || count - start <= PIECE {
                true => count,
                false => (start + 2..start + PIECE).rfind(follows_mark).unwrap_or(start + PIECE),
            };
            pieces.push(Span::new(start, end));
            start = end;
        }
        pieces
    }
}

/// A word under one tag.
#[derive(Clone, Copy, Debug)]
pub struct TaggedWord {
    pub leaf: Phrase,
    pub word: Symbol,
    /// The log of the tagger's odds for this tag against its best.
    pub odds: f32,
}

/// One piece of a sentence. Positions count from the piece's start.
pub struct Input<'a> {
    resources: &'a Resources,
    pub settings: &'a Settings,
    tagged: Tagged<'a>,
    pub piece: Span,
    readings: Vec<TaggedWord>,
    /// Where each word's readings start, and where the last one's end.
    starts: Vec<usize>,
    /// Holds the features of the words.
    pub store: FeatureStore,
}

impl<'a> Input<'a> {
    pub fn new(stage: &'a Analysis, tagged: Tagged<'a>, piece: Span) -> Self {
        let Analysis { resources, settings, .. } = stage;
        let (readings, starts, store) = (Vec::new(), vec![0], FeatureStore::default());
        let mut input = Self { resources, settings, tagged, piece, readings, starts, store };
        let margin = settings.tag_margin;
        for index in piece.range() {
            let best = tagged.tags.get(index).copied().unwrap_or_default();
            input.add_reading(index, best, 0.0);
            let others = tagged.alternatives.get(index).into_iter().flatten();
            let close = others.filter(|(tag, gap)| *tag != best && gap.abs() <= margin);
            for &(tag, gap) in close.take(MOST_READINGS - 1) {
                input.add_reading(index, tag, on_grid(-gap.abs()));
            }
            input.starts.push(input.readings.len());
        }
        input
    }

    fn add_reading(&mut self, index: usize, tag: Tag, odds: f32) {
        let word = self.tagged.words.symbols()[index];
        let leaf = Phrase {
            label: Label::of_word(tag),
            span: Span::at(index - self.piece.start as usize),
            head: TaggedWordId(self.readings.len() as u32),
            features: self.store.intern(word_features(&self.resources.dictionary, word, tag)),
        };
        self.readings.push(TaggedWord { leaf, word, odds });
    }

    pub fn len(&self) -> usize {
        self.piece.len()
    }

    pub fn text(&self, position: usize) -> &'a str {
        self.tagged.words.get(self.piece.start as usize + position)
    }

    pub fn dictionary(&self) -> &'a Dictionary {
        &self.resources.dictionary
    }

    pub fn lexicon(&self) -> &'a Lexicon {
        self.resources.lexicon(self.tagged.knowledge)
    }

    pub fn readings(&self) -> &[TaggedWord] {
        &self.readings
    }

    /// The tagger's choice comes first.
    pub fn readings_at(&self, position: usize) -> &[TaggedWord] {
        &self.readings[self.starts[position]..self.starts[position + 1]]
    }

    /// The word at `position` under the tagger's choice, if the piece has one there.
    pub fn word_at(&self, position: i64) -> Option<&Phrase> {
        let position = usize::try_from(position).ok().filter(|&position| position < self.len())?;
        Some(&self.readings[self.starts[position]].leaf)
    }
}

impl std::ops::Index<TaggedWordId> for Input<'_> {
    type Output = TaggedWord;

    fn index(&self, id: TaggedWordId) -> &TaggedWord {
        &self.readings[id.0 as usize]
    }
}

/// The entries for this tag or for no tag; where none names the tag, all of the word's.
fn word_features(dictionary: &Dictionary, word: Symbol, tag: Tag) -> FeatureStructure {
    let is_listed = dictionary.entries_of(word).any(|entry| entry.tag == Some(tag));
    let fits = |entry: &&Entry| !is_listed || entry.tag.is_none_or(|listed| listed == tag);
    let entries = dictionary.entries_of(word).filter(fits);
    FeatureStructure::from_pairs(entries.flat_map(|entry| entry.features.iter().copied()))
}
