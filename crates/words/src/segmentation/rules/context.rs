//! What the conditions of a segmentation rule see.

use std::cell::Cell;
use std::sync::LazyLock;

use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_rules::{Anchor, MatchContext};
use rulebench_text::{CharClass, Span, Symbol, word_class};
use strum::{EnumIter, FromRepr, IntoEnumIterator, IntoStaticStr, VariantNames};

use super::pattern::{Anchors, extent};
use crate::segmentation::model::usage::Standing;
use crate::segmentation::running::division::Division;
use crate::segmentation::running::lattice::{Gap, Lattice, Path};

pub const OWN_ATTRIBUTES: &[&str] = Own::VARIANTS;

#[derive(Clone, Copy, FromRepr, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[repr(u8)]
pub enum Own {
    Shape,
    Standing,
}

/// A word's class, and for Han words its length too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Shape {
    Han1,
    Han2,
    Han3,
    /// Four characters or more.
    Han4,
    Digit,
    Numeral,
    Latin,
    Punctuation,
    Mixed,
}

static SHAPES: LazyLock<Vec<Symbol>> =
    LazyLock::new(|| Shape::iter().map(|shape| Symbol::new(shape.into())).collect());
static STANDINGS: LazyLock<Vec<Symbol>> =
    LazyLock::new(|| Standing::iter().map(|standing| Symbol::new(standing.into())).collect());

impl Shape {
    #[inline]
    pub fn of(lattice: &Lattice, word: Span) -> Self {
        let first = lattice.class(word.start as usize);
        let uniform = word.range().all(|position| lattice.class(position) == first);
        match (if uniform { first } else { word_class(lattice.slice(word)) }, word.len()) {
            (CharClass::Han, 1) => Self::Han1,
            (CharClass::Han, 2) => Self::Han2,
            (CharClass::Han, 3) => Self::Han3,
            (CharClass::Han, _) => Self::Han4,
            (CharClass::Digit, _) => Self::Digit,
            (CharClass::Numeral, _) => Self::Numeral,
            (CharClass::Latin, _) => Self::Latin,
            (CharClass::Punctuation, _) => Self::Punctuation,
            (CharClass::Mixed, _) => Self::Mixed,
        }
    }
}

impl Own {
    #[inline]
    pub fn of(self, lattice: &Lattice, word: Span) -> &'static [Symbol] {
        std::slice::from_ref(match self {
            Self::Shape => &SHAPES[Shape::of(lattice, word) as usize],
            Self::Standing if word.len() == 1 => {
                &STANDINGS[lattice.standing(word.start as usize) as usize]
            }
            Self::Standing => return &[],
        })
    }
}

/// Where the words around a match end.
#[derive(Clone, Copy)]
pub enum Boundaries<'a> {
    /// Before the model: the likeliest path, as far as earlier selections have left it.
    Likeliest(&'a [Gap]),
    /// After the model: the current choice.
    Chosen(&'a Division),
}

#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub lattice: &'a Lattice,
    pub lexicon: &'a Lexicon,
    pub boundaries: Boundaries<'a>,
}

impl Surroundings<'_> {
    #[inline]
    pub fn is_boundary(&self, gap: usize) -> bool {
        match self.boundaries {
            Boundaries::Chosen(division) => division.is_boundary(gap),
            Boundaries::Likeliest(gaps) => match gaps[gap] {
                Gap::Open => self.lattice.is_boundary(Path::Likeliest, gap),
                decided => decided == Gap::Cut,
            },
        }
    }

    #[inline]
    fn word_before(&self, word: Span) -> Option<Span> {
        let start = (0..word.start).rfind(|&gap| self.is_boundary(gap as usize))?;
        Some(Span { start, end: word.start })
    }

    #[inline]
    fn word_after(&self, word: Span) -> Option<Span> {
        let mut gaps = word.end + 1..=self.lattice.len() as u32;
        Some(Span { start: word.end, end: gaps.find(|&gap| self.is_boundary(gap as usize))? })
    }
}

/// One match of one rule in its context.
pub struct PatternContext<'a> {
    surroundings: Surroundings<'a>,
    anchors: &'a Anchors,
    bounds: &'a [u32],
    /// The last word walked to, so that a scan takes one step for each word.
    reached: Cell<Option<(Anchor, i32, Span)>>,
}

impl<'a> PatternContext<'a> {
    pub fn new(surroundings: Surroundings<'a>, anchors: &'a Anchors, bounds: &'a [u32]) -> Self {
        Self { surroundings, anchors, bounds, reached: Cell::new(None) }
    }
}

impl MatchContext for PatternContext<'_> {
    type Place = Span;

    #[inline]
    fn place(&self, anchor: Anchor, offset: i32) -> Option<Span> {
        let pieces = self.anchors.pieces.get(usize::from(anchor.0))?;
        let named = extent(&self.bounds[pieces.start..=pieces.end]);
        if offset == 0 {
            return Some(named);
        }
        let on_the_way = self.reached.get().filter(|&(from, distance, _)| {
            from == anchor && distance.signum() == offset.signum() && distance.abs() <= offset.abs()
        });
        let (distance, mut word) = on_the_way.map_or((0, named), |(_, steps, word)| (steps, word));
        for _ in 0..offset.abs_diff(distance) {
            word = match offset {
                ..0 => self.surroundings.word_before(word)?,
                _ => self.surroundings.word_after(word)?,
            };
        }
        self.reached.set(Some((anchor, offset, word)));
        Some(word)
    }

    #[inline]
    fn word(&self, place: Span) -> Symbol {
        let lattice = self.surroundings.lattice;
        lattice.listed(place).or_else(|| Symbol::find(lattice.slice(place))).unwrap_or_default()
    }

    #[inline]
    fn text(&self, place: Span) -> &str {
        self.surroundings.lattice.slice(place)
    }

    /// A string that is not one of the chosen words has the tags that it could have as a word.
    #[inline]
    fn tags(&self, place: Span) -> &[Tag] {
        match self.surroundings.boundaries {
            Boundaries::Chosen(division) if division.has_word(place) => division.tags(place),
            _ => self.surroundings.lexicon.tags(self.surroundings.lattice.entry(place)),
        }
    }

    fn lexicon(&self) -> &Lexicon {
        self.surroundings.lexicon
    }

    fn own_attribute(&self, place: Span, index: u8) -> &[Symbol] {
        Own::from_repr(index).map_or(&[], |own| own.of(self.surroundings.lattice, place))
    }
}
