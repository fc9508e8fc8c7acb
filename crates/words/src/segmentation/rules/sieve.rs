//! What the sieve asks about a word and its neighbours, to find the corrections that may act.

use std::ops::Range;

use itertools::Itertools;
use rulebench_engine::sieve::{Mesh, Sieve};
use rulebench_rules::{Attribute, Need};
use rulebench_text::{Order, Ordered, Span, Symbol};
use strum::EnumIter;

use super::context::Own;
use super::pattern::Cuts;
use super::rule::{Action, SegmentationRule};
use crate::segmentation::running::correction::Correction;

/// The sieve looks no further than this many words from the one that a match starts at.
pub const REACH: usize = 3;

/// Something about a word that is quick to read, as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumIter)]
pub enum Aspect {
    Shape,
    FirstCharacter,
    LastCharacter,
    Tag,
    Standing,
}

impl Aspect {
    #[inline]
    pub fn of(self, sentence: &Correction<'_>, word: Span) -> Option<u32> {
        let symbols = match self {
            Self::FirstCharacter => {
                return Some(sentence.lattice.character(word.start as usize).into());
            }
            Self::LastCharacter => {
                return Some(sentence.lattice.character(word.end as usize - 1).into());
            }
            Self::Tag => sentence.division.tags(word),
            Self::Shape => Own::Shape.of(&sentence.lattice, word),
            Self::Standing => Own::Standing.of(&sentence.lattice, word),
        };
        symbols.first().map(|symbol| symbol.number())
    }

    /// The value that the aspect has where an attribute, or a spelling, is `text`.
    fn value_for(self, text: &str) -> Option<u32> {
        match self {
            Self::FirstCharacter => text.chars().next().map(u32::from),
            Self::LastCharacter => text.chars().next_back().map(u32::from),
            _ => Some(Symbol::new(text).number()),
        }
    }
}

/// What one word near the start of a match must be like for a rule to act.
#[derive(Clone, Debug)]
pub struct Requirement {
    pub offset: i32,
    pub aspect: Aspect,
    /// Sorted.
    pub values: Vec<u32>,
}

impl Requirement {
    /// The requirements that follow from the rule's pattern and conditions.
    pub fn all_of(rule: &SegmentationRule) -> Vec<Self> {
        let joins = if let Action::Join(cuts) = rule.action { cuts } else { Cuts::default() };
        let layout = Layout { joins, pieces: rule.pattern.len() };
        let mut all = Vec::new();
        for (index, piece) in rule.pattern.pieces.iter().enumerate() {
            if !piece.is_variable() {
                let spellings = piece.spellings().collect_vec();
                all.extend(layout.require(index..index + 1, 0, Attribute::Word, &spellings));
            }
        }
        for need in rule.guard.needs().into_iter().chain(rule.condition.needs()) {
            let Need { anchor, offsets, attribute, values } = need;
            if offsets.is_single() {
                let pieces = rule.anchors.pieces[usize::from(anchor.0)].clone();
                let values = values.iter().map(|value| value.as_str()).collect_vec();
                all.extend(layout.require(pieces, offsets.first, attribute, &values));
            }
        }
        all.order_by_key(|requirement| requirement.offset.abs());
        all
    }

    #[inline]
    pub fn is_met(&self, sentence: &Correction<'_>, start: Span) -> bool {
        let word = sentence.division.neighbour(start, self.offset);
        let value = word.and_then(|word| self.aspect.of(sentence, word));
        value.is_some_and(|value| self.values.binary_search(&value).is_ok())
    }
}

/// How a pattern's pieces lie in the current words.
struct Layout {
    joins: Cuts,
    pieces: usize,
}

impl Layout {
    /// What it takes for the word `offset` places from `pieces` to have one of `values`.
    fn require(
        &self,
        pieces: Range<usize>,
        offset: i32,
        attribute: Attribute,
        values: &[&str],
    ) -> Vec<Requirement> {
        let is_edge = |piece: usize| piece == 0 || piece == self.pieces || self.joins.has(piece);
        let first = is_edge(pieces.start).then(|| self.joins.part_index(pieces.start) as i32);
        let last = is_edge(pieces.end).then(|| self.joins.part_index(pieces.end - 1) as i32);
        let (first, last) = match offset {
            0 => (first, last),
            ..0 => (first.map(|word| word + offset), first.map(|word| word + offset)),
            _ => (last.map(|word| word + offset), last.map(|word| word + offset)),
        };
        let whole = first.filter(|_| first == last);
        let aspects = match attribute {
            Attribute::Word => vec![(first, Aspect::FirstCharacter), (last, Aspect::LastCharacter)],
            Attribute::Prefix(_) => vec![(first, Aspect::FirstCharacter)],
            Attribute::Suffix(_) => vec![(last, Aspect::LastCharacter)],
            Attribute::Pos => vec![(whole, Aspect::Tag)],
            Attribute::Own(index) => match Own::from_repr(index) {
                Some(Own::Shape) => vec![(whole, Aspect::Shape)],
                Some(Own::Standing) => vec![(whole, Aspect::Standing)],
                None => Vec::new(),
            },
            _ => Vec::new(),
        };
        let requirement = |(offset, aspect): (Option<i32>, Aspect)| {
            let offset = offset.filter(|offset| offset.unsigned_abs() as usize <= REACH)?;
            let values = values.iter().filter_map(|value| aspect.value_for(value));
            Some(Requirement { offset, aspect, values: values.ordered().dedup().collect() })
        };
        aspects.into_iter().filter_map(requirement).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Question {
    /// From the gap after the first word. Nearby words rule out the most, so they come first.
    distance: u32,
    aspect: Aspect,
    offset: i32,
}

pub struct CorrectionSieve(Sieve<Question>);

impl CorrectionSieve {
    /// `rules` holds each rule's requirements.
    pub fn new(rules: &[Vec<Requirement>]) -> Self {
        Self(Sieve::new(rules.iter().map(|requirements| {
            requirements.iter().map(|&Requirement { offset, aspect, ref values }| {
                let distance = (2 * offset - 1).unsigned_abs();
                (Question { distance, aspect, offset }, &values[..])
            })
        })))
    }

    /// Visits each of `words` with the index of each rule that could act there.
    pub fn sift(
        &self,
        sentence: &Correction<'_>,
        words: &[Span],
        mut visit: impl FnMut(usize, Span),
    ) {
        let mut passed = Vec::new();
        for (index, &word) in words.iter().enumerate() {
            let ask = |Question { aspect, offset, .. }, mesh: &Mesh, passed: &mut [u64]| {
                let listed = index.checked_add_signed(offset as isize).and_then(|at| words.get(at));
                let seen = listed.copied().or_else(|| sentence.division.neighbour(word, offset));
                mesh.pass(seen.and_then(|seen| aspect.of(sentence, seen)).as_slice(), passed)
            };
            self.0.sift(&mut passed, ask, |rule| visit(rule, word));
        }
    }
}
