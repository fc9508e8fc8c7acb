//! Names for the stages and their models.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumCount, EnumIter, EnumString, IntoStaticStr};

use crate::corpus::Sentence;

/// The stages, in the order in which they run.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumCount,
    EnumIter,
    EnumString,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum StageKind {
    Segmentation,
    Tagging,
    Analysis,
    Dependency,
    Transfer,
    Synthesis,
    Morphology,
}

impl StageKind {
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        <Self as strum::IntoEnumIterator>::iter()
    }

    /// Whether `sentence` has the annotation that this stage is judged against.
    pub fn can_judge(self, sentence: &Sentence) -> bool {
        match self {
            // A table of inflected forms has words but no running text.
            Self::Segmentation => {
                !sentence.words.is_empty()
                    && (!Self::Morphology.can_judge(sentence) || !sentence.tags.is_empty())
            }
            Self::Tagging => !sentence.tags.is_empty(),
            Self::Analysis => sentence.tree.is_some(),
            Self::Dependency => !sentence.dependencies.is_empty() && !sentence.tags.is_empty(),
            Self::Transfer | Self::Synthesis => sentence.translation.is_some(),
            Self::Morphology => !sentence.lemmas.is_empty() && !sentence.features.is_empty(),
        }
    }

    /// Whether the stage's rules can be `WEIGHED`.
    pub fn can_weigh(self) -> bool {
        matches!(self, Self::Segmentation | Self::Tagging | Self::Dependency)
    }

    /// The stages that raw text passes through up to and including this one.
    pub fn route(self) -> &'static [Self] {
        use StageKind::*;
        const TRANSLATION: &[StageKind] =
            &[Segmentation, Tagging, Analysis, Transfer, Synthesis, Morphology];
        match self {
            Dependency => &[Segmentation, Tagging, Dependency],
            Segmentation | Tagging | Analysis => &TRANSLATION[..=self as usize],
            Transfer | Synthesis | Morphology => &TRANSLATION[..self as usize],
        }
    }

    /// The name of the figure that sums up the stage's [`crate::stats::Tally`].
    pub fn headline(self) -> &'static str {
        match self {
            Self::Segmentation | Self::Analysis => "F1",
            Self::Tagging | Self::Morphology => "accuracy",
            Self::Dependency => "LAS",
            Self::Transfer | Self::Synthesis => "mean chrF",
        }
    }
}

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
    pub(super) fn among(self, own: &[Self], named: Self) -> Self {
        let listed = [self, named].into_iter().find(|model| own.contains(model));
        listed.or(own.last().copied()).unwrap_or_default()
    }
}
