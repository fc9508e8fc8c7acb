//! Parsing from frames alone: build the matrix, prune it, search it, and rank the trees.
//!
//! A tree's score starts from what the tags suggest. Each frame then multiplies it by how much more
//! often its word shows the link, governor or pattern than words of its tag do.

use std::hash::Hash;

use itertools::Itertools;

use super::affinity::{Affinities, Affinity};
use super::base::{Counts, Frame, Frames, Link, Pattern, Slot};
use super::matrix::Matrix;
use crate::dependency::model::ranker::{MatrixCell, Ranker};
use crate::dependency::parsing::axioms::Axioms;
use crate::dependency::parsing::search::{Grid, TreeScore, best_by_arcs, climb};
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::{Attachment, ROOT, Side, Tree};
use crate::dependency::rules::decision::Demands;

/// How many of a word's best attachments are tried against the patterns.
const MOVES: usize = 8;
/// A word's frame starts as this many uses that behave like its tag.
const TAG_PRIOR: f32 = 3.0;
/// Added to how often a word was seen, and was expected, under one governor.
const GOVERNOR_PRIOR: f32 = 0.1;
/// The lists of a frame overlap, so each counts for less than independent evidence would.
const GOVERNOR_WEIGHT: f32 = 0.8;
const LINK_WEIGHT: f32 = 0.5;
const PATTERN_WEIGHT: f32 = 0.9;
const TAG_PATTERN_WEIGHT: f32 = 0.15;
/// A link that the matrix lacks is taken only where the others hold no tree.
const UNLISTED_COST: f32 = 20.0;

pub struct FrameParser<'a> {
    pub frames: &'a Frames,
    pub affinities: &'a Affinities,
    pub axioms: Axioms,
    /// Words seen less often back off to their tag in the matrix.
    pub rare: u32,
}

/// A node's frames.
#[derive(Clone, Copy)]
struct Profile<'a> {
    word: Option<&'a Frame>,
    tag: &'a Frame,
}

impl Profile<'_> {
    /// How much likelier the word is than its tag to show `key`.
    fn leaning<K: Hash + Ord>(self, list: impl Fn(&Frame) -> &Counts<K>, key: &K) -> f32 {
        let Some(word) = self.word else { return 1.0 };
        let usual = (list(self.tag).get(key) as f32 + 0.5) / (self.tag.count as f32 + 1.0);
        (list(word).get(key) as f32 / usual + TAG_PRIOR) / (word.count as f32 + TAG_PRIOR)
    }
}

/// One sentence's choices.
struct Ranking<'a> {
    frames: &'a Frames,
    stretch: Stretch<'a>,
    profiles: Vec<Profile<'a>>,
    /// For each word, its best attachments with their scores.
    moves: Vec<Vec<(Attachment, f32)>>,
}

impl Ranking<'_> {
    fn arc_score(&self, word: usize, attachment: Attachment, affinity: Affinity<'_>) -> f32 {
        let Attachment { governor, relation } = attachment;
        let (below, above) = (self.profiles[word], self.profiles[governor]);
        let own = Slot { relation, side: Side::of(governor, word) };
        let filled = Slot { relation, side: own.side.opposite() };
        let by_tags = affinity.of_arc() * affinity.of_relation(relation);
        let by_links = below.leaning(|frame| &frame.attachments, &own);
        let by_slots = above.leaning(|frame| &frame.slots, &filled);
        let by_governors = below.word.zip(above.word).map_or(1.0, |(below, above)| {
            let seen = below.governors.get(&(self.stretch.symbol(governor), relation));
            let everywhere = self.frames.of_any_word().slots.get(&filled).max(1) as f32;
            let by_chance =
                below.attachments.get(&own) as f32 * above.slots.get(&filled) as f32 / everywhere;
            (seen as f32 + GOVERNOR_PRIOR) / (by_chance + GOVERNOR_PRIOR)
        });
        by_tags.ln() + (by_links * by_slots).ln() + GOVERNOR_WEIGHT * by_governors.ln()
    }
}

impl TreeScore for Ranking<'_> {
    fn moves(&self, _: &Tree, word: usize) -> impl Iterator<Item = Attachment> {
        self.moves[word].iter().map(|(attachment, _)| *attachment)
    }

    fn family(&self, tree: &Tree, head: usize) -> f32 {
        let (mut score, mut pattern) = (0.0, Pattern::new());
        for word in tree.dependents(head).iter() {
            let attachment = tree.attachment(word);
            let own = Slot { relation: attachment.relation, side: Side::of(head, word) };
            let link = Link { own, governor_relation: tree.relation(head) };
            let profile = self.profiles[word];
            let refinement = profile.leaning(|frame| &frame.links, &link)
                / profile.leaning(|frame| &frame.attachments, &own);
            let arc = self.moves[word].iter().find(|(listed, _)| *listed == attachment);
            score += arc.map_or(0.0, |(_, score)| *score) + LINK_WEIGHT * refinement.ln();
            pattern.push(Slot { side: own.side.opposite(), ..own });
        }
        let profile = self.profiles[head];
        let by_tag = profile.tag.patterns.get(&pattern) as f32 + 0.5;
        score
            + PATTERN_WEIGHT * profile.leaning(|frame| &frame.patterns, &pattern).ln()
            + TAG_PATTERN_WEIGHT * by_tag.ln()
    }

    fn disturbed(&self, _: &Tree, governor: usize) -> Set {
        Set::of(governor)
    }
}

impl FrameParser<'_> {
    fn profile(&self, stretch: Stretch<'_>, node: usize) -> Profile<'_> {
        let tag = stretch.tag(node);
        let word = self.frames.of_word(stretch.symbol(node), tag).filter(|_| node != ROOT);
        Profile { word, tag: self.frames.of_tag(tag) }
    }

    /// With no moves yet.
    fn ranking<'a>(&'a self, stretch: Stretch<'a>) -> Ranking<'a> {
        let profiles = (0..=stretch.len()).map(|node| self.profile(stretch, node)).collect();
        Ranking { frames: self.frames, stretch, profiles, moves: Vec::new() }
    }

    /// Each attachment of `word` with its score, the best first. A governor that the matrix lacks
    /// is there too, as a last resort.
    fn attachments(
        &self,
        ranking: &Ranking<'_>,
        matrix: &Matrix,
        word: usize,
        demands: &Demands<'_>,
    ) -> Vec<(Attachment, f32)> {
        let mut scored = Vec::new();
        for (governor, cell) in
            matrix.cells.row(word).iter().enumerate().filter(|(node, _)| *node != word)
        {
            let affinity = self.affinities.of(ranking.stretch, word, governor);
            let mut add = |attachment: Attachment, cost: f32| {
                let score = ranking.arc_score(word, attachment, affinity);
                scored.push((attachment, score - cost - demands.penalty(word, attachment)));
            };
            let linked = cell
                .iter()
                .map(|number| Attachment { governor, relation: self.frames.relations()[number] });
            linked.clone().for_each(|attachment| add(attachment, 0.0));
            if linked.clone().all(|attachment| demands.penalty(word, attachment) > 0.0) {
                add(affinity.usual(word, governor, demands), UNLISTED_COST);
            }
        }
        scored.sort_by(|(_, one), (_, other)| other.total_cmp(one));
        scored
    }
}

impl Ranker for FrameParser<'_> {
    fn best_tree(&self, stretch: Stretch<'_>, demands: &Demands<'_>) -> Tree {
        let mut matrix = Matrix::build(self.frames, stretch, self.rare);
        matrix.prune_by_patterns();
        matrix.prune_by_axioms();
        let mut ranking = self.ranking(stretch);
        let scored = stretch.words().map(|word| self.attachments(&ranking, &matrix, word, demands));
        let mut moves = [Vec::new()].into_iter().chain(scored).collect_vec();
        let mut arcs = Grid::filled(stretch.len(), 0.0);
        for word in stretch.words() {
            moves[word]
                .iter()
                .rev()
                .for_each(|(attachment, score)| arcs[(word, attachment.governor)] = *score);
        }
        let mut tree = best_by_arcs(&arcs);
        for word in stretch.words() {
            let governor = tree.attachment(word).governor;
            let chosen =
                moves[word].iter().copied().find(|(listed, _)| listed.governor == governor);
            chosen.into_iter().for_each(|(attachment, _)| tree.attach(word, attachment));
            moves[word] = moves[word].iter().copied().take(MOVES).chain(chosen).dedup().collect();
        }
        ranking.moves = moves;
        climb(&mut tree, self.axioms, &ranking);
        tree
    }

    fn scores(&self, stretch: Stretch<'_>, trees: &[&Tree]) -> Vec<f32> {
        let mut ranking = self.ranking(stretch);
        let score = |tree: &&Tree| {
            let arcs = stretch.words().map(|word| {
                let arc = tree.attachment(word);
                let affinity = self.affinities.of(stretch, word, arc.governor);
                vec![(arc, ranking.arc_score(word, arc, affinity))]
            });
            ranking.moves = [Vec::new()].into_iter().chain(arcs).collect();
            (0..=stretch.len()).map(|head| ranking.family(tree, head)).sum()
        };
        trees.iter().map(score).collect()
    }

    fn survey(&self, stretch: Stretch<'_>, _: &Demands<'_>) -> Vec<MatrixCell> {
        let mut matrix = Matrix::build(self.frames, stretch, self.rare);
        let built = matrix.cells.clone();
        matrix.prune_by_patterns();
        let patterned = matrix.cells.clone();
        matrix.prune_by_axioms();
        let cell = |cell @ (word, governor): (usize, usize)| {
            let stages = [
                (matrix.cells[cell], None),
                (patterned[cell], Some("axioms I and II")),
                (built[cell], Some("not in the governor's patterns")),
            ];
            let (relations, pruned) =
                stages.into_iter().find(|(relations, _)| !relations.is_empty())?;
            let affinity = self.affinities.of(stretch, word, governor);
            let names = relations.iter().map(|number| self.frames.relations()[number]);
            let likeliest = names
                .max_by(|a, b| affinity.of_relation(*a).total_cmp(&affinity.of_relation(*b)))?;
            let more = if relations.len() > 1 {
                format!("+{}", relations.len() - 1)
            } else {
                String::new()
            };
            Some(MatrixCell { word, governor, note: format!("{likeliest}{more}"), pruned })
        };
        itertools::iproduct!(stretch.words(), 0..=stretch.len()).filter_map(cell).collect()
    }
}
