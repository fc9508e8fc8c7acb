//! The gold as a stage sees it.

use std::sync::Arc;

use rulebench_corpus::{Corpus, Fold, Knowledge, Sentence};

/// The sentences that have one layer. A stage can read them only within a [`Knowledge`], to build
/// a lexicon or a model. The types that rules run on have no place for an answer.
#[derive(Clone, Debug, Default)]
pub struct Gold(pub(crate) Arc<Corpus>);

impl Gold {
    pub fn known_to(&self, knowledge: Knowledge) -> impl Iterator<Item = &Sentence> + Clone {
        self.0.known_to(knowledge)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The fold of each sentence, in order.
    pub fn folds(&self) -> impl Iterator<Item = Fold> {
        self.0.with_folds().map(|(_, fold)| fold)
    }

    /// Whether a sentence has `text` on either side, however it is spaced.
    pub fn has_text(&self, text: &str) -> bool {
        self.0.find_text(text).is_some()
    }

    /// A hash of all text and annotation, for the keys of cached models.
    pub fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }
}

impl From<Arc<Corpus>> for Gold {
    fn from(corpus: Arc<Corpus>) -> Self {
        Self(corpus)
    }
}
