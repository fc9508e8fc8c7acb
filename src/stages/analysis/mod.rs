//! The analysis stage: phrase-structure rules with features, a chart parser, and its scores.
//!
//! The rules say which trees there are. The treebank's figures, which know nothing of the rules,
//! rank them.

mod appraiser;
mod beam;
mod bindings;
mod bracketing;
mod cell;
mod chart;
mod clues;
mod compiler;
mod constraint;
mod derivations;
mod evalb;
mod filler;
mod frames;
mod grammar;
mod input;
mod judge;
mod measures;
mod model;
mod outline;
mod parse;
mod parser;
mod phrase;
mod pictures;
mod program;
mod proposals;
mod ranked;
mod reestimation;
mod replay;
mod resolver;
mod scene;
mod shortlist;
mod skeleton;
mod syntax;
#[cfg(test)]
mod tests;
mod top;
mod trie;
mod viterbi;

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use self::bracketing::Bracketing;
use self::model::TreebankModel;
pub use self::program::Analyser;
pub use self::reestimation::{Estimate, Reestimation, Round};
use super::{Engine, Model, Program, Resources, RuleBook, Stage, StageKind};
use crate::corpus::{Corpus, Knowledge, PerKnowledge};

use crate::text::Symbol;

const MODELS: &[Model] = &[Model::None, Model::Syntactic, Model::Semantic];
/// A smaller treebank cannot say which stretches of words are no phrases.
const TREES_FOR_BRACKETING: usize = 100;

/// Weights scale logarithms of probabilities, and margins are differences of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What ranks trees unless another is asked for. `none` suits a grammar whose phrases are not
    /// the treebank's.
    pub model: Model,
    /// Of the syntactic score: the tags beside a phrase.
    pub context_weight: f32,
    /// Of the semantic score: the heads' words and classes.
    pub semantic_weight: f32,
    /// Of the bracketing score: the words at a phrase's edges. At 0 it truncates nothing either.
    pub bracket_weight: f32,
    /// Added with the bracketing score for each phrase; more favours recall over precision.
    pub phrase_bonus: f32,
    /// How many sightings of each event make a context half trusted.
    pub doubt: f32,
    pub learning_rate: f32,
    /// How far below the best in its span an item is truncated.
    pub margin: f32,
    /// How far below the best bracketing a phrase is not built.
    pub bracket_margin: f32,
    /// How far below the tagger's choice a tag is not tried.
    pub tag_margin: f32,
    /// The most items of a kind in one span.
    pub beam: usize,
    /// About how many edges a sentence gets before the beam narrows.
    pub effort: usize,
    /// The most trees that are ranked.
    pub n_best: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            model: Model::Semantic,
            context_weight: 0.3,
            semantic_weight: 0.7,
            bracket_weight: 1.0,
            phrase_bonus: 1.0,
            doubt: 2.0,
            learning_rate: 0.1,
            margin: 8.0,
            bracket_margin: 6.0,
            tag_margin: 5.0,
            beam: 100,
            effort: 100_000,
            n_best: 50,
        }
    }
}

pub fn stage(resources: Arc<Resources>) -> Arc<dyn Stage> {
    Arc::new(Analysis::new(resources))
}

struct Analysis {
    resources: Arc<Resources>,
    labels: OnceLock<Vec<Symbol>>,
    models: PerKnowledge<Option<TreebankModel>>,
    bracketings: PerKnowledge<Option<Bracketing>>,
}

impl Analysis {
    fn new(resources: Arc<Resources>) -> Self {
        let (labels, models, bracketings) = Default::default();
        Self { resources, labels, models, bracketings }
    }

    fn treebank(&self) -> &Corpus {
        self.resources.gold(StageKind::Analysis)
    }

    /// The labels of the treebank's phrases.
    fn labels(&self) -> &[Symbol] {
        self.labels.get_or_init(|| {
            let trees = self.treebank().sentences().flat_map(|sentence| &sentence.tree);
            trees.flat_map(|tree| tree.phrases()).map(|phrase| phrase.label).unique().collect()
        })
    }

    fn model(&self, knowledge: Knowledge) -> Option<&TreebankModel> {
        let build = || {
            let Resources { dictionary, settings, .. } = &*self.resources;
            let known = self.treebank().known_to(knowledge);
            known
                .clone()
                .next()
                .map(|_| TreebankModel::estimate(known, dictionary, settings.analysis.doubt))
        };
        self.models.get_or_build(knowledge, build).as_ref()
    }

    fn bracketing(&self, knowledge: Knowledge) -> Option<&Bracketing> {
        let build = || {
            let known = self.treebank().known_to(knowledge);
            let Settings { learning_rate: rate, bracket_weight, .. } =
                self.resources.settings.analysis;
            known.clone().nth(TREES_FOR_BRACKETING - 1).filter(|_| bracket_weight != 0.0)?;
            let inputs = (self.treebank().fingerprint(), bracketing::REVISION, rate.to_bits());
            let train = || Bracketing::train(known, rate);
            Some(self.resources.cached("bracketing", knowledge, inputs, train))
        };
        self.bracketings.get_or_build(knowledge, build).as_ref()
    }
}

impl Stage for Analysis {
    fn compile(
        self: Arc<Self>,
        book: &RuleBook,
        model: Model,
        engine: &Engine,
    ) -> Arc<dyn Program> {
        Arc::new(Analyser::new(self, book, model, engine))
    }

    fn models(&self) -> &'static [Model] {
        MODELS
    }
}
