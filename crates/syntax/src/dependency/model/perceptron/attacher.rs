//! The model of a tree's shape, trained by averaged passive-aggressive updates.

use itertools::Itertools;
use rulebench_engine::stats::perceptron::{Averaging, Weights, shuffled};
use rulebench_text::Symbol;
use serde::{Deserialize, Serialize};

use super::Example;
use super::features::of_part;
use super::tokens::Tokens;
use crate::dependency::parsing::axioms::Axioms;
use crate::dependency::parsing::search::{Part, TreeScore, best_by_parts, climb, family_parts};
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::{Attachment, Tree};

/// Fewer would collide, and more would only miss the processor's cache.
const WEIGHTS_PER_WORD: usize = 20;

#[derive(Debug, Serialize, Deserialize)]
pub struct Attacher(Weights);

/// One search: `bias` gives what is added to the score of the arc from a word to a governor.
pub struct Search<'a, B> {
    pub tokens: &'a Tokens,
    pub candidates: &'a [Set],
    pub axioms: Axioms,
    pub bias: B,
}

struct Weighed<'a, B> {
    search: &'a Search<'a, B>,
    weights: &'a Weights,
}

impl<B: Fn(usize, usize) -> f32> Weighed<'_, B> {
    #[inline(always)]
    fn score(&self, part: Part) -> f32 {
        let mut sum = match part {
            Part::Arc { head, word } => (self.search.bias)(word, head),
            _ => 0.0,
        };
        of_part(self.search.tokens, part, |feature| sum += self.weights.get(feature));
        sum
    }

    fn best_tree(&self) -> Tree {
        let mut tree = best_by_parts(self.search.candidates, |part| self.score(part));
        if self.search.axioms.are_relaxed() {
            climb(&mut tree, self.search.axioms, self);
        }
        tree
    }
}

impl<B: Fn(usize, usize) -> f32> TreeScore for Weighed<'_, B> {
    /// The tree is already the best projective one, so only an arc that is better in itself is
    /// likely to be worth a crossing.
    fn moves(&self, tree: &Tree, word: usize) -> impl Iterator<Item = Attachment> {
        let present = self.score(Part::Arc { head: tree.attachment(word).governor, word });
        let heads = self.search.candidates[word].iter();
        let better = heads.filter(move |&head| self.score(Part::Arc { head, word }) > present);
        better.map(|governor| Attachment { governor, relation: Symbol::EMPTY })
    }

    fn family(&self, tree: &Tree, head: usize) -> f32 {
        let mut sum = 0.0;
        family_parts(tree, head, |part| sum += self.score(part));
        sum
    }

    fn disturbed(&self, tree: &Tree, governor: usize) -> Set {
        tree.lineage(governor).collect()
    }
}

impl Attacher {
    /// Each example comes with its candidates, which include the gold's governors.
    pub fn train(
        examples: &[(&Example, Vec<Set>)],
        words: usize,
        axioms: Axioms,
        passes: usize,
    ) -> Self {
        let mut weights = Averaging::new(words * WEIGHTS_PER_WORD);
        for pass in 0..passes {
            for (Example { tokens, tree: gold }, candidates) in shuffled(examples, pass) {
                // Wrong arcs get a head start, so that the right ones learn to win by a margin.
                let bias = |word, head| f32::from(gold.governor(word) != Some(head));
                let search = Search { tokens, candidates, axioms, bias };
                let found = Weighed { search: &search, weights: &weights.current }.best_tree();
                correct(&mut weights, tokens, gold, &found);
                weights.step();
            }
        }
        Self(weights.mean())
    }

    pub fn best_tree(&self, search: &Search<'_, impl Fn(usize, usize) -> f32>) -> Tree {
        Weighed { search, weights: &self.0 }.best_tree()
    }

    pub fn score(&self, tokens: &Tokens, tree: &Tree) -> f32 {
        let mut sum = 0.0;
        for head in 0..=tokens.len() {
            family_parts(tree, head, |part| of_part(tokens, part, |it| sum += self.0.get(it)));
        }
        sum
    }
}

/// Makes the least change by which `gold` beats `found` by as much as `found` has wrong arcs.
fn correct(weights: &mut Averaging, tokens: &Tokens, gold: &Tree, found: &Tree) {
    let errors = gold.words().filter(|&word| gold.governor(word) != found.governor(word)).count();
    if errors == 0 {
        return;
    }
    let mut parts = Vec::new();
    for (tree, sign) in [(gold, 1.0), (found, -1.0)] {
        (0..=tokens.len())
            .for_each(|head| family_parts(tree, head, |part| parts.push((part, sign))));
    }
    let mut features = Vec::new();
    for (part, sign) in net(parts) {
        of_part(tokens, part, |feature| {
            features.push((weights.current.slot(feature) as u32, sign))
        });
    }
    let features = net(features);
    let lead: f32 =
        features.iter().map(|&(slot, count)| count * weights.current.get(slot.into())).sum();
    let norm: f32 = features.iter().map(|(_, count)| count * count).sum();
    let step = ((errors as f32 - lead) / norm.max(1.0)).max(0.0);
    features.into_iter().for_each(|(slot, count)| weights.add(slot as usize, step * count));
}

/// Sums the counts of equal items, and drops those that cancel out.
fn net<T: Copy + Ord>(mut counted: Vec<(T, f32)>) -> Vec<(T, f32)> {
    counted.sort_unstable_by_key(|(item, _)| *item);
    let merge = |one: (T, f32), other: (T, f32)| {
        if one.0 == other.0 { Ok((one.0, one.1 + other.1)) } else { Err((one, other)) }
    };
    counted.into_iter().coalesce(merge).filter(|(_, count)| *count != 0.0).collect()
}
