//! The hidden Markov model of words and tags that segmentation and tagging share.

mod guesser;
mod model;
mod ranking;
#[cfg(test)]
mod tests;
mod transitions;
mod trellis;

use serde::{Deserialize, Serialize};

use crate::readings::ReadingModels;

pub use model::{Choice, LexicalModel};
pub use transitions::{Order, State};
pub use trellis::Trellis;

use std::sync::Arc;

use rulebench_corpus::{Knowledge, PerKnowledge};
use rulebench_engine::{Layer, Model, Resources};

pub const MODELS: &[Model] = &[Model::None, Model::Bigram, Model::Trigram];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What ranks the candidates unless a command names another model.
    pub model: Model,
    /// How many analyses are kept.
    pub n_best: usize,
    /// An analysis is dropped if it is less likely than this share of the best one.
    pub truncation: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { model: Model::Trigram, n_best: 5, truncation: 0.01 }
    }
}

/// The model for each knowledge, built when first needed.
pub struct LexicalModels {
    pub(crate) resources: Arc<Resources>,
    pub(crate) settings: Settings,
    pub(crate) readings: ReadingModels,
    models: PerKnowledge<LexicalModel>,
}

impl LexicalModels {
    pub fn new(resources: Arc<Resources>, settings: Settings) -> Self {
        let readings = ReadingModels::new(Arc::clone(&resources));
        Self { resources, settings, readings, models: PerKnowledge::default() }
    }

    #[inline]
    pub(crate) fn model(&self, knowledge: Knowledge) -> &LexicalModel {
        self.models.get_or_build(knowledge, || {
            let resources = &self.resources;
            let (gold, lexicon) = (resources.gold(Layer::Tags), resources.lexicon(knowledge));
            let inputs = (gold.fingerprint(), lexicon.fingerprint());
            resources.cached("lexical", knowledge, inputs, || {
                LexicalModel::estimate(gold.known_to(knowledge), lexicon)
            })
        })
    }
}

impl Settings {
    /// The one of [`MODELS`] that `asked` stands for.
    pub fn resolve(&self, asked: Model) -> Model {
        asked.among(MODELS, self.model)
    }

    /// The order of the Markov model that `asked` stands for, or `None` for no model.
    pub fn order(&self, asked: Model) -> Option<Order> {
        match self.resolve(asked) {
            Model::None => None,
            Model::Bigram => Some(Order::Bigram),
            _ => Some(Order::Trigram),
        }
    }

    /// How far below the best one's an analysis's log probability may fall.
    pub fn margin(&self) -> f32 {
        -self.truncation.clamp(f32::MIN_POSITIVE, 1.0).ln()
    }
}

/// For analyses that fall by these `losses` below the best: each one's rank and its share of their
/// probability, as in `2 25%`.
pub fn rank_labels(losses: impl Iterator<Item = f32> + Clone) -> impl Iterator<Item = String> {
    let odds = losses.map(|loss| (-loss).exp());
    let total: f32 = odds.clone().sum();
    odds.zip(1..).map(move |(odds, rank)| format!("{rank} {:.0}%", 100.0 * odds / total))
}
