//! Counts that add up over sentences into the usual measures.

use std::iter::Sum;
use std::ops::Add;

/// `part / whole`, or 0 where there is nothing to divide by.
pub fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// How many of a stage's answers (words, tags, phrases, arcs) agree with the gold's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub right: u64,
    pub given: u64,
    pub expected: u64,
}

impl Tally {
    /// For stages that give exactly one answer for each of the gold's.
    pub fn out_of(right: usize, total: usize) -> Self {
        Self { right: right as u64, given: total as u64, expected: total as u64 }
    }

    pub fn precision(self) -> f64 {
        ratio(self.right as f64, self.given as f64)
    }

    pub fn recall(self) -> f64 {
        ratio(self.right as f64, self.expected as f64)
    }

    /// The harmonic mean of precision and recall: plain accuracy where the two are equal.
    pub fn f1(self) -> f64 {
        ratio(2.0 * self.right as f64, (self.given + self.expected) as f64)
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            right: self.right + other.right,
            given: self.given + other.given,
            expected: self.expected + other.expected,
        }
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), Add::add)
    }
}

/// How many analyses a stage leaves, and how well it ranks the right one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ranking {
    items: u64,
    analyses: f64,
    found: u64,
    reciprocal_ranks: f64,
    selection: f64,
}

impl Ranking {
    /// One item with `candidates` analyses. The right one's `place` counts from 0.
    pub fn of(candidates: usize, place: Option<usize>) -> Self {
        let analyses = candidates as f64;
        let selection = place.map_or(1.0, |place| ratio(place as f64 + 1.0, analyses));
        let reciprocal_ranks = place.map_or(0.0, |place| 1.0 / (place as f64 + 1.0));
        Self { items: 1, analyses, found: place.is_some().into(), reciprocal_ranks, selection }
    }

    /// The share of items whose right analysis is among those left.
    pub fn recall(self) -> f64 {
        ratio(self.found as f64, self.items as f64)
    }

    /// The mean of one over the right analysis's rank, which is 0 where it is missing.
    pub fn mean_reciprocal_rank(self) -> f64 {
        ratio(self.reciprocal_ranks, self.items as f64)
    }

    /// The mean number of analyses left.
    pub fn ambiguity_rate(self) -> f64 {
        ratio(self.analyses, self.items as f64)
    }

    /// The mean of the right analysis's rank over the number of candidates; lower is better.
    /// A missing one counts as the last, so a single answer scores the same, right or wrong.
    pub fn selection_power(self) -> f64 {
        ratio(self.selection, self.items as f64)
    }
}

impl Sum for Ranking {
    fn sum<I: Iterator<Item = Self>>(rankings: I) -> Self {
        rankings.fold(Self::default(), |total, next| Self {
            items: total.items + next.items,
            analyses: total.analyses + next.analyses,
            found: total.found + next.found,
            reciprocal_ranks: total.reciprocal_ranks + next.reciprocal_ranks,
            selection: total.selection + next.selection,
        })
    }
}
