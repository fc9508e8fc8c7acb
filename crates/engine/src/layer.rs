//! The layers that stages add to a sentence.

use std::ops::{Index, IndexMut};

use rulebench_corpus::Sentence;
use strum::EnumCount;

/// One level of analysis. Each is given by exactly one stage, so it also keys that stage's rules
/// and gold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumCount)]
pub enum Layer {
    Words,
    Tags,
    /// A phrase-structure tree.
    Tree,
    /// A dependency tree.
    Arcs,
    /// The source tree with target-language words, in their order.
    TargetTree,
    /// The target words that were chosen, not yet inflected.
    Lexemes,
    /// Inflected words.
    Forms,
}

impl Layer {
    /// Whether the layer is in the target language, and so no annotation of the source sentence.
    pub fn is_target(self) -> bool {
        matches!(self, Self::TargetTree | Self::Lexemes | Self::Forms)
    }

    /// Whether the layer is judged by the translation of the whole sentence.
    pub fn is_judged_by_translation(self) -> bool {
        matches!(self, Self::TargetTree | Self::Lexemes)
    }

    /// Whether `sentence` has the annotation that this layer is judged against.
    pub fn is_annotated_in(self, sentence: &Sentence) -> bool {
        match self {
            // A table of inflected forms has words but no running text.
            Self::Words => {
                !sentence.words.is_empty()
                    && (!Self::Forms.is_annotated_in(sentence) || !sentence.tags.is_empty())
            }
            Self::Tags => !sentence.tags.is_empty(),
            Self::Tree => sentence.tree.is_some(),
            Self::Arcs => !sentence.dependencies.is_empty() && !sentence.tags.is_empty(),
            Self::TargetTree | Self::Lexemes => sentence.translation.is_some(),
            Self::Forms => !sentence.lemmas.is_empty() && !sentence.features.is_empty(),
        }
    }
}

/// One value for each [`Layer`].
#[derive(Clone, Debug, Default)]
pub struct PerLayer<T>([T; Layer::COUNT]);

impl<T> PerLayer<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> PerLayer<U> {
        PerLayer(self.0.map(convert))
    }
}

impl<T, L: Into<Layer>> Index<L> for PerLayer<T> {
    type Output = T;

    fn index(&self, layer: L) -> &T {
        &self.0[layer.into() as usize]
    }
}

impl<T, L: Into<Layer>> IndexMut<L> for PerLayer<T> {
    fn index_mut(&mut self, layer: L) -> &mut T {
        &mut self.0[layer.into() as usize]
    }
}
