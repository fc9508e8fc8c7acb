//! Half-open ranges of words or bytes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A half-open range, compact enough to store one per word or firing.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The span of the single item at `index`.
    pub fn at(index: usize) -> Self {
        Self::new(index, index + 1)
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> usize {
        self.range().len()
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// The smallest span that covers both.
    pub fn cover(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Each way of cutting it in two.
    pub fn halves(self) -> impl Iterator<Item = (Self, Self)> {
        (self.start + 1..self.end)
            .map(move |at| (Self { end: at, ..self }, Self { start: at, ..self }))
    }
}
