//! The strings that rules apply at, such as `ABC`, `A性` or `才能`, and the ways to divide them.

use std::ops::{Range, RangeInclusive};

use rulebench_text::{Span, Symbol};

use crate::segmentation::running::lattice::{Bounds, GapSpelling, Lattice};

/// A piece with more spellings than this is not worth searching the text for.
const MOST_TRIGGERS: usize = 32;

/// The characters from the first of `bounds` to the last.
#[inline]
pub fn extent(bounds: &[u32]) -> Span {
    Span { start: bounds[0], end: bounds[bounds.len() - 1] }
}

/// A division of a pattern: the pieces that have a `+` before them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cuts(u32);

impl Cuts {
    pub fn with(self, piece: usize) -> Self {
        Self(self.0 | 1 << piece)
    }

    #[inline]
    pub fn has(self, piece: usize) -> bool {
        self.0 & 1 << piece != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The first piece of the part that `piece` lies in.
    #[inline]
    pub fn part_start(self, piece: usize) -> usize {
        (self.0 & ((2 << piece) - 1)).checked_ilog2().unwrap_or(0) as usize
    }

    /// The number of parts before the one that `piece` lies in.
    pub fn part_index(self, piece: usize) -> usize {
        (self.0 & ((2 << piece) - 1)).count_ones() as usize
    }

    /// The pieces of each part, in a pattern of `length` pieces.
    pub fn parts(self, length: usize) -> impl Iterator<Item = Range<usize>> {
        let ends = (1..=length).filter(move |&end| end == length || self.has(end));
        ends.map(move |end| self.part_start(end - 1)..end)
    }

    /// The gaps that are cut in a match.
    pub fn gaps(self, bounds: &[u32]) -> impl Iterator<Item = usize> {
        let cut = bounds.iter().enumerate().filter(move |&(piece, _)| self.has(piece));
        cut.map(|(_, &gap)| gap as usize)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A capital letter: any string, but the same one wherever the letter recurs.
    Variable(char),
    /// One of these spellings, each with its first character, sorted.
    Literal(Vec<(char, &'static str)>),
}

impl Piece {
    pub fn literal(spellings: impl IntoIterator<Item = Symbol>) -> Self {
        let keyed = |word: Symbol| Some((word.as_str().chars().next()?, word.as_str()));
        let mut spellings: Vec<_> = spellings.into_iter().filter_map(keyed).collect();
        spellings.sort_unstable();
        spellings.dedup();
        Self::Literal(spellings)
    }

    /// What a condition calls the piece; nothing if it has several spellings.
    pub fn name(&self) -> Option<String> {
        match self {
            Self::Variable(letter) => Some(letter.to_string()),
            Self::Literal(spellings) => (spellings.len() == 1).then(|| spellings[0].1.to_owned()),
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Self::Variable(_))
    }

    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        let listed = match self {
            Self::Variable(_) => &[][..],
            Self::Literal(spellings) => spellings,
        };
        listed.iter().map(|&(_, spelling)| spelling)
    }
}

/// What a kind of rule demands of a match, given the `bounds` found so far.
pub trait Frame {
    /// Where the next piece may end, if it is a new variable.
    fn ends(&self, bounds: &[u32]) -> RangeInclusive<usize>;

    /// Whether the latest piece may end where it does.
    fn admits(&self, bounds: &[u32]) -> bool;
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    pub pieces: Vec<Piece>,
}

impl Pattern {
    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// False only if `text` lacks one of the literal pieces.
    pub fn may_occur_in(&self, text: &str) -> bool {
        self.pieces.iter().all(|piece| match piece {
            Piece::Literal(spellings) if spellings.len() <= MOST_TRIGGERS => {
                spellings.iter().any(|(_, spelling)| text.contains(spelling))
            }
            _ => true,
        })
    }

    /// Adds each match that begins at `start` to `found`.
    #[inline]
    pub fn match_at(
        &self,
        lattice: &Lattice,
        start: usize,
        frame: &impl Frame,
        found: &mut Vec<Bounds>,
    ) {
        self.extend(lattice, &mut Bounds::from_elem(start as u32, 1), frame, found);
    }

    /// Recurses once for each piece, and the parser bounds their number.
    fn extend(
        &self,
        lattice: &Lattice,
        bounds: &mut Bounds,
        frame: &impl Frame,
        found: &mut Vec<Bounds>,
    ) {
        let (index, start) = (bounds.len() - 1, bounds[bounds.len() - 1] as usize);
        let Some(piece) = self.pieces.get(index) else {
            return found.push(bounds.clone());
        };
        if start == lattice.len() || index > 0 && lattice.seam(start) == GapSpelling::Space {
            return;
        }
        let mut end_at = |bounds: &mut Bounds, end: usize| {
            bounds.push(end as u32);
            if frame.admits(bounds) {
                self.extend(lattice, bounds, frame, found);
            }
            bounds.pop();
        };
        if let Piece::Literal(spellings) = piece {
            let first = lattice.character(start);
            let from = spellings.partition_point(|&(initial, _)| initial < first);
            let alike = spellings[from..].iter().take_while(|&&(initial, _)| initial == first);
            for end in alike.filter_map(|(_, spelling)| spelled_from(lattice, start, spelling)) {
                end_at(bounds, end);
            }
        } else if let Some(earlier) = self.pieces[..index].iter().position(|other| other == piece) {
            let spelling = lattice.slice(extent(&bounds[earlier..=earlier + 1]));
            if let Some(end) = spelled_from(lattice, start, spelling) {
                end_at(bounds, end);
            }
        } else {
            frame.ends(bounds).rev().for_each(|end| end_at(bounds, end));
        }
    }
}

/// The gap after `spelling`, if the text has it at `start`.
#[inline]
fn spelled_from(lattice: &Lattice, start: usize, spelling: &str) -> Option<usize> {
    spelling.chars().try_fold(start, |position, character| {
        let unbroken = position == start || lattice.seam(position) != GapSpelling::Space;
        (unbroken && position < lattice.len() && lattice.character(position) == character)
            .then_some(position + 1)
    })
}

/// The names that a rule's conditions can start from, the whole match first.
#[derive(Clone, Debug, Default)]
pub struct Anchors {
    pub names: Vec<&'static str>,
    /// The pieces that each name covers.
    pub pieces: Vec<Range<usize>>,
}
