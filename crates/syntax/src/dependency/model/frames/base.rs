//! What the treebank says of each word and each tag. It keeps counts, and no sentences.

use std::cmp::Reverse;
use std::hash::Hash;

use itertools::Itertools;
use rulebench_corpus::{Sentence, Tag};
use rulebench_engine::stats::commonest_first;
use rulebench_text::Symbol;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::Side;

/// A relation, and the side on which its other word lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    pub relation: Symbol,
    pub side: Side,
}

/// A word's own relation and side, with its governor's relation, which is empty for the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    pub own: Slot,
    pub governor_relation: Symbol,
}

/// A word's dependents, from left to right.
pub type Pattern = SmallVec<[Slot; 4]>;

/// One use of a word in the treebank.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// `None` if the word governs the sentence.
    pub governor: Option<Symbol>,
    pub link: Link,
    pub pattern: Pattern,
}

impl Occurrence {
    /// One for each word of `sentence`.
    pub fn all(sentence: &Sentence) -> Vec<Self> {
        let arcs = &sentence.dependencies;
        let governor = |word: usize| {
            arcs[word].governor.map(|index| index as usize).filter(|&index| index < arcs.len())
        };
        let occurrence = |word: usize| {
            let side = governor(word).map_or(Side::Left, |governor| Side::of(governor, word));
            Self {
                governor: governor(word).map(|governor| sentence.words.symbols()[governor]),
                link: Link {
                    own: Slot { relation: arcs[word].relation, side },
                    governor_relation: governor(word).map_or(Symbol::EMPTY, |it| arcs[it].relation),
                },
                pattern: Pattern::new(),
            }
        };
        let mut all = (0..arcs.len()).map(occurrence).collect_vec();
        for (word, arc) in arcs.iter().enumerate() {
            if let Some(governor) = governor(word) {
                let side = Side::of(word, governor);
                all[governor].pattern.push(Slot { relation: arc.relation, side });
            }
        }
        all
    }
}

/// Frequencies. Their order differs between runs, so nothing may depend on it.
#[derive(Clone, Debug)]
pub struct Counts<K>(FxHashMap<K, u32>);

impl<K> Default for Counts<K> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Hash + Ord> Counts<K> {
    fn add(&mut self, key: K) {
        *self.0.entry(key).or_default() += 1;
    }

    #[inline]
    pub fn get(&self, key: &K) -> u32 {
        self.0.get(key).copied().unwrap_or(0)
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.keys()
    }

    /// The most frequent key that is `wanted`, with its count.
    pub fn commonest(&self, wanted: impl Fn(&K) -> bool) -> Option<(&K, u32)> {
        let entries =
            self.0.iter().filter(|(key, _)| wanted(key)).map(|(key, &count)| (key, count));
        entries.min_by_key(|&(key, count)| (Reverse(count), key))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub count: u32,
    /// How often the word governs the sentence.
    pub governs: u32,
    /// By governing word and relation. Tags have none.
    pub governors: Counts<(Symbol, Symbol)>,
    pub links: Counts<Link>,
    pub patterns: Counts<Pattern>,
    /// The links summed over the governor's relation.
    pub attachments: Counts<Slot>,
    /// The patterns summed over each of their slots.
    pub slots: Counts<Slot>,
}

impl Frame {
    fn add(&mut self, occurrence: &Occurrence) {
        self.count += 1;
        self.governs += u32::from(occurrence.governor.is_none());
        self.links.add(occurrence.link);
        self.attachments.add(occurrence.link.own);
        self.patterns.add(occurrence.pattern.clone());
        occurrence.pattern.iter().for_each(|&slot| self.slots.add(slot));
    }
}

#[derive(Debug, Default)]
pub struct Frames {
    words: FxHashMap<(Symbol, Tag), Frame>,
    tags: FxHashMap<Tag, Frame>,
    /// All words together, for a tag that the treebank lacks.
    any: Frame,
    /// The most frequent first, and no more than a [`Set`] holds.
    relations: Vec<Symbol>,
    numbers: FxHashMap<Symbol, usize>,
}

impl Frames {
    pub fn count<'a>(gold: impl Iterator<Item = &'a Sentence>) -> Self {
        let mut frames = Self::default();
        let mut relations: FxHashMap<Symbol, u32> = FxHashMap::default();
        for sentence in gold {
            let words = sentence.words.symbols().iter().zip(&sentence.tags);
            for ((&word, &tag), occurrence) in words.zip(Occurrence::all(sentence)) {
                let relation = occurrence.link.own.relation;
                let frame = frames.words.entry((word, tag)).or_default();
                frame.add(&occurrence);
                frame.governors.add((occurrence.governor.unwrap_or_default(), relation));
                frames.tags.entry(tag).or_default().add(&occurrence);
                frames.any.add(&occurrence);
                *relations.entry(relation).or_default() += 1;
            }
        }
        let ranked = commonest_first(relations);
        frames.relations = ranked.map(|(name, _)| name).take(Set::CAPACITY).collect();
        frames.numbers = frames.relations.iter().copied().zip(0..).collect();
        frames
    }

    #[inline]
    pub fn of_word(&self, word: Symbol, tag: Tag) -> Option<&Frame> {
        self.words.get(&(word, tag))
    }

    #[inline]
    pub fn of_tag(&self, tag: Tag) -> &Frame {
        self.tags.get(&tag).unwrap_or(&self.any)
    }

    pub fn of_any_word(&self) -> &Frame {
        &self.any
    }

    /// The tag that most often governs the sentence: the language's verb, whatever it is called.
    pub fn predicate_tag(&self) -> Tag {
        let best = self.tags.iter().max_by_key(|&(&tag, frame)| (frame.governs, tag));
        best.map(|(&tag, _)| tag).unwrap_or_default()
    }

    pub fn relations(&self) -> &[Symbol] {
        &self.relations
    }

    /// The relation's place in [`Frames::relations`].
    #[inline]
    pub fn number(&self, relation: Symbol) -> Option<usize> {
        self.numbers.get(&relation).copied()
    }
}
