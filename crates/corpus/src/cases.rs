//! Gold sentences to be judged, each with what may be known while it is.

use std::collections::BTreeSet;
use std::sync::Arc;

use rulebench_text::control::{Cancelled, Control};
use rulebench_text::parallel;

use crate::{Corpus, Fold, Knowledge, Sentence};

/// A sentence's place among some [`Cases`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseId(u32);

impl CaseId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A gold sentence to be judged, and what the lexicon and models may know while it is.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub id: CaseId,
    pub gold: &'a Sentence,
    pub fold: Fold,
    pub knowledge: Knowledge,
}

/// A corpus to score against.
#[derive(Clone, Debug, Default)]
pub struct Cases {
    corpus: Arc<Corpus>,
    cross_validated: bool,
}

impl Cases {
    /// The manifest's own gold: each sentence is judged with what the other folds teach.
    pub fn cross_validated(corpus: Arc<Corpus>) -> Self {
        Self { corpus, cross_validated: true }
    }

    /// A corpus that nothing was learned from.
    pub fn unseen(corpus: Arc<Corpus>) -> Self {
        Self { corpus, cross_validated: false }
    }

    pub fn is_cross_validated(&self) -> bool {
        self.cross_validated
    }

    /// The cases of the folds that are wanted, each with the knowledge that it has here.
    pub fn in_folds(&self, is_wanted: impl Fn(Fold) -> bool) -> Self {
        let mut folds = self.iter().map(|case| case.fold);
        let corpus = self.corpus.subset(|_| folds.next().is_some_and(&is_wanted));
        Self { corpus: Arc::new(corpus), ..*self }
    }

    /// The folds that have any case.
    pub fn folds(&self) -> Vec<Fold> {
        self.iter().map(|case| case.fold).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn len(&self) -> usize {
        self.corpus.len()
    }

    pub fn is_empty(&self) -> bool {
        self.corpus.is_empty()
    }

    #[inline]
    pub fn get(&self, id: CaseId) -> Case<'_> {
        let (gold, fold) = &self.corpus.sentences[id.index()];
        let knowledge =
            if self.cross_validated { Knowledge::Without(*fold) } else { Knowledge::Whole };
        Case { id, gold, fold: *fold, knowledge }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Case<'_>> {
        (0..self.len()).map(|index| self.get(CaseId::new(index)))
    }

    /// Does `work` on every case in parallel, as a piece of work that `control` follows.
    pub fn map<'a, T: Send>(
        &'a self,
        control: &Control,
        work: impl Fn(Case<'a>) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        control.map(self.len(), |index| work(self.get(CaseId::new(index))))
    }

    /// The same as [`Cases::map`], for work that nobody follows or stops.
    pub fn map_all<'a, T: Send>(&'a self, work: impl Fn(Case<'a>) -> T + Sync) -> Vec<T> {
        parallel::map_indices(self.len(), |index| work(self.get(CaseId::new(index))))
    }
}
