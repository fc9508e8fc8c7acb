//! The models that rank candidates.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, EnumString, IntoStaticStr};

/// What ranks the candidates that the rules leave. A stage uses its default for another's model.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumIter,
    EnumString,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Model {
    /// The one that the manifest names, or else the stage's best.
    #[default]
    Default,
    /// The lexicon's most frequent choice and the rules: a system with nothing hidden.
    None,
    /// Segmentation and tagging: hidden Markov models.
    Bigram,
    Trigram,
    /// Analysis: rules conditioned on the tags beside the phrase, or also on the heads.
    Syntactic,
    Semantic,
    /// Dependency: word frames alone, or a discriminative model over them.
    Frames,
    Perceptron,
    /// Transfer: word choice from a window of words, or from the grammatical context.
    Window,
    Context,
}

impl Model {
    /// This model if it is among a stage's `own`, or else the one that the manifest has `named`, or
    /// else the stage's best, which is its last.
    pub fn among(self, own: &[Self], named: Self) -> Self {
        let listed = [self, named].into_iter().find(|model| own.contains(model));
        listed.or(own.last().copied()).unwrap_or_default()
    }
}
