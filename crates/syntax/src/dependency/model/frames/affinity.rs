//! How often one tag depends on another, by side and distance. The frames refine these figures;
//! by themselves they are the model with nothing hidden.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_corpus::{Dependency, Sentence, Tag};
use rulebench_engine::stats::commonest_first;
use rulebench_text::{Order, Symbol, is_punctuation};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dependency::model::ranker::{MatrixCell, Ranker};
use crate::dependency::parsing::search::{Grid, best_by_arcs};
use crate::dependency::parsing::stretch::{Stretch, unspecified};
use crate::dependency::parsing::tree::{Attachment, ROOT, Side, Tree};
use crate::dependency::rules::decision::Demands;

/// This many of the commonest words are counted apart from their tags.
const FREQUENT_WORDS: usize = 500;
/// On less evidence, such a word's figures give way to its tag's.
const LEAST_MEETINGS: f32 = 6.0;

/// How far a governor is, in one of [`Reach::COUNT`] classes: by distance, by the words of its own
/// tag that are nearer, and by whether punctuation comes between.
#[derive(Clone, Copy, Debug)]
struct Reach(usize);

impl Reach {
    const COUNT: usize = 30;

    fn of(stretch: Stretch<'_>, word: usize, governor: usize, punctuation: Tag) -> Self {
        let count = |tags: &[Tag], tag: Tag| tags.iter().filter(|&&it| it == tag).take(2).count();
        if governor == ROOT {
            let sides = [1..word, word + 1..stretch.len() + 1];
            let [before, after] = sides.map(|side| count(stretch.tags(side), stretch.tag(word)));
            return Self(3 * before + after);
        }
        let between = stretch.tags(word.min(governor) + 1..word.max(governor));
        let distance = (between.len() + 1).next_power_of_two().ilog2().min(4) as usize;
        let rivals = count(between, stretch.tag(governor));
        Self(6 * distance + 2 * rivals + usize::from(between.contains(&punctuation)))
    }
}

#[derive(Clone, Debug, Default)]
struct Frequency {
    total: u32,
    by_reach: [u32; Reach::COUNT],
}

impl Frequency {
    fn add(&mut self, reach: Reach) {
        self.total += 1;
        self.by_reach[reach.0] += 1;
    }

    fn at(&self, reach: Reach) -> f32 {
        self.by_reach[reach.0] as f32
    }
}

#[derive(Clone, Debug, Default)]
struct TagPair {
    /// How often two such words stand in one sentence.
    meetings: Frequency,
    arcs: Frequency,
    /// The most frequent first.
    relations: Vec<(Symbol, Frequency)>,
}

#[derive(Debug)]
pub struct Affinities {
    pairs: FxHashMap<Key, TagPair>,
    frequent: FxHashSet<Symbol>,
    unseen: TagPair,
    /// The usual tag of punctuation marks.
    punctuation: Tag,
}

/// What the tags alone say of one possible arc.
#[derive(Clone, Copy)]
pub struct Affinity<'a> {
    pair: &'a TagPair,
    reach: Reach,
}

/// The dependent and the governor, each as a tag with a frequent word or with none, and the side.
type Key = ([(Tag, Symbol); 2], Side);

impl Affinities {
    pub fn count<'a>(gold: impl Iterator<Item = &'a Sentence> + Clone) -> Self {
        let tagged =
            gold.clone().flat_map(|sentence| sentence.words.symbols().iter().zip(&sentence.tags));
        let marks = tagged.clone().filter(|(word, _)| is_punctuation(word.as_str()));
        let usual =
            marks.counts_by(|(_, &tag)| tag).into_iter().max_by_key(|&(tag, count)| (count, tag));
        let words = tagged.counts_by(|(&word, _)| word);
        let ranked = commonest_first(words);
        let mut affinities = Self {
            pairs: FxHashMap::default(),
            frequent: ranked.take(FREQUENT_WORDS).map(|(word, _)| word).collect(),
            unseen: TagPair::default(),
            punctuation: usual.map(|(tag, _)| tag).unwrap_or_default(),
        };
        for sentence in gold {
            Stretch::cut(sentence)
                .for_each(|stretch| affinities.add(stretch, &sentence.dependencies));
        }
        for pair in affinities.pairs.values_mut() {
            pair.relations.order_by_key(|(name, frequency)| (Reverse(frequency.total), *name));
        }
        affinities
    }

    fn add(&mut self, stretch: Stretch<'_>, arcs: &[Dependency]) {
        for word in stretch.words() {
            let gold = stretch.attachment(arcs, word);
            for governor in (0..=stretch.len()).filter(|&governor| governor != word) {
                let reach = Reach::of(stretch, word, governor, self.punctuation);
                let relation = (gold.governor == governor).then_some(gold.relation);
                for key in self.keys(stretch, word, governor) {
                    self.pairs.entry(key).or_default().add(reach, relation);
                }
            }
        }
    }

    /// The narrower key first, if one of the words is frequent, and then that of the tags.
    #[inline]
    fn keys(
        &self,
        stretch: Stretch<'_>,
        word: usize,
        governor: usize,
    ) -> impl Iterator<Item = Key> + use<> {
        let name = |node| Some(stretch.symbol(node)).filter(|word| self.frequent.contains(word));
        let narrow =
            [word, governor].map(|node| (stretch.tag(node), name(node).unwrap_or_default()));
        let broad = narrow.map(|(tag, _)| (tag, Symbol::EMPTY));
        let side = Side::of(governor, word);
        [(narrow, side), (broad, side)].into_iter().skip(usize::from(narrow == broad))
    }

    #[inline]
    pub fn of(&self, stretch: Stretch<'_>, word: usize, governor: usize) -> Affinity<'_> {
        let reach = Reach::of(stretch, word, governor, self.punctuation);
        let pairs = self.keys(stretch, word, governor).filter_map(|key| self.pairs.get(&key));
        let pair = pairs.find_or_last(|pair| pair.meetings.at(reach) >= LEAST_MEETINGS);
        Affinity { pair: pair.unwrap_or(&self.unseen), reach }
    }
}

impl TagPair {
    fn add(&mut self, reach: Reach, relation: Option<Symbol>) {
        self.meetings.add(reach);
        let Some(relation) = relation else { return };
        self.arcs.add(reach);
        let known = self.relations.iter().position(|(known, _)| *known == relation);
        let place = known.unwrap_or_else(|| {
            self.relations.push((relation, Frequency::default()));
            self.relations.len() - 1
        });
        self.relations[place].1.add(reach);
    }
}

impl Affinity<'_> {
    /// The probability of the arc. Where nothing is known, a nearer governor is likelier.
    pub fn of_arc(self) -> f32 {
        let TagPair { meetings, arcs, .. } = self.pair;
        let at_any_reach = (arcs.total as f32 + 0.01) / (meetings.total as f32 + 1.0);
        let prior = at_any_reach / (1 + self.reach.0) as f32;
        (arcs.at(self.reach) + prior) / (meetings.at(self.reach) + 1.0)
    }

    /// The probability that the arc, if it is there, has `relation`.
    pub fn of_relation(self, relation: Symbol) -> f32 {
        let seen = self.pair.relations.iter().find(|(known, _)| *known == relation);
        let (total, here) = seen.map_or((0, 0.0), |(_, seen)| (seen.total, seen.at(self.reach)));
        let at_any_reach = (total as f32 + 0.02) / (self.pair.arcs.total as f32 + 1.0);
        (here + at_any_reach) / (self.pair.arcs.at(self.reach) + 1.0)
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
        let best = allowed.min_by_key(|(_, seen)| Reverse(seen.by_reach[self.reach.0]));
        let fallback = || unspecified(governor);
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

    fn scores(&self, stretch: Stretch<'_>, trees: &[&Tree]) -> Vec<f32> {
        let of_arc = |word: usize, Attachment { governor, relation }| {
            let affinity = self.of(stretch, word, governor);
            (affinity.of_arc() * affinity.of_relation(relation)).ln()
        };
        let score = |tree: &&Tree| tree.words().map(|it| of_arc(it, tree.attachment(it))).sum();
        trees.iter().map(score).collect()
    }

    fn survey(&self, stretch: Stretch<'_>, _: &Demands<'_>) -> Vec<MatrixCell> {
        let cell = |(word, governor): (usize, usize)| {
            let affinity = (word != governor).then(|| self.of(stretch, word, governor))?;
            let note = format!("{:.0}%", 100.0 * affinity.of_arc());
            let is_attested = affinity.pair.arcs.at(affinity.reach) > 0.0;
            is_attested.then_some(MatrixCell { word, governor, note, pruned: None })
        };
        itertools::iproduct!(stretch.words(), 0..=stretch.len()).filter_map(cell).collect()
    }
}
