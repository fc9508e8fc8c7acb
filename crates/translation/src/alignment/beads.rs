//! Groups the sentences within a band into beads, by their words and their lengths.

use std::ops::{Range, RangeInclusive};

use itertools::Itertools;

use super::vocabulary::Stem;

/// The chance that a translation holds one of a word's equivalents.
const CARRIED_OVER: f32 = 0.5;
/// How many source and target sentences a bead can have, and the log odds of each shape.
const SHAPES: [(usize, usize, f32); 5] =
    [(1, 1, 0.0), (1, 0, -2.5), (0, 1, -2.5), (2, 1, -4.0), (1, 2, -4.0)];
/// The spread of the log ratio of lengths between sentences that have nothing to do with each other.
const CHANCE_SPREAD: f32 = 0.8;

/// Which of a sentence's facts have an equivalent in the other sentence, one bit each.
type Found = u128;

/// Sentences that translate each other. One side is empty for a sentence with no translation.
#[derive(Clone, Debug, PartialEq)]
pub struct Bead {
    pub source: Range<usize>,
    pub target: Range<usize>,
    /// The log odds that the two sides translate each other.
    pub score: f32,
}

/// A sentence as the search sees it.
pub(super) struct Outline {
    /// Its stems that have equivalents, each with the share of the other text's words that are one.
    pub facts: Vec<(Stem, f32)>,
    pub words: f32,
    /// In units that are alike for both texts.
    pub length: f32,
}

impl Outline {
    pub(super) const MOST_FACTS: usize = Found::BITS as usize;

    /// The log odds from finding just the equivalents in `found` among so many `words`.
    fn evidence(&self, found: Found, words: f32) -> f32 {
        let missing = self.facts.len() - found.count_ones() as usize;
        let places = std::iter::successors(Some(found), |&rest| Some(rest & rest.wrapping_sub(1)));
        let odds = places.take_while(|&rest| rest != 0).map(|rest| {
            let expected = self.facts[rest.trailing_zeros() as usize].1 * words;
            (CARRIED_OVER * (1.0 + expected) / expected + 1.0 - CARRIED_OVER).ln()
        });
        odds.sum::<f32>() + missing as f32 * (1.0 - CARRIED_OVER).ln()
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    total: f64,
    /// The last bead's place in [`SHAPES`], and its score.
    shape: u8,
    score: f32,
}

pub(super) struct Search<'a> {
    pub source: &'a [Outline],
    pub target: &'a [Outline],
    /// By source stem.
    pub equivalents: &'a [Vec<Stem>],
    pub target_stems: usize,
    pub band: &'a [RangeInclusive<usize>],
}

/// What one source sentence shares with each target sentence in its reach.
#[derive(Default)]
struct Comparisons {
    first: usize,
    found: Vec<(Found, Found)>,
}

impl Comparisons {
    fn with(&self, target: usize) -> (Found, Found) {
        let place = target.checked_sub(self.first);
        place.and_then(|place| self.found.get(place)).copied().unwrap_or_default()
    }
}

impl Search<'_> {
    pub(super) fn run(&self) -> Vec<Bead> {
        let mut cells: Vec<Vec<Cell>> = Vec::with_capacity(self.band.len());
        let mut marks = vec![0; self.target_stems];
        let mut recent = [Comparisons::default(), Comparisons::default()];
        for (row, columns) in self.band.iter().enumerate() {
            if row > 0 {
                recent.swap(0, 1);
                recent[1] = self.compare(row, &mut marks);
            }
            cells.push(Vec::with_capacity(columns.clone().count()));
            for column in columns.clone() {
                let cell = self.best_bead(&cells, row, column, &recent);
                cells[row].push(cell);
            }
        }
        let mut beads = Vec::new();
        let (mut row, mut column) = (self.source.len(), self.target.len());
        while let Some(cell) = self.cell(&cells, row, column).filter(|_| row + column > 0) {
            let (sources, targets, _) = SHAPES[usize::from(cell.shape)];
            beads.push(Bead {
                source: row - sources..row,
                target: column - targets..column,
                score: cell.score,
            });
            (row, column) = (row - sources, column - targets);
        }
        beads.reverse();
        beads
    }

    fn cell(&self, cells: &[Vec<Cell>], row: usize, column: usize) -> Option<Cell> {
        cells[row].get(column.checked_sub(*self.band[row].start())?).copied()
    }

    /// Compares the source sentence that ends at `row`. `marks` is all zero before and after.
    fn compare(&self, row: usize, marks: &mut [Found]) -> Comparisons {
        let facts = self.source[row - 1].facts.iter().enumerate();
        let sought = facts.flat_map(|(place, &(stem, _))| {
            self.equivalents[stem as usize].iter().map(move |&target| (target as usize, place))
        });
        sought.clone().for_each(|(target, place)| marks[target] |= 1 << place);
        let first = self.band[row].start().saturating_sub(2);
        let shared = |sentence: &Outline| {
            let hits = sentence.facts.iter().map(|&(stem, _)| marks[stem as usize]).enumerate();
            hits.fold((0, 0), |(source, target), (place, hit)| {
                (source | hit, target | Found::from(hit != 0) << place)
            })
        };
        let found = self.target[first..*self.band[row].end()].iter().map(shared).collect_vec();
        sought.for_each(|(target, _)| marks[target] = 0);
        Comparisons { first, found }
    }

    fn best_bead(
        &self,
        cells: &[Vec<Cell>],
        row: usize,
        column: usize,
        recent: &[Comparisons; 2],
    ) -> Cell {
        let options = SHAPES.iter().zip(0..).filter_map(|(&(sources, targets, odds), shape)| {
            let (top, left) = (row.checked_sub(sources)?, column.checked_sub(targets)?);
            let before = self.cell(cells, top, left)?;
            let score = self.score(top..row, left..column, &recent[2 - sources..]);
            Some(Cell { total: before.total + f64::from(odds + score), shape, score })
        });
        let unreachable = if row + column == 0 { 0.0 } else { f64::NEG_INFINITY };
        let best = options.min_by(|a, b| b.total.total_cmp(&a.total));
        best.unwrap_or(Cell { total: unreachable, shape: 1, score: 0.0 })
    }

    /// `compared` has an item for each of the `sources`.
    fn score(&self, sources: Range<usize>, targets: Range<usize>, compared: &[Comparisons]) -> f32 {
        if sources.is_empty() || targets.is_empty() {
            return 0.0;
        }
        let (source, target) = (&self.source[sources], &self.target[targets.clone()]);
        let sum = |side: &[Outline], part: fn(&Outline) -> f32| side.iter().map(part).sum::<f32>();
        let forward = source.iter().zip(compared).map(|(sentence, compared)| {
            let found = targets.clone().fold(0, |found, other| found | compared.with(other).0);
            sentence.evidence(found, sum(target, |each| each.words))
        });
        let backward = target.iter().zip(targets.clone()).map(|(sentence, index)| {
            let found = compared.iter().fold(0, |found, compared| found | compared.with(index).1);
            sentence.evidence(found, sum(source, |each| each.words))
        });
        let lengths = [source, target].map(|side| sum(side, |each| each.length));
        forward.chain(backward).sum::<f32>() / 2.0 + length_evidence(lengths)
    }
}

/// The log odds from two lengths in words. Short sentences vary more, and some vary wildly.
fn length_evidence([source, target]: [f32; 2]) -> f32 {
    let difference = ((source + 1.0) / (target + 1.0)).ln();
    let spread = 0.15 + 0.4 / (1.0 + (source + target) / 2.0).sqrt();
    let density = |spread: f32| (-0.5 * (difference / spread).powi(2)).exp() / spread;
    (0.98 * density(spread) / density(CHANCE_SPREAD).max(f32::MIN_POSITIVE) + 0.02).ln()
}
