//! Aligns two running texts by sentence.
//!
//! Rare words that translate each other give anchor points, and the best path through them says
//! where to look. Words that keep meeting in the beads found there become anchors too, and the
//! search is repeated until no new ones appear.

use itertools::Itertools;
use rulebench_text::Ordered;
use rustc_hash::FxHashMap;

use super::affinity::Affinities;
use super::anchors::{AnchorPoint, band, best_path};
use super::beads::{Bead, Outline, Search};
use super::vocabulary::{Stem, Vocabulary};

/// The least affinity of an equivalent that is worth looking for.
const LEAST_STRENGTH: f32 = 0.3;
/// A word in more sentences than this says too little of where its translation is.
const RAREST: usize = 8;
/// Two words become anchors if they meet in this many beads, and in this share of their sentences.
const LEAST_COOCCURRENCES: usize = 3;
const LEAST_DICE: f32 = 0.5;
const MOST_ROUNDS: usize = 20;

/// Gathers the sentences of two texts and then equivalents, and pairs the sentences.
#[derive(Debug, Default)]
pub struct SentenceAligner {
    affinities: Affinities,
    source: Text,
    target: Text,
}

#[derive(Debug)]
pub struct SentenceAlignment {
    /// Every sentence of both texts is in one, in order.
    pub beads: Vec<Bead>,
    pub rounds: usize,
    /// How many pairs of words became anchors on the way.
    pub new_anchors: usize,
}

#[derive(Debug, Default)]
struct Text {
    sentences: Vec<Line>,
    /// By stem, the sentences that have it.
    places: Vec<Vec<usize>>,
}

#[derive(Debug)]
struct Line {
    /// Each once.
    stems: Vec<Stem>,
    characters: usize,
}

impl Text {
    fn add(&mut self, words: &[&str], vocabulary: &mut Vocabulary) {
        let stems = words.iter().map(|word| vocabulary.add(word)).unique().collect_vec();
        self.places.resize(vocabulary.len(), Vec::new());
        stems.iter().for_each(|&stem| self.places[stem as usize].push(self.sentences.len()));
        let characters = words.iter().map(|word| word.chars().count()).sum();
        self.sentences.push(Line { stems, characters });
    }

    fn size(&self, part: impl Fn(&Line) -> usize) -> f32 {
        self.sentences.iter().map(part).sum::<usize>().max(1) as f32
    }

    /// `equivalents` are by stem of this text. A mean sentence gets the length `unit`.
    fn outlines(&self, equivalents: &[Vec<Stem>], other: &Self, unit: f32) -> Vec<Outline> {
        let other_size = other.size(|line| line.stems.len());
        let share = |stems: &Vec<Stem>| {
            stems.iter().map(|&stem| other.places[stem as usize].len()).sum::<usize>() as f32
                / other_size
        };
        let shares = equivalents.iter().map(share).collect_vec();
        let scale = unit * self.sentences.len() as f32 / self.size(|line| line.characters);
        let outline = |line: &Line| {
            let facts = line.stems.iter().map(|&stem| (stem, shares[stem as usize]));
            Outline {
                facts: facts.filter(|&(_, share)| share > 0.0).take(Outline::MOST_FACTS).collect(),
                words: line.stems.len() as f32,
                length: line.characters as f32 * scale,
            }
        };
        self.sentences.iter().map(outline).collect()
    }
}

impl SentenceAligner {
    pub fn add_source(&mut self, words: &[&str]) {
        self.source.add(words, &mut self.affinities.source);
    }

    pub fn add_target(&mut self, words: &[&str]) {
        self.target.add(words, &mut self.affinities.target);
    }

    /// As [`super::Aligner::add_equivalent`].
    pub fn add_equivalent(&mut self, source: &str, target: &str) {
        self.affinities.add_equivalent(source, target);
    }

    pub fn align(&self) -> SentenceAlignment {
        let strong =
            self.affinities.strengths().into_iter().filter(|&(_, it)| it >= LEAST_STRENGTH);
        let mut anchors = strong.map(|(pair, _)| pair).ordered().collect_vec();
        let mut alignment = SentenceAlignment { beads: Vec::new(), rounds: 0, new_anchors: 0 };
        loop {
            alignment.beads = self.search(&anchors, &alignment.beads);
            alignment.rounds += 1;
            let new = self.new_anchors(&alignment.beads, &anchors);
            if new.is_empty() || alignment.rounds == MOST_ROUNDS {
                return alignment;
            }
            alignment.new_anchors += new.len();
            anchors = anchors.into_iter().merge(new).collect();
        }
    }

    fn search(&self, anchors: &[(Stem, Stem)], earlier: &[Bead]) -> Vec<Bead> {
        let (sources, targets) = (self.source.sentences.len(), self.target.sentences.len());
        let mut forward = vec![Vec::new(); self.source.places.len()];
        let mut backward = vec![Vec::new(); self.target.places.len()];
        for &(source, target) in anchors {
            forward[source as usize].push(target);
            backward[target as usize].push(source);
        }
        let kept =
            sure(earlier).map(|(source, target)| AnchorPoint { source, target, weight: 0.5 });
        let path = best_path(self.anchor_points(anchors).chain(kept).collect(), targets);
        let unit = self.source.size(|line| line.stems.len()) / sources.max(1) as f32;
        let search = Search {
            source: &self.source.outlines(&forward, &self.target, unit),
            target: &self.target.outlines(&backward, &self.source, unit),
            equivalents: &forward,
            target_stems: backward.len(),
            band: &band(&path, sources, targets),
        };
        search.run()
    }

    fn places(&self, (source, target): (Stem, Stem)) -> (&[usize], &[usize]) {
        (&self.source.places[source as usize], &self.target.places[target as usize])
    }

    fn anchor_points(&self, anchors: &[(Stem, Stem)]) -> impl Iterator<Item = AnchorPoint> {
        let places = anchors.iter().map(|&anchor| self.places(anchor));
        let rare = places.filter(|(sources, targets)| sources.len().max(targets.len()) <= RAREST);
        rare.flat_map(|(sources, targets)| {
            let weight = 1.0 / sources.len().max(targets.len()) as f32;
            let points = sources.iter().cartesian_product(targets);
            points.map(move |(&source, &target)| AnchorPoint { source, target, weight })
        })
    }

    /// In order, like the `known` ones.
    fn new_anchors(&self, beads: &[Bead], known: &[(Stem, Stem)]) -> Vec<(Stem, Stem)> {
        let dice = |pair: (Stem, Stem), cooccurrences: usize| {
            let (sources, targets) = self.places(pair);
            2.0 * cooccurrences as f32 / (sources.len() + targets.len()) as f32
        };
        let could_pass = |&pair: &(Stem, Stem)| {
            let (sources, targets) = self.places(pair);
            let most = sources.len().min(targets.len());
            most >= LEAST_COOCCURRENCES && dice(pair, most) >= LEAST_DICE
        };
        let mut cooccurrences: FxHashMap<(Stem, Stem), usize> = FxHashMap::default();
        for (source, target) in sure(beads) {
            let [sources, targets] =
                [&self.source.sentences[source], &self.target.sentences[target]]
                    .map(|line| line.stems.iter().copied().take(Outline::MOST_FACTS));
            for pair in sources.cartesian_product(targets).filter(could_pass) {
                *cooccurrences.entry(pair).or_default() += 1;
            }
        }
        let passing = cooccurrences.into_iter().filter(|&(pair, count)| {
            count >= LEAST_COOCCURRENCES && dice(pair, count) >= LEAST_DICE
        });
        passing
            .map(|(pair, _)| pair)
            .filter(|pair| known.binary_search(pair).is_err())
            .ordered()
            .collect()
    }
}

/// The sentences that are paired one to one, and more likely than not.
fn sure(beads: &[Bead]) -> impl Iterator<Item = (usize, usize)> {
    let plain = beads.iter().filter(|bead| bead.source.len() == 1 && bead.target.len() == 1);
    plain.filter(|bead| bead.score > 0.0).map(|bead| (bead.source.start, bead.target.start))
}
