//! Corpora that are named for one run, and are not in the manifest.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus as corpus;
use rulebench_corpus::{Cases, Corpus, ReadOptions, TagColumn};
use rulebench_search::leaks::repeated_gold;
use rulebench_text::Result;

use super::shares::{judging, spacing_notice};
use super::tag_sets::foreign_tags;
use crate::files::paths::{nest, resolve};
use crate::gold::Journal;
use crate::{Notice, StageKind, Workspace};

impl Workspace {
    /// How to read the corpus at `path`: as `given` says, or else as the manifest would.
    pub fn options_for(&self, path: &Path, given: &ReadOptions) -> ReadOptions {
        let options = self.manifest().options_for(self.folder(), path, given);
        ReadOptions { strict: options.strict || self.loader.open_options.strict_input, ..options }
    }

    /// Where the gold has its tags, if it is CoNLL-U; else the usual place.
    pub fn tag_column(&self) -> TagColumn {
        self.materials.tag_column
    }

    /// Reads corpora that are only to be scored against.
    pub fn read_unseen(&mut self, paths: &[PathBuf], given: &ReadOptions) -> Result<Corpus> {
        let mut files = Vec::new();
        for (path, paired) in corpus::pair_up(paths) {
            let options = self.options_for(&path, given);
            let options = ReadOptions { translations: options.translations.or(paired), ..options };
            options.translations.iter().chain([&path]).for_each(|it| self.materials.watch.add(it));
            let mut loaded = corpus::read(&path, &options)?;
            self.notices.extend(Notice::of_reading(&path, &loaded.reports));
            let journal = Journal::load(self.folder())?;
            self.notices.extend(journal.patch(self.folder(), &mut loaded.sentences));
            let name = path.display().to_string();
            let real = |path: &Path| dunce::canonicalize(path).ok();
            let gold = self.manifest().gold.iter().map(|it| resolve(self.folder(), &it.path));
            if gold.filter_map(|own| real(&own).zip(real(&path))).any(|(own, it)| nest(&own, &it)) {
                self.notices.push(Notice::warning(format!(
                    "{name} is the rule base's own gold, so lexicon and models have seen it; without \
                     --gold it is cross-validated"
                )));
            } else {
                let gold = |layer: rulebench_engine::Layer| &**self.materials.engine.gold(layer);
                let layers: Vec<_> = StageKind::all().map(StageKind::gives).collect();
                let warning = repeated_gold(&name, &loaded.sentences, &layers, &gold);
                self.notices.extend(warning.map(Notice::warning));
            }
            self.notices.extend(spacing_notice(&name, &loaded.sentences));
            files.push(loaded.sentences);
        }
        let corpus = Corpus::from_files(files);
        let name = paths.iter().map(|path| path.display()).join(", ");
        let gold = self.materials.engine.gold(StageKind::Tagging);
        self.notices.extend(foreign_tags(&name, &corpus, gold));
        Ok(corpus)
    }
}

/// The sentences of an unseen `corpus` that can judge `stage`.
pub fn unseen_cases(corpus: &Corpus, stage: StageKind) -> Cases {
    Cases::unseen(Arc::new(judging(corpus, stage)))
}
