//! Finds a corrected sentence again after lines have moved, and tells it from others like it.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::text::{Hunk, Original};

/// How many lines on each side of a sentence it is known by.
const NEIGHBOURS: usize = 2;

/// Where a hunk stood in one state of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Location {
    /// How many lines the file had.
    lines: usize,
    /// How many places read as either side of the hunk, and how many of them came before it.
    alike: usize,
    rank: usize,
    /// Hashes of the lines above and below it.
    around: [u32; 2],
    /// Whether another of those places had the same lines around it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    ambiguous: bool,
}

/// A place that reads as one side of a hunk.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub line: u32,
    /// Whether it reads as the hunk would leave it.
    pub is_done: bool,
    around: [u32; 2],
}

pub fn candidates(hunk: &Hunk, file: &Original) -> Vec<Candidate> {
    let places = [(&hunk.before, false), (&hunk.after, true)].map(|(text, is_done)| {
        let length = text.split('\n').count();
        file.places_of(text).into_iter().map(move |line| {
            let start = line as usize - 1;
            let above = hash((0..start).rev().map(|index| file.line(index)));
            let below = hash((start + length..file.line_count()).map(|index| file.line(index)));
            Candidate { line, is_done, around: [above, below] }
        })
    });
    places.into_iter().flatten().sorted_by_key(|candidate| candidate.line).collect()
}

fn hash<'a>(lines: impl Iterator<Item = &'a str>) -> u32 {
    let mut hasher = Xxh3::new();
    for line in lines.filter(|line| !line.trim().is_empty()).take(NEIGHBOURS) {
        hasher.update(line.as_bytes());
        hasher.update(b"\n");
    }
    hasher.digest() as u32
}

impl Location {
    /// That of a `hunk` which stands at its line in `file`.
    pub fn of(hunk: &Hunk, file: &Original) -> Option<Self> {
        let all = candidates(hunk, file);
        let (rank, own) = all.iter().find_position(|it| it.line == hunk.line)?;
        let ambiguous = all.iter().filter(|other| other.around == own.around).count() > 1;
        let (lines, alike) = (file.line_count(), all.len());
        Some(Self { lines, alike, rank, around: own.around, ambiguous })
    }

    /// The one of `all` that stood here, at `line`. Each sign can mislead, so two must agree:
    /// its neighbours, its rank among its like, and its line in a file of the same length.
    pub fn find(&self, line: u32, all: &[Candidate], file: &Original) -> Option<Candidate> {
        let sides = |it: &Candidate| (0..2).filter(|&i| it.around[i] == self.around[i]).count();
        let best = all.iter().map(sides).max()?;
        let signs = |rank: usize, it: &Candidate| {
            let neighbours = sides(it).min(if self.ambiguous { 1 } else { 2 });
            let has_rank = (all.len(), rank) == (self.alike, self.rank);
            let has_line = (file.line_count(), it.line) == (self.lines, line);
            let is_sole = has_rank && self.alike == 1;
            neighbours + usize::from(has_rank) + usize::from(has_line) + usize::from(is_sole)
        };
        let likely = all.iter().enumerate().filter(|(_, it)| sides(it) == best);
        let sure = likely.filter(|&(rank, it)| signs(rank, it) >= 2);
        sure.exactly_one().ok().map(|(_, it)| *it)
    }
}
