//! Word links within sentence pairs.
//!
//! A model in each direction is trained by expectation maximisation, and both count a link only as
//! far as they agree on it. The dictionary enters as counts that are there before any text.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::affinity::Affinities;
use super::hmm::{Jumps, LONGEST, Trellis};
use super::vocabulary::Stem;

const UNORDERED_ROUNDS: usize = 4;
const ORDERED_ROUNDS: usize = 4;
/// How many sightings a dictionary's equivalent is worth.
const DICTIONARY_COUNT: f32 = 2.0;
/// Added to every pair's count, and to every word's, so that a rare word does not claim all others.
const PAIR_SMOOTHING: f32 = 0.001;
const WORD_SMOOTHING: f32 = 2.0;
/// The mean of the two posteriors that makes a link. Under a half, so that one direction that is
/// sure can link several words to one.
const LEAST_POSTERIOR: f32 = 0.4;

/// Two words that translate each other, by their places in their sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct WordLink {
    pub source: u32,
    pub target: u32,
}

/// Gathers sentence pairs and then equivalents, and links their words.
#[derive(Debug, Default)]
pub struct Aligner {
    affinities: Affinities,
    source: Vec<Stem>,
    target: Vec<Stem>,
    pieces: Vec<Piece>,
    pair_count: usize,
}

/// A sentence pair, or a stretch along the diagonal of one that is too long to take whole.
#[derive(Debug)]
struct Piece {
    pair: usize,
    source: Range<usize>,
    target: Range<usize>,
    /// The places of its first words within the pair.
    first: WordLink,
}

impl Aligner {
    pub fn add_pair<'a>(
        &mut self,
        source: impl IntoIterator<Item = &'a str>,
        target: impl IntoIterator<Item = &'a str>,
    ) {
        let (source_start, target_start) = (self.source.len(), self.target.len());
        self.source.extend(source.into_iter().map(|word| self.affinities.source.add(word)));
        self.target.extend(target.into_iter().map(|word| self.affinities.target.add(word)));
        let (sources, targets) =
            (self.source.len() - source_start, self.target.len() - target_start);
        let count = sources.max(targets).div_ceil(LONGEST);
        for index in 0..count {
            let share = |length: usize| length * index / count..length * (index + 1) / count;
            let (source, target) = (share(sources), share(targets));
            if !source.is_empty() && !target.is_empty() {
                self.pieces.push(Piece {
                    pair: self.pair_count,
                    first: WordLink { source: source.start as u32, target: target.start as u32 },
                    source: source_start + source.start..source_start + source.end,
                    target: target_start + target.start..target_start + target.end,
                });
            }
        }
        self.pair_count += 1;
    }

    /// Notes that two words, or phrases with spaces between their words, can translate each other.
    /// It has no effect on words that no pair has had yet.
    pub fn add_equivalent(&mut self, source: &str, target: &str) {
        self.affinities.add_equivalent(source, target);
    }

    /// The links of each pair, in order. Runs on the calling thread alone.
    pub fn links(&self) -> Vec<Vec<WordLink>> {
        let mut training = Training::new(self);
        for round in 0..UNORDERED_ROUNDS + ORDERED_ROUNDS {
            training.round(round >= UNORDERED_ROUNDS, |_, _, _| {});
        }
        let mut links = vec![Vec::new(); self.pair_count];
        training.round(true, |piece, within, posterior| {
            if posterior >= LEAST_POSTERIOR {
                let source = piece.first.source + within.source;
                links[piece.pair]
                    .push(WordLink { source, target: piece.first.target + within.target });
            }
        });
        links
    }
}

/// Two stems that meet in some sentence pair.
#[derive(Clone, Copy)]
struct Cooccurrence {
    source: Stem,
    target: Stem,
    prior: f32,
    count: f32,
    target_given_source: f32,
    source_given_target: f32,
}

/// The model that draws one side's words from the other's.
struct Direction {
    jumps: Jumps,
    trellis: Trellis,
    /// For each stem that is drawn, the probability and the count of its coming from nothing.
    unlinked: Vec<f32>,
    unlinked_counts: Vec<f32>,
}

impl Direction {
    fn new(words: &[Stem], stems: usize) -> Self {
        let mut unlinked_counts = vec![0.0; stems];
        words.iter().for_each(|&stem| unlinked_counts[stem as usize] += 1.0);
        let (jumps, trellis) = (Jumps::new(), Trellis::default());
        Self { jumps, trellis, unlinked: Vec::new(), unlinked_counts }
    }

    fn estimate_unlinked(&mut self) {
        let total = self.unlinked_counts.iter().sum::<f32>() + WORD_SMOOTHING;
        let share = |count: &mut f32| (std::mem::take(count) + 0.1) / total;
        self.unlinked = self.unlinked_counts.iter_mut().map(share).collect();
    }

    fn infer(&mut self, drawn: &[Stem], ordered: bool) {
        for (emission, &stem) in self.trellis.unlinked.iter_mut().zip(drawn) {
            *emission = self.unlinked[stem as usize];
        }
        if ordered {
            self.trellis.infer(&mut self.jumps)
        } else {
            self.trellis.infer_unordered()
        }
        for (posterior, &stem) in self.trellis.unlinked.iter().zip(drawn) {
            self.unlinked_counts[stem as usize] += posterior;
        }
    }
}

struct Training<'a> {
    text: &'a Aligner,
    cooccurrences: Vec<Cooccurrence>,
    /// For each piece, source word and target word in turn, its index in `cooccurrences`.
    cells: Vec<u32>,
    to_target: Direction,
    to_source: Direction,
}

impl<'a> Training<'a> {
    fn new(text: &'a Aligner) -> Self {
        let strengths = text.affinities.strengths();
        let mut places: FxHashMap<(Stem, Stem), u32> = FxHashMap::default();
        let (mut cooccurrences, mut cells) = (Vec::new(), Vec::new());
        for piece in &text.pieces {
            let share = 1.0 / piece.source.len().max(piece.target.len()) as f32;
            for &source in &text.source[piece.source.clone()] {
                for &target in &text.target[piece.target.clone()] {
                    let place = *places.entry((source, target)).or_insert_with(|| {
                        let strength = strengths.get(&(source, target)).copied().unwrap_or(0.0);
                        cooccurrences.push(Cooccurrence {
                            source,
                            target,
                            prior: strength * DICTIONARY_COUNT,
                            count: 0.0,
                            target_given_source: 0.0,
                            source_given_target: 0.0,
                        });
                        cooccurrences.len() as u32 - 1
                    });
                    cooccurrences[place as usize].count += share;
                    cells.push(place);
                }
            }
        }
        let to_target = Direction::new(&text.target, text.affinities.target.len());
        let to_source = Direction::new(&text.source, text.affinities.source.len());
        Self { text, cooccurrences, cells, to_target, to_source }
    }

    /// Turns the last round's counts into probabilities, and clears them.
    fn estimate(&mut self) {
        let mut source_totals = vec![WORD_SMOOTHING; self.text.affinities.source.len()];
        let mut target_totals = vec![WORD_SMOOTHING; self.text.affinities.target.len()];
        for cooccurrence in &self.cooccurrences {
            source_totals[cooccurrence.source as usize] += cooccurrence.count + cooccurrence.prior;
            target_totals[cooccurrence.target as usize] += cooccurrence.count + cooccurrence.prior;
        }
        for cooccurrence in &mut self.cooccurrences {
            let count =
                std::mem::take(&mut cooccurrence.count) + cooccurrence.prior + PAIR_SMOOTHING;
            cooccurrence.target_given_source = count / source_totals[cooccurrence.source as usize];
            cooccurrence.source_given_target = count / target_totals[cooccurrence.target as usize];
        }
        self.to_target.estimate_unlinked();
        self.to_source.estimate_unlinked();
    }

    /// One pass over the text. `observe` is given each possible link with its mean posterior.
    fn round(&mut self, ordered: bool, mut observe: impl FnMut(&Piece, WordLink, f32)) {
        self.estimate();
        let Self { text, cooccurrences, cells, to_target, to_source } = self;
        let mut rest = cells.as_slice();
        for piece in &text.pieces {
            let (sources, targets) = (piece.source.len(), piece.target.len());
            let own;
            (own, rest) = rest.split_at(sources * targets);
            to_target.trellis.reset(sources, targets);
            to_source.trellis.reset(targets, sources);
            for (source, row) in own.chunks(targets).enumerate() {
                for (target, &cell) in row.iter().enumerate() {
                    let cooccurrence = &cooccurrences[cell as usize];
                    to_target.trellis.links[target * sources + source] =
                        cooccurrence.target_given_source;
                    to_source.trellis.links[source * targets + target] =
                        cooccurrence.source_given_target;
                }
            }
            to_target.infer(&text.target[piece.target.clone()], ordered);
            to_source.infer(&text.source[piece.source.clone()], ordered);
            for (source, row) in own.chunks(targets).enumerate() {
                for (target, &cell) in row.iter().enumerate() {
                    let one = to_target.trellis.links[target * sources + source];
                    let other = to_source.trellis.links[source * targets + target];
                    cooccurrences[cell as usize].count += one * other;
                    let link = WordLink { source: source as u32, target: target as u32 };
                    observe(piece, link, (one + other) / 2.0);
                }
            }
        }
        if ordered {
            to_target.jumps.reestimate();
            to_source.jumps.reestimate();
        }
    }
}
