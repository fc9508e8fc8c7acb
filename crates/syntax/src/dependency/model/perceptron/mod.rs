//! The default ranker: a discriminative model over the frames and the usual features.
//!
//! A sieve leaves each word a few governors, the attacher finds the best tree among them, and the
//! labeller names its relations.

mod attacher;
mod features;
mod labeller;
mod sieve;
mod tokens;

use itertools::Itertools;
use rulebench_corpus::Sentence;
use serde::{Deserialize, Serialize};

use self::attacher::{Attacher, Search};
use self::labeller::Labeller;
use self::sieve::{Sieve, candidates};
use self::tokens::{Describer, Tokens};
use super::frames::Frames;
use super::ranker::{MatrixCell, Ranker};
use crate::dependency::parsing::axioms::Axioms;
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::stretch::{Stretch, unspecified};
use crate::dependency::parsing::tree::Tree;
use crate::dependency::rules::decision::Demands;

/// Each part of the treebank is described with the frames of the other parts.
const PARTS: usize = 4;

/// A gold tree to learn from.
struct Example {
    tokens: Tokens,
    tree: Tree,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Perceptron {
    sieve: Sieve,
    attacher: Attacher,
    labeller: Labeller,
}

impl Perceptron {
    /// `frames` were counted on `gold`. Gold that is not a tree is passed over.
    pub fn train(gold: &[&Sentence], frames: &Frames, axioms: Axioms, passes: usize) -> Self {
        let examples = examples(gold, frames);
        let words = examples.iter().map(|example| example.tokens.len()).sum();
        let sieve = Sieve::train(&examples, words);
        let sifted = examples.iter().map(|example| {
            let free = Demands::new(example.tokens.len(), []);
            let mut candidates = candidates(&sieve.chances(&example.tokens), &free);
            for word in example.tree.words() {
                candidates[word].insert(example.tree.attachment(word).governor);
            }
            (example, candidates)
        });
        let attacher = Attacher::train(&sifted.collect_vec(), words, axioms, passes);
        let labeller = Labeller::train(&examples, words, frames.relations(), passes);
        Self { sieve, attacher, labeller }
    }
}

fn examples(gold: &[&Sentence], frames: &Frames) -> Vec<Example> {
    let describer = Describer::new(frames);
    let size = gold.len().div_ceil(PARTS).max(1);
    let mut examples = Vec::with_capacity(gold.len());
    for (part, sentences) in gold.chunks(size).enumerate() {
        let others = gold.iter().enumerate().filter(|(index, _)| index / size != part);
        let unaware = Frames::count(others.map(|(_, sentence)| *sentence));
        for sentence in sentences {
            examples.extend(Stretch::cut(sentence).filter_map(|stretch| {
                let tree = stretch.tree(&sentence.dependencies)?;
                Some(Example { tokens: describer.describe_with(stretch, &unaware), tree })
            }));
        }
    }
    examples
}

/// A model with the frames that it was trained over.
pub struct PerceptronParser<'a> {
    pub model: &'a Perceptron,
    pub frames: &'a Frames,
    pub axioms: Axioms,
}

impl Ranker for PerceptronParser<'_> {
    fn best_tree(&self, stretch: Stretch<'_>, demands: &Demands<'_>) -> Tree {
        let tokens = &Describer::new(self.frames).describe(stretch);
        let candidates = &candidates(&self.model.sieve.chances(tokens), demands);
        let bias = |word, head| -demands.arc_penalty(word, head);
        let search = Search { tokens, candidates, axioms: self.axioms, bias };
        let mut tree = self.model.attacher.best_tree(&search);
        let relations = self.model.labeller.label(tokens, &tree, demands);
        for word in stretch.words() {
            let governor = tree.attachment(word).governor;
            tree.relabel(word, relations[word].unwrap_or_else(|| unspecified(governor)));
        }
        tree
    }

    fn scores(&self, stretch: Stretch<'_>, trees: &[&Tree]) -> Vec<f32> {
        let tokens = &Describer::new(self.frames).describe(stretch);
        let Perceptron { attacher, labeller, .. } = self.model;
        trees
            .iter()
            .map(|tree| attacher.score(tokens, tree) - labeller.loss(tokens, tree))
            .collect()
    }

    fn survey(&self, stretch: Stretch<'_>, demands: &Demands<'_>) -> Vec<MatrixCell> {
        let chances = self.model.sieve.chances(&Describer::new(self.frames).describe(stretch));
        let kept: Vec<Set> = candidates(&chances, demands);
        let cell = |(word, governor): (usize, usize)| MatrixCell {
            word,
            governor,
            note: format!("{:.0}%", 100.0 * chances[(word, governor)]),
            pruned: (!kept[word].contains(governor)).then_some("unlikely"),
        };
        let cells = stretch.words().cartesian_product(0..=stretch.len());
        cells.filter(|(word, governor)| word != governor).map(cell).collect()
    }
}
