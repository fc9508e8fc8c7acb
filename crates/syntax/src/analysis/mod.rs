//! The analysis stage: phrase-structure rules with features, a chart parser, and its scores.
//!
//! The rules say which trees there are. The treebank's figures, which know nothing of the rules,
//! rank them.

mod analyser;
mod judging;
mod learning;
mod model;
mod parsing;
mod pictures;
mod program;
mod rules;

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rulebench_engine::{Declaration, Gold, Layer, PipelineTo, StageId};
use serde::{Deserialize, Serialize};

pub use self::learning::reestimation::{Estimate, Reestimation, Round};
use self::model::bracketing::Bracketing;
use self::model::treebank::TreebankModel;

pub use self::analyser::Analyser;
use rulebench_corpus::{Knowledge, PerKnowledge};
use rulebench_engine::{Model, Program, Resources, RuleBook, Stage};
use rulebench_text::Symbol;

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
    /// How many occurrences of each event make a context half trusted.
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

pub const STAGE: StageId = StageId(&Declaration {
    name: "analysis",
    needs: &[Layer::Words, Layer::Tags],
    gives: Layer::Tree,
    models: MODELS,
    headline: "F1",
    can_weigh: false,
    threshold: None,
});

/// The stage, with all that it learns from the treebank.
pub struct Analysis {
    resources: Arc<Resources>,
    settings: Settings,
    labels: OnceLock<Vec<Symbol>>,
    models: PerKnowledge<Option<TreebankModel>>,
    bracketings: PerKnowledge<Option<Bracketing>>,
}

impl Analysis {
    pub fn new(resources: Arc<Resources>, settings: Settings) -> Self {
        let (labels, models, bracketings) = Default::default();
        Self { resources, settings, labels, models, bracketings }
    }

    fn treebank(&self) -> &Gold {
        self.resources.gold(Layer::Tree)
    }

    /// The labels of the treebank's phrases.
    fn labels(&self) -> &[Symbol] {
        self.labels.get_or_init(|| {
            let trees =
                self.treebank().known_to(Knowledge::Whole).flat_map(|sentence| &sentence.tree);
            trees.flat_map(|tree| tree.phrases()).map(|phrase| phrase.label).unique().collect()
        })
    }

    fn model(&self, knowledge: Knowledge) -> Option<&TreebankModel> {
        let build = || {
            let dictionary = &self.resources.dictionary;
            let known = self.treebank().known_to(knowledge);
            known
                .clone()
                .next()
                .map(|_| TreebankModel::estimate(known, dictionary, self.settings.doubt))
        };
        self.models.get_or_build(knowledge, build).as_ref()
    }

    fn bracketing(&self, knowledge: Knowledge) -> Option<&Bracketing> {
        let build = || {
            let known = self.treebank().known_to(knowledge);
            let Settings { learning_rate: rate, bracket_weight, .. } = self.settings;
            known.clone().nth(TREES_FOR_BRACKETING - 1).filter(|_| bracket_weight != 0.0)?;
            let inputs = (self.treebank().fingerprint(), rate.to_bits());
            let train = || Bracketing::train(known, rate);
            Some(self.resources.cached("bracketing", knowledge, inputs, train))
        };
        self.bracketings.get_or_build(knowledge, build).as_ref()
    }
}

impl Stage for Analysis {
    fn id(&self) -> StageId {
        STAGE
    }

    fn compile(
        self: Arc<Self>,
        book: &RuleBook,
        model: Model,
        pipeline_to: PipelineTo<'_>,
    ) -> Arc<dyn Program> {
        Arc::new(Analyser::new(self, book, model, pipeline_to))
    }
}
