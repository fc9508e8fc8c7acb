//! Saving, and keeping up with what others write to the same folder.

use std::fs::{self, File};

use itertools::Itertools;
use rulebench_rules::edit;
use rulebench_text::storage::{StoredText, refuse_conflict, take_turn, write_atomically};
use rulebench_text::{Context, Error, Result};

use crate::files::manifest;
use crate::files::review::Ledger;
use crate::{Notice, StageKind, Workspace};

/// Why nothing, or not everything, was saved. The edits are still there either way.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("{} changed on disk since these edits began; nothing was saved", file_names(.0))]
    Conflict(Vec<StageKind>),
    #[error("{0:#}")]
    Failed(Error),
}

fn file_names(stages: &[StageKind]) -> String {
    stages.iter().map(|stage| format!("{stage}.rules")).join(" and ")
}

/// A warning if a merge has left its markers in a rule file, which can be mended on the screen.
pub(crate) fn conflict_in(file: &StoredText) -> Option<Notice> {
    refuse_conflict(file.path(), file.text()).err().map(|error| Notice::warning(error.to_string()))
}

impl Workspace {
    pub fn is_modified(&self) -> bool {
        !self.modified_stages().is_empty()
            || !self.unsaved_criteria.is_empty()
            || !self.unsaved_reviews.is_empty()
    }

    /// Whether the stage's rules differ from its file.
    pub fn is_stage_modified(&self, stage: StageKind) -> bool {
        self.rules_text(stage) != self.saved_book.file(stage).source()
    }

    pub(crate) fn modified_stages(&self) -> Vec<StageKind> {
        StageKind::all().filter(|&stage| self.is_stage_modified(stage)).collect()
    }

    /// Writes every unsaved edit, unless that would overwrite somebody else's.
    pub fn save(&mut self) -> Result<(), SaveError> {
        let _turn = self.wait_for_turn();
        self.catch_up().map_err(SaveError::Failed)?;
        if !self.diverged.is_empty() {
            return Err(SaveError::Conflict(self.diverged.iter().copied().collect()));
        }
        self.write_edits().map_err(SaveError::Failed)
    }

    /// Saves in spite of a conflict. The other version is kept beside the file, as `FILE.theirs`.
    pub fn save_over(&mut self) -> Result<(), SaveError> {
        let _turn = self.wait_for_turn();
        let saved = self.catch_up().and_then(|_| self.set_theirs_aside());
        saved.and_then(|()| self.write_edits()).map_err(SaveError::Failed)
    }

    /// Settles a conflict in favour of the file on disk. Undo brings the edits back.
    pub fn take_outside(&mut self, stage: StageKind) {
        let text = self.rule_files[&stage].text().to_owned();
        self.edit_rules(stage, &text, &format!("load {stage}.rules from disk"));
        self.diverged.remove(&stage);
    }

    /// Picks up outside changes, and says whether any rules changed.
    pub fn poll_disk(&mut self) -> bool {
        // A file that cannot be read is likely being replaced; a save would report it.
        self.catch_up().unwrap_or(true) | self.poll_editor_copies()
    }

    /// Keeps two instances from both finding a file unchanged and then both writing it.
    pub(crate) fn wait_for_turn(&self) -> Option<File> {
        take_turn(self.folder(), "saving").ok()
    }

    fn catch_up(&mut self) -> Result<bool> {
        if !self.needs_reload
            && let Some(path) = self.materials.watch.first_change()
        {
            self.notices.push(Notice::info(format!("{} changed on disk", path.display())));
            self.needs_reload = true;
        }
        let mut changed = false;
        for stage in StageKind::all() {
            changed |= self.catch_up_with(stage)?;
            if !self.is_stage_modified(stage) {
                self.diverged.remove(&stage);
            }
        }
        Ok(changed)
    }

    fn catch_up_with(&mut self, stage: StageKind) -> Result<bool> {
        let Some(file) = self.rule_files[&stage].reread()? else {
            return Ok(false);
        };
        let had_edits = self.is_stage_modified(stage);
        let is_new_text = file.text() != self.saved_book.file(stage).source();
        self.saved_book = self.saved_book.with(stage, file.text());
        self.notices.extend(conflict_in(&file));
        self.rule_files.insert(stage, file);
        if is_new_text && had_edits {
            self.note_divergence(stage);
        } else if is_new_text {
            self.take_outside(stage);
            self.notices.push(Notice::info(format!("{stage}.rules changed on disk; loaded it")));
        }
        Ok(is_new_text)
    }

    pub(crate) fn note_divergence(&mut self, stage: StageKind) {
        if self.is_stage_modified(stage) && self.diverged.insert(stage) {
            self.notices.push(Notice::warning(format!(
                "{stage}.rules changed on disk while it had unsaved edits here; saving will ask \
                 which to keep"
            )));
        }
    }

    fn set_theirs_aside(&mut self) -> Result<()> {
        for stage in self.diverged.clone() {
            let (theirs, folder) = (self.rules_path(stage), self.folder());
            if theirs.exists() {
                let taken = |name: rulebench_rules::RuleId| folder.join(name.as_str()).exists();
                let name = edit::unused_name(&format!("{stage}.rules.theirs"), taken);
                let aside = folder.join(name.as_str());
                fs::read(&theirs)
                    .and_then(|bytes| write_atomically(&aside, &bytes))
                    .with_context(|| format!("cannot write {}", aside.display()))?;
                self.notices.push(Notice::info(format!("the other version is kept as {name}")));
            }
            self.diverged.remove(&stage);
        }
        Ok(())
    }

    /// Each file counts as saved as soon as it is, so a failure halfway leaves a true picture.
    fn write_edits(&mut self) -> Result<()> {
        self.history.close();
        for (&stage, file) in &mut self.rule_files {
            let text = self.book.file(stage).source();
            if text != file.text() {
                file.save(text)?;
                self.saved_book = self.saved_book.with(stage, text);
            }
        }
        self.record_fitted_golds()?;
        Ledger::record(self.folder(), &self.unsaved_reviews)?;
        self.unsaved_reviews = Default::default();
        while let Some((&stage, &criteria)) = self.unsaved_criteria.first_key_value() {
            let saved = self.manifest().criteria(stage);
            manifest::edit(self.folder(), |text| {
                manifest::with_criteria(text, stage, saved, criteria)
            })?;
            self.materials.manifest.stages.insert(stage, criteria);
            self.materials.watch.refresh();
            self.unsaved_criteria.remove(&stage);
        }
        // A draft left behind holds only what is now saved, so it does no harm.
        let _ = self.keep_draft();
        Ok(())
    }
}
