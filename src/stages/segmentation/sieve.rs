//! Finds the few correcting rules, out of hundreds, that could act at a word.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use strum::EnumIter;

use super::correction::Correction;
use super::pattern::Cuts;
use super::rule::{Action, Rule};
use super::scene::{SHAPE, own_attribute};
use crate::rules::{Attribute, Need};
use crate::text::{Span, Symbol};

/// The sieve looks no further than this many words from the one that a match starts at.
pub(super) const REACH: usize = 3;

/// Something about a word that is quick to read, as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumIter)]
pub(super) enum Trait {
    Shape,
    FirstCharacter,
    LastCharacter,
    Tag,
    Standing,
}

impl Trait {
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
            Self::Shape => own_attribute(&sentence.lattice, word, SHAPE),
            Self::Standing => own_attribute(&sentence.lattice, word, SHAPE + 1),
        };
        symbols.first().map(|symbol| symbol.number())
    }

    /// The value that the trait has where an attribute, or a spelling, is `text`.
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
pub(super) struct Requirement {
    pub offset: i32,
    pub looks_at: Trait,
    /// Sorted.
    pub values: Vec<u32>,
}

impl Requirement {
    /// The requirements that follow from the rule's pattern and conditions.
    pub fn all_of(rule: &Rule) -> Vec<Self> {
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
        all.sort_by_key(|requirement| requirement.offset.abs());
        all
    }

    #[inline]
    pub fn is_met(&self, sentence: &Correction<'_>, start: Span) -> bool {
        let word = sentence.division.neighbour(start, self.offset);
        let value = word.and_then(|word| self.looks_at.of(sentence, word));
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
        let traits = match attribute {
            Attribute::Word => vec![(first, Trait::FirstCharacter), (last, Trait::LastCharacter)],
            Attribute::Prefix(_) => vec![(first, Trait::FirstCharacter)],
            Attribute::Suffix(_) => vec![(last, Trait::LastCharacter)],
            Attribute::Pos => vec![(whole, Trait::Tag)],
            Attribute::Own(SHAPE) => vec![(whole, Trait::Shape)],
            Attribute::Own(_) => vec![(whole, Trait::Standing)],
            _ => Vec::new(),
        };
        let requirement = |(offset, looks_at): (Option<i32>, Trait)| {
            let offset = offset.filter(|offset| offset.unsigned_abs() as usize <= REACH)?;
            let values = values.iter().filter_map(|value| looks_at.value_for(value));
            Some(Requirement { offset, looks_at, values: values.sorted().dedup().collect() })
        };
        traits.into_iter().filter_map(requirement).collect()
    }
}

/// One bit for each rule.
type RuleSet = Vec<u64>;

/// The rules that each value of one trait, of one word, lets through.
struct Mesh {
    offset: i32,
    looks_at: Trait,
    passing: FxHashMap<u32, RuleSet>,
    /// The rules that ask nothing of this trait.
    indifferent: RuleSet,
}

pub(super) struct Sieve {
    all: RuleSet,
    meshes: Vec<Mesh>,
}

impl Sieve {
    /// `rules` holds each rule's requirements.
    pub fn new(rules: &[Vec<Requirement>]) -> Self {
        let set_of = |members: &mut dyn Iterator<Item = usize>| {
            let mut set = vec![0; rules.len().div_ceil(64)];
            members.for_each(|rule| set[rule / 64] |= 1 << (rule % 64));
            set
        };
        let mesh = |(offset, looks_at): (i32, Trait)| {
            let asked = |rule: usize| {
                rules[rule]
                    .iter()
                    .find(|asked| (asked.offset, asked.looks_at) == (offset, looks_at))
            };
            let indifferent = set_of(&mut (0..rules.len()).filter(|&rule| asked(rule).is_none()));
            let mut passing: FxHashMap<u32, RuleSet> = FxHashMap::default();
            for rule in 0..rules.len() {
                for &value in asked(rule).iter().flat_map(|asked| &asked.values) {
                    let set = passing.entry(value).or_insert_with(|| indifferent.clone());
                    set[rule / 64] |= 1 << (rule % 64);
                }
            }
            Mesh { offset, looks_at, passing, indifferent }
        };
        let asked = rules.iter().flatten().map(|asked| (asked.offset, asked.looks_at)).unique();
        // Nearby shapes and characters rule out the most, so they come first.
        let asked =
            asked.sorted_by_key(|&(offset, looks_at)| ((2 * offset - 1).abs(), looks_at as u8));
        Self { all: set_of(&mut (0..rules.len())), meshes: asked.map(mesh).collect() }
    }

    /// Visits each of `words` with the index of each rule that could act there.
    pub fn sift(
        &self,
        sentence: &Correction<'_>,
        words: &[Span],
        mut visit: impl FnMut(usize, Span),
    ) {
        let mut left = self.all.clone();
        for (index, &word) in words.iter().enumerate() {
            left.copy_from_slice(&self.all);
            let survives = self.meshes.iter().all(|mesh| {
                let listed =
                    index.checked_add_signed(mesh.offset as isize).and_then(|at| words.get(at));
                let seen =
                    listed.copied().or_else(|| sentence.division.neighbour(word, mesh.offset));
                let value = seen.and_then(|seen| mesh.looks_at.of(sentence, seen));
                let passing = value.and_then(|value| mesh.passing.get(&value));
                let blocks = left.iter_mut().zip(passing.unwrap_or(&mesh.indifferent));
                blocks.fold(0, |any, (left, passing)| {
                    *left &= passing;
                    any | *left
                }) != 0
            });
            for (block, mut bits) in left.iter().copied().enumerate().filter(|_| survives) {
                while bits != 0 {
                    visit(block * 64 + bits.trailing_zeros() as usize, word);
                    bits &= bits - 1;
                }
            }
        }
    }
}
