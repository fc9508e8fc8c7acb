//! How often one tag depends on another, by side and distance. The frames refine these figures;
//! by themselves they are the model with nothing hidden.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::corpus::{Sentence, Tag};
use crate::stages::dependency::decision::Demands;
use crate::stages::dependency::ranker::{Prospect, Ranker};
use crate::stages::dependency::search::{Grid, best_by_arcs};
use crate::stages::dependency::stretch::{Stretch, UNSPECIFIED};
use crate::stages::dependency::tree::{Attachment, ROOT, Side, Tree};
use crate::text::Symbol;

const BANDS: usize = 8;

type ByDistance = [u32; BANDS];

fn band(word: usize, governor: usize) -> usize {
    match word.abs_diff(governor) {
        _ if governor == ROOT => 0,
        distance @ ..=4 => distance - 1,
        5..=6 => 4,
        7..=10 => 5,
        11..=20 => 6,
        _ => 7,
    }
}

#[derive(Clone, Debug, Default)]
struct TagPair {
    /// How often two such words stand in one sentence.
    meetings: ByDistance,
    arcs: ByDistance,
    /// The most frequent first.
    relations: Vec<(Symbol, ByDistance)>,
}

#[derive(Debug, Default)]
pub struct Affinities {
    pairs: FxHashMap<(Tag, Tag, Side), TagPair>,
    unseen: TagPair,
}

/// What the tags alone say of one possible arc.
#[derive(Clone, Copy)]
pub struct Affinity<'a> {
    pair: &'a TagPair,
    band: usize,
    to_root: bool,
}

fn key(stretch: Stretch<'_>, word: usize, governor: usize) -> (Tag, Tag, Side) {
    (stretch.tag(word), stretch.tag(governor), Side::of(governor, word))
}

impl Affinities {
    pub fn count<'a>(gold: impl Iterator<Item = &'a Sentence>) -> Self {
        let mut pairs: FxHashMap<_, TagPair> = FxHashMap::default();
        for stretch in gold.flat_map(Stretch::cut) {
            for word in stretch.words() {
                let gold = stretch.gold(word);
                for governor in (0..=stretch.len()).filter(|&governor| governor != word) {
                    let pair = pairs.entry(key(stretch, word, governor)).or_default();
                    pair.add(
                        band(word, governor),
                        (gold.governor == governor).then_some(gold.relation),
                    );
                }
            }
        }
        for pair in pairs.values_mut() {
            pair.relations
                .sort_by_key(|(name, counts)| (Reverse(counts.iter().sum::<u32>()), *name));
        }
        Self { pairs, unseen: TagPair::default() }
    }

    #[inline]
    pub fn of(&self, stretch: Stretch<'_>, word: usize, governor: usize) -> Affinity<'_> {
        let pair = self.pairs.get(&key(stretch, word, governor)).unwrap_or(&self.unseen);
        Affinity { pair, band: band(word, governor), to_root: governor == ROOT }
    }
}

impl TagPair {
    fn add(&mut self, band: usize, relation: Option<Symbol>) {
        self.meetings[band] += 1;
        let Some(relation) = relation else { return };
        self.arcs[band] += 1;
        let known = self.relations.iter().position(|(known, _)| *known == relation);
        let place = known.unwrap_or_else(|| {
            self.relations.push((relation, ByDistance::default()));
            self.relations.len() - 1
        });
        self.relations[place].1[band] += 1;
    }
}

impl Affinity<'_> {
    /// The probability of the arc. Where nothing is known, a nearer governor is likelier.
    pub fn of_arc(self) -> f32 {
        let prior = 0.05 / (self.band + 1).pow(2) as f32;
        (self.pair.arcs[self.band] as f32 + prior) / (self.pair.meetings[self.band] as f32 + 1.0)
    }

    /// The probability that the arc, if it is there, has `relation`.
    pub fn of_relation(self, relation: Symbol) -> f32 {
        let counts = self.pair.relations.iter().find(|(known, _)| *known == relation);
        let counts = counts.map_or(ByDistance::default(), |(_, counts)| *counts);
        let sum = |counts: ByDistance| counts.iter().sum::<u32>() as f32;
        let at_any_distance = (sum(counts) + 0.02) / (sum(self.pair.arcs) + 1.0);
        (counts[self.band] as f32 + at_any_distance) / (self.pair.arcs[self.band] as f32 + 1.0)
    }

    /// The arc's most frequent relation among those that `demands` allow.
    pub fn usual(self, word: usize, governor: usize, demands: &Demands<'_>) -> Attachment {
        let with = |relation| Attachment { governor, relation };
        let bare = demands.arc_penalty(word, governor);
        let allowed = self
            .pair
            .relations
            .iter()
            .filter(|(name, _)| demands.penalty(word, with(*name)) <= bare);
        let best = allowed.min_by_key(|(_, counts)| Reverse(counts[self.band]));
        let fallback = || Symbol::new(if self.to_root { "root" } else { UNSPECIFIED });
        with(best.map_or_else(fallback, |(name, _)| *name))
    }
}

impl Ranker for &Affinities {
    fn best_tree(&self, stretch: Stretch<'_>, demands: &Demands<'_>) -> Tree {
        let mut tree = best_by_arcs(&Grid::from_fn(stretch.len(), |word, governor| {
            self.of(stretch, word, governor).of_arc().ln() - demands.arc_penalty(word, governor)
        }));
        for word in stretch.words() {
            let governor = tree.attachment(word).governor;
            tree.attach(word, self.of(stretch, word, governor).usual(word, governor, demands));
        }
        tree
    }

    fn survey(&self, stretch: Stretch<'_>, _: &Demands<'_>) -> Vec<Prospect> {
        let prospect = |(word, governor): (usize, usize)| {
            let affinity = (word != governor).then(|| self.of(stretch, word, governor))?;
            let note = format!("{:.0}%", 100.0 * affinity.of_arc());
            let is_attested = affinity.pair.arcs[affinity.band] > 0;
            is_attested.then_some(Prospect { word, governor, note, pruned: None })
        };
        itertools::iproduct!(stretch.words(), 0..=stretch.len()).filter_map(prospect).collect()
    }
}
