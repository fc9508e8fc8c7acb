//! Finds a corrected sentence again after lines have moved, and tells it from others like it.

use itertools::Itertools;
use rulebench_corpus::Sentence;
use rulebench_text::{Hunk, Ordered, Original};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

/// How many lines on each side of a sentence it is known by.
const NEIGHBOURS: usize = 2;

/// Where a sentence stood in one state of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Location {
    /// How many lines the file had, or for a patch how many sentences.
    lines: usize,
    /// How many places were like it, and how many of them came before it.
    alike: usize,
    rank: usize,
    /// Hashes of the lines above and below it.
    around: [u32; 2],
    /// Whether another of those places had the same lines around it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    ambiguous: bool,
}

/// A place that could be the sentence: one side of a hunk, or a patch's characters.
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
    places.into_iter().flatten().ordered_by_key(|candidate| candidate.line).collect()
}

/// The sentence at `index`. Its neighbours are known by their characters, which no patch changes.
pub fn sentence_at(index: usize, sentences: &[Sentence]) -> Candidate {
    let characters = |it: &Sentence| it.words.text().replace(char::is_whitespace, "");
    let above = hash(sentences[..index].iter().rev().map(characters));
    let below = hash(sentences[index + 1..].iter().map(characters));
    Candidate { line: sentences[index].origin.line, is_done: false, around: [above, below] }
}

fn hash(lines: impl Iterator<Item = impl AsRef<str>>) -> u32 {
    let mut hasher = Xxh3::new();
    for line in lines.filter(|line| !line.as_ref().trim().is_empty()).take(NEIGHBOURS) {
        hasher.update(line.as_ref().as_bytes());
        hasher.update(b"\n");
    }
    hasher.digest() as u32
}

impl Location {
    /// That of the one of `all` at `line`, in a file of so many `lines`.
    pub fn of(line: u32, all: &[Candidate], lines: usize) -> Option<Self> {
        let (rank, own) = all.iter().find_position(|it| it.line == line)?;
        let ambiguous = all.iter().filter(|other| other.around == own.around).count() > 1;
        Some(Self { lines, alike: all.len(), rank, around: own.around, ambiguous })
    }

    /// Which of `all` stood here, at `line`. Each sign can mislead, so two must agree:
    /// its neighbours, its rank among its like, and its line in a file of the same length.
    pub fn find(&self, line: u32, all: &[Candidate], lines: usize) -> Option<usize> {
        let sides = |it: &Candidate| (0..2).filter(|&i| it.around[i] == self.around[i]).count();
        let best = all.iter().map(sides).max()?;
        let signs = |rank: usize, it: &Candidate| {
            let neighbours = sides(it).min(if self.ambiguous { 1 } else { 2 });
            let has_rank = (all.len(), rank) == (self.alike, self.rank);
            let has_line = (lines, it.line) == (self.lines, line);
            let is_sole = has_rank && self.alike == 1;
            neighbours + usize::from(has_rank) + usize::from(has_line) + usize::from(is_sole)
        };
        let likely = all.iter().enumerate().filter(|(_, it)| sides(it) == best);
        let sure = likely.filter(|&(rank, it)| signs(rank, it) >= 2);
        sure.exactly_one().ok().map(|(rank, _)| rank)
    }
}
