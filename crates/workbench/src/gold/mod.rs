//! Mending the gold: previews, the journal that undoes them, patches, and where to look.

mod adoption;
mod journal;
mod location;
mod moves;
mod patches;
mod preview;
mod rewrite;
mod wording;

use std::path::PathBuf;

use rulebench_text::{Result, bail, ensure};
use serde::Deserialize;

pub use adoption::adopt;
pub use journal::Entry;
pub(super) use journal::{FILE_NAME, Journal};
pub use preview::Preview;
pub use rulebench_search::suspects::{Suspect, suspects};
pub use wording::editable;

use rulebench_corpus::{Amendment, Sentence};

use crate::{Reversible, Workspace};

const REMARKS_SHOWN: usize = 3;

/// Amendments to one sentence, as it was when the linguist looked at it.
#[derive(Clone, Debug)]
pub struct Correction {
    pub sentence: Sentence,
    pub amendments: Vec<Amendment>,
}

/// Where a correction is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Placement {
    /// In the corpus file, wherever that can be written.
    #[default]
    Source,
    /// In the rule base, to be laid over the corpus whenever it is read.
    Patch,
}

/// A journal entry that was made, undone or redone, as a step of the workspace's history.
#[derive(Debug)]
struct JournalStep {
    folder: PathBuf,
    id: u32,
    undoes: bool,
}

impl Reversible for JournalStep {
    fn undo(&mut self) -> Result<()> {
        journal::set_undone(&self.folder, self.id, !self.undoes).map(drop)
    }

    fn redo(&mut self) -> Result<()> {
        journal::set_undone(&self.folder, self.id, self.undoes).map(drop)
    }
}

impl Workspace {
    /// Makes the changes of `preview`, all or none, and says what was done.
    pub fn correct_gold(&mut self, preview: Preview) -> Result<String> {
        if let Some((origin, cause)) =
            preview.refused.first().filter(|_| preview.changes.is_empty())
        {
            bail!("{origin}: {cause}");
        }
        ensure!(!preview.changes.is_empty(), "there is nothing to correct");
        let entry = journal::record(self.folder(), preview)?;
        Ok(self.note_step("corrected", (entry, Vec::new())))
    }

    /// Every correction, the oldest first.
    pub fn gold_journal(&self) -> Result<Vec<Entry>> {
        Ok(Journal::load(self.folder())?.entries)
    }

    /// The correction that a crash cut off between the journal and the corpus, if there is one.
    pub fn unfinished_correction(&self) -> Result<Option<u32>> {
        Ok(Journal::load(self.folder())?.unfinished(self.folder()))
    }

    pub fn undo_gold(&mut self, id: u32) -> Result<String> {
        Ok(self.note_step("undid", journal::set_undone(self.folder(), id, true)?))
    }

    pub fn redo_gold(&mut self, id: u32) -> Result<String> {
        Ok(self.note_step("redid", journal::set_undone(self.folder(), id, false)?))
    }

    fn note_step(&mut self, verb: &str, (entry, remarks): (Entry, Vec<String>)) -> String {
        let step =
            JournalStep { folder: self.folder().to_owned(), id: entry.id, undoes: entry.undone };
        self.record_data_change(&format!("gold {}", entry.summary), Box::new(step));
        let done =
            format!("{verb} {}: {} (journal entry {})", entry.places(), entry.summary, entry.id);
        itertools::join([done].into_iter().chain(remarks.into_iter().take(REMARKS_SHOWN)), "; ")
    }
}
