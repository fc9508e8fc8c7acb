//! Chooses the relations of a tree from its leaves upwards, by an averaged perceptron.

use itertools::Itertools;
use rulebench_engine::stats::perceptron::{Atom, Averaging, Features, Weights, combine, shuffled};
use rulebench_text::{Ordered, Symbol};
use serde::{Deserialize, Serialize};

use super::Example;
use super::features::length_band;
use super::tokens::Tokens;
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::{Attachment, ROOT, Side, Tree};
use crate::dependency::rules::decision::Demands;

/// By how much the right relation has to win in training.
const MARGIN: f32 = 20.0;

#[derive(Debug, Serialize, Deserialize)]
pub struct Labeller {
    inventory: Inventory,
    weights: Weights,
}

#[derive(Debug, Serialize, Deserialize)]
struct Inventory {
    relations: Vec<Symbol>,
    /// The numbers of the relations between words, and of those of the sentence's governor.
    by_place: [Vec<usize>; 2],
}

impl Inventory {
    fn new(examples: &[Example], relations: &[Symbol]) -> Self {
        let arcs =
            examples.iter().flat_map(|it| it.tree.words().map(|word| it.tree.attachment(word)));
        let uses = arcs.map(|arc| (arc.relation, arc.governor == ROOT)).unique().collect_vec();
        let by_place = [false, true].map(|at_root| {
            let used = relations.iter().positions(|&name| uses.contains(&(name, at_root)));
            used.collect()
        });
        Self { relations: relations.to_vec(), by_place }
    }

    /// By the relation's number.
    #[inline]
    fn scores(&self, weights: &Weights, features: &[u64]) -> [f32; Weights::ROW] {
        let mut scores = [0.0; Weights::ROW];
        for &feature in features {
            let row = weights.row(feature, self.relations.len());
            scores.iter_mut().zip(row).for_each(|(score, weight)| *score += weight);
        }
        scores
    }

    /// The number of the best relation, with `bias` added to each one's score.
    fn best(
        &self,
        weights: &Weights,
        features: &[u64],
        governor: usize,
        bias: impl Fn(usize) -> f32,
    ) -> Option<usize> {
        let scores = self.scores(weights, features);
        let options = self.by_place[usize::from(governor == ROOT)].iter();
        let scored = options.map(|&number| (number, scores[number] + bias(number)));
        scored.min_by(|(_, one), (_, other)| other.total_cmp(one)).map(|(number, _)| number)
    }
}

impl Labeller {
    pub fn train(examples: &[Example], words: usize, relations: &[Symbol], passes: usize) -> Self {
        let inventory = Inventory::new(examples, relations);
        let mut weights = Averaging::new(words * 8);
        for pass in 0..passes {
            for Example { tokens, tree } in shuffled(examples, pass) {
                label_upwards(tokens, tree, |word, features| {
                    let gold = relations.iter().position(|&name| name == tree.relation(word))?;
                    let bias = |number| if number == gold { -MARGIN } else { 0.0 };
                    let found = inventory.best(
                        &weights.current,
                        features,
                        tree.attachment(word).governor,
                        bias,
                    )?;
                    for &feature in features.iter().filter(|_| found != gold) {
                        let row = weights.current.slot(feature);
                        weights.add(row + gold, 1.0);
                        weights.add(row + found, -1.0);
                    }
                    Some(found)
                });
                weights.step();
            }
        }
        Self { inventory, weights: weights.mean() }
    }

    /// How far the relations of `tree` fall below the best ones, in units of the training margin,
    /// as the attacher's scores are. A relation that the treebank lacks scores 0.
    pub fn loss(&self, tokens: &Tokens, tree: &Tree) -> f32 {
        let mut loss = 0.0;
        label_upwards(tokens, tree, |word, features| {
            let Attachment { governor, relation } = tree.attachment(word);
            let best = self.inventory.best(&self.weights, features, governor, |_| 0.0)?;
            let own = self.inventory.relations.iter().position(|&name| name == relation);
            if own != Some(best) {
                let scores = self.inventory.scores(&self.weights, features);
                loss += scores[best] - own.map_or(0.0, |own| scores[own]);
            }
            own
        });
        loss / MARGIN
    }

    /// The relation of each node, where the treebank has taught any.
    pub fn label(
        &self,
        tokens: &Tokens,
        tree: &Tree,
        demands: &Demands<'_>,
    ) -> Vec<Option<Symbol>> {
        let relations = &self.inventory.relations;
        let numbers = label_upwards(tokens, tree, |word, features| {
            let governor = tree.attachment(word).governor;
            let bias = |number: usize| {
                -demands.penalty(word, Attachment { governor, relation: relations[number] })
            };
            self.inventory.best(&self.weights, features, governor, bias)
        });
        numbers.into_iter().map(|number| number.map(|number| relations[number])).collect()
    }
}

/// Has `choose` label each word after its dependents and its inner siblings, from its features.
fn label_upwards(
    tokens: &Tokens,
    tree: &Tree,
    mut choose: impl FnMut(usize, &[u64]) -> Option<usize>,
) -> Vec<Option<usize>> {
    let depth = |word: usize| tree.lineage(word).count();
    let turn = |&word: &usize| {
        (std::cmp::Reverse(depth(word)), word.abs_diff(tree.attachment(word).governor))
    };
    let mut labels = vec![None; tokens.len() + 1];
    let mut features = Vec::new();
    for word in tree.words().ordered_by_key(turn) {
        features.clear();
        let side = Side::of(tree.attachment(word).governor, word);
        let mut templates = Features::new(side as u64, |feature| features.push(feature));
        add_arc(&mut templates, tokens, tree, word);
        add_family(&mut templates, tokens, tree, word, &labels);
        labels[word] = choose(word, &features);
    }
    labels
}

fn add_arc(features: &mut Features<impl FnMut(u64)>, tokens: &Tokens, tree: &Tree, word: usize) {
    let head = tree.attachment(word).governor;
    let [_, before, w, after, _] = tokens.around(word);
    let [_, before_h, h, after_h, _] = tokens.around(head);
    let gap = tokens.gap(head, word);
    for own in [w.tag, w.word, w.suffix, w.prefix, w.link] {
        features.add([own]);
        features.add([own, h.tag]);
    }
    for above in [h.word, h.suffix, h.prefix, h.valency, h.link] {
        features.add([above, w.tag]);
    }
    features.add([w.word, h.word]);
    features.add([w.tag, h.tag, length_band(head, word)]);
    features.add([w.class, h.tag, gap.pauses, gap.predicates.min(1)]);
    let [first, last] = Side::BOTH.map(|side| tokens.around(tree.edge(word, side)));
    for near in [before, after, before_h, after_h, first[1], first[2], last[2], last[3]] {
        features.add([w.tag, h.tag, near.class]);
    }
    let grand = tree.attachment(head).governor;
    features.add([w.tag, h.tag, tokens[grand].tag, Side::of(grand, head) as Atom]);
}

fn add_family(
    features: &mut Features<impl FnMut(u64)>,
    tokens: &Tokens,
    tree: &Tree,
    word: usize,
    labels: &[Option<usize>],
) {
    let head = tree.attachment(word).governor;
    let (w, h) = (&tokens[word], &tokens[head]);
    let label = |node: usize| labels[node].map_or(0, |number| number as Atom + 1);
    let side = |node: usize, of: usize| Side::of(node, of) as Atom;
    let children = tree.dependents(word);
    let pattern =
        children.iter().fold(0, |hash, child| combine(hash, [label(child), side(child, word)]));
    features.add([w.tag, h.tag, pattern]);
    features.add_each(children.iter().map(|child| [w.tag, h.tag, label(child), side(child, word)]));
    features.add_each(children.iter().map(|child| [w.tag, tokens[child].word, side(child, word)]));
    let siblings = tree.dependents(head).without(word);
    let inner = siblings & Set::between(word, head);
    let outer = siblings & Side::of(word, head).nodes(word);
    let [next_in, next_out] =
        [inner, outer].map(|set| set.nearest_first(word).next().unwrap_or(ROOT));
    features.add([w.tag, h.tag, label(next_in)]);
    features.add([w.tag, h.tag, tokens[next_in].class]);
    features.add([w.tag, h.tag, tokens[next_out].class]);
    features.add([w.tag, h.tag, tokens[next_in].tag, tokens[next_out].tag]);
    features.add_each(inner.iter().map(|sibling| [w.tag, h.tag, label(sibling)]));
    features.add_each(
        siblings
            .iter()
            .map(|other| [w.tag, tokens[other].class, side(other, word), side(other, head)]),
    );
}
