//! Deals the sentences of some corpora out to the stages that they can judge.

use std::sync::Arc;

use rulebench_corpus::{Corpus, Sentence, has_invented_spacing};
use rulebench_engine::PerLayer;

use crate::files::manifest::CorpusSource;
use crate::{Notice, StageKind};

#[derive(Default)]
pub(crate) struct Shares {
    pub by_stage: PerLayer<Arc<Corpus>>,
    /// The share of segmentation together with the sentences whose spacing is made up, if any is.
    pub with_respaced: Option<Arc<Corpus>>,
}

impl Shares {
    /// Folds are cut before stages take their shares, so a sentence has one fold in all stages.
    pub fn of<'a>(
        sources: impl Iterator<Item = &'a CorpusSource> + Clone,
        files: Vec<Vec<Sentence>>,
    ) -> Self {
        let sizes: Vec<usize> = files.iter().map(Vec::len).collect();
        let (all, mut shares) = (Corpus::from_files(files), Self::default());
        for stage in StageKind::all() {
            let runs = sources.clone().map(|source| source.is_for(stage)).zip(&sizes);
            let mut allowed = runs.flat_map(|(allowed, &size)| std::iter::repeat_n(allowed, size));
            let annotated = all.subset(|one| allowed.next() == Some(true) && stage.can_judge(one));
            let share = judging(&annotated, stage);
            if share.len() < annotated.len() {
                shares.with_respaced = Some(Arc::new(annotated));
            }
            shares.by_stage[stage] = Arc::new(share);
        }
        shares
    }

    pub fn annotated(&self, stage: StageKind) -> &Arc<Corpus> {
        let wider = self.with_respaced.as_ref().filter(|_| stage == StageKind::Segmentation);
        wider.unwrap_or(&self.by_stage[stage])
    }
}

/// The sentences of `corpus` that can judge `stage`. Spacing that was made up from the words
/// decides where a segmentation rule matches, so it spoils the whole sentence.
pub(crate) fn judging(corpus: &Corpus, stage: StageKind) -> Corpus {
    let is_spoiled =
        |it: &Sentence| stage == StageKind::Segmentation && corpus.has_invented_spacing(it);
    corpus.subset(|sentence| stage.can_judge(sentence) && !is_spoiled(sentence))
}

/// Says why the `file` called `name` cannot judge segmentation, if its spacing is the reason.
pub(crate) fn spacing_notice(name: &str, file: &[Sentence]) -> Option<Notice> {
    let has_words = || file.iter().any(|sentence| StageKind::Segmentation.can_judge(sentence));
    (has_words() && has_invented_spacing(file)).then(|| {
        Notice::info(format!(
            "{name} does not record the original spacing, as CoNLL-U with SpaceAfter does, so \
             segmentation is not judged on it"
        ))
    })
}
