//! Works out what corrections would do, without writing anything.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rulebench_corpus as corpus;
use rulebench_corpus::{Amendment, Editor, Origin, ReadOptions, Sentence};
use rulebench_text::{Context, Lines, Order, Original, Result, ensure};

use super::moves::spelled_from;
use super::patches::Patch;
use super::rewrite::{Replacement, Rewrite, is_writable, read_original};
use super::wording::editable;
use super::{Correction, Journal, Placement};
use crate::{StageKind, Workspace};

/// What a correction does to one sentence.
#[derive(Clone, Debug)]
pub struct Change {
    pub origin: Origin,
    pub summary: String,
    pub before: String,
    pub after: String,
    pub placement: Placement,
}

#[derive(Debug, Default)]
pub struct Preview {
    pub changes: Vec<Change>,
    /// The sentences that cannot be corrected as asked, each with the cause.
    pub refused: Vec<(Origin, String)>,
    pub(super) rewrites: Vec<(Rewrite, Replacement)>,
    pub(super) patches: Vec<Patch>,
}

impl Preview {
    pub(super) fn summary(&self) -> String {
        let summaries = self.changes.iter().map(|change| &change.summary).unique().collect_vec();
        let more = if summaries.len() > 3 { "; …" } else { "" };
        format!("{}{more}", summaries.iter().take(3).join("; "))
    }

    fn add_patch(&mut self, file: &str, correction: &Correction, sentences: &[Sentence]) {
        self.add(correction, Placement::Patch, |preview| {
            preview.patches.push(Patch::new(file, correction, sentences));
            Ok(())
        });
    }

    /// Lists `correction` as a change if it applies and `keep` can keep it, and else as refused.
    fn add(
        &mut self,
        correction: &Correction,
        placement: Placement,
        keep: impl FnOnce(&mut Self) -> Result<()>,
    ) {
        match correction.change(placement).and_then(|change| keep(self).map(|()| change)) {
            Ok(change) => self.changes.push(change),
            Err(cause) => self.refused.push((correction.sentence.origin, format!("{cause:#}"))),
        }
    }
}

impl Correction {
    fn change(&self, placement: Placement) -> Result<Change> {
        let Self { sentence, amendments } = self;
        let amended = Amendment::apply_all(amendments, sentence)?;
        ensure!(!amended.is_annotated_like(sentence), "that would change nothing in the gold");
        let roots =
            |it: &Sentence| it.dependencies.iter().filter(|link| link.governor.is_none()).count();
        ensure!(
            roots(sentence) != 1 || roots(&amended) == 1,
            "the sentence would have a second root; give the old one a head too"
        );
        let (mut current, mut steps) = (sentence.clone(), Vec::new());
        for amendment in amendments {
            steps.push(amendment.describe(&current)?);
            amendment.apply(&mut current)?;
        }
        let layer = |amendment: &Amendment| match amendment {
            Amendment::Split(_) | Amendment::Join(_) | Amendment::Tag { .. } => StageKind::Tagging,
            Amendment::Link { .. } => StageKind::Dependency,
            _ => StageKind::Analysis,
        };
        let stage = amendments.iter().map(layer).max().unwrap_or(StageKind::Tagging);
        let (before, after) = (editable(sentence, stage), editable(&amended, stage));
        Ok(Change { origin: sentence.origin, summary: steps.join(", "), before, after, placement })
    }
}

/// One correction for each sentence, in the order of the files and their lines.
fn merged(corrections: &[Correction]) -> Vec<Correction> {
    let mut sorted = corrections.to_vec();
    sorted.order_by(|one, other| {
        let key = |it: &'_ Correction| (it.sentence.origin.file, it.sentence.origin.line);
        key(one)
            .cmp(&key(other))
            .then_with(|| one.sentence.words.text().cmp(other.sentence.words.text()))
    });
    sorted.dedup_by(|later, kept| {
        let is_same = later.sentence == kept.sentence;
        if is_same {
            later.amendments.retain(|amendment| !kept.amendments.contains(amendment));
            kept.amendments.append(&mut later.amendments);
        }
        is_same
    });
    sorted
}

/// A file of the manifest's gold or dev corpora.
struct GoldFile {
    path: PathBuf,
    /// Its name in the journal, which moves with the rule base as the manifest's paths do.
    written: String,
    options: ReadOptions,
}

impl GoldFile {
    /// `None` where corrections cannot be written into the file.
    fn open(&self, corrections: &[Correction]) -> Result<Option<(Original, Editor)>> {
        let is_compressed = Lines::open(&self.path, self.options.encoding)?.is_compressed();
        if is_compressed || !is_writable(&self.path) {
            return Ok(None);
        }
        let original = read_original(&self.path, self.options.encoding)?;
        let sentences = corrections.iter().map(|correction| &correction.sentence);
        let editor =
            Editor::new(&self.path.to_string_lossy(), &original, &self.options, sentences)?;
        Ok(editor.can_edit().then_some((original, editor)))
    }
}

impl Workspace {
    /// A file that has patches gets only patches, since it no longer says what the workbench shows.
    pub fn preview_gold(
        &self,
        corrections: &[Correction],
        placement: Placement,
    ) -> Result<Preview> {
        let (journal, mut preview) = (Journal::load(self.folder())?, Preview::default());
        let wants_patch = [placement, self.manifest().corrections].contains(&Placement::Patch);
        for run in merged(corrections)
            .chunk_by(|one, next| one.sentence.origin.file == next.sentence.origin.file)
        {
            let file = self.gold_file(Path::new(run[0].sentence.origin.file.as_str()))?;
            let is_patched = wants_patch
                || journal.patches().any(|patch| journal.moves.follow(&patch.file) == file.written);
            let Some((original, mut editor)) = (if is_patched { None } else { file.open(run)? })
            else {
                let alone = ReadOptions { translations: None, ..file.options };
                let sentences = corpus::read(&file.path, &alone)?.sentences;
                run.iter().for_each(|it| preview.add_patch(&file.written, it, &sentences));
                continue;
            };
            for correction @ Correction { sentence, amendments } in run {
                preview.add(correction, Placement::Source, |_| editor.amend(sentence, amendments));
            }
            let hunks = editor.into_hunks();
            if !hunks.is_empty() {
                preview.rewrites.push(Rewrite::new(file.written, file.path, &original, hunks)?);
            }
        }
        Ok(preview)
    }

    fn gold_file(&self, path: &Path) -> Result<GoldFile> {
        let (folder, manifest) = (self.folder(), self.manifest());
        let found = manifest.annotated().find_map(|source| {
            let written = [&source.path]
                .into_iter()
                .chain(&source.translations)
                .find_map(|written| spelled_from(folder, written, path))?;
            let options = manifest.read_options(folder, source);
            Some(GoldFile { path: path.to_owned(), written, options })
        });
        found.with_context(|| {
            format!("{} is not among the rule base's gold or dev corpora", path.display())
        })
    }
}
