//! Unsaved edits, kept on disk so that they outlive a killed process.
//!
//! Each running instance locks one numbered slot. The system frees the lock when its holder dies,
//! so a draft in an unlocked slot is one to recover.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use rulebench_engine::scoring::Criteria;
use rulebench_text::storage::{
    StoredText, create_ignored_folder, fingerprint, parse_versioned, ron_text, write_atomically,
};
use rulebench_text::{Context, Result};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::files::review::Amendments;
use crate::files::user::data_folder;
use crate::{Notice, StageKind, Workspace};

const VERSION: u32 = 1;
pub(crate) const FOLDER: &str = ".drafts";
const SLOTS: usize = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Draft {
    version: u32,
    rules: BTreeMap<StageKind, DraftedRules>,
    criteria: BTreeMap<StageKind, Criteria>,
    reviews: Amendments,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct DraftedRules {
    /// A hash of the saved text that the edits started from, unless that text is already gone.
    base: Option<u64>,
    text: String,
}

impl Default for Draft {
    fn default() -> Self {
        let (rules, criteria, reviews) = Default::default();
        Self { version: VERSION, rules, criteria, reviews }
    }
}

impl Workspace {
    /// Prepares for editing: finds a place for drafts, and brings back what an earlier instance
    /// left unsaved.
    pub fn begin_session(&mut self) {
        let Claim { slot, is_shared } = Claim::on(draft_folders(self.folder()));
        if is_shared {
            self.notices.push(Notice::warning(
                "another rulebench has this rule base open; neither will overwrite the other \
                 without asking",
            ));
        }
        let Some(mut slot) = slot else {
            let text = "found no folder to write drafts in: unsaved edits will not survive a crash";
            return self.notices.push(Notice::warning(text));
        };
        match slot.recover() {
            Ok(draft) => self.restore(draft),
            Err(error) => self.notices.push(Notice::warning(format!("{error:#}"))),
        }
        self.draft_slot = Some(slot);
        self.recover_editor_copies();
    }

    /// Writes the unsaved edits where the next instance will find them, if they have changed.
    pub fn keep_draft(&mut self) -> Result<()> {
        let drafted = |stage| {
            let base = (!self.diverged.contains(&stage)).then(|| self.saved_hash(stage));
            (stage, DraftedRules { base, text: self.rules_text(stage).to_owned() })
        };
        let draft = Draft {
            version: VERSION,
            rules: self.modified_stages().into_iter().map(drafted).collect(),
            criteria: self.unsaved_criteria.clone(),
            reviews: self.unsaved_reviews.clone(),
        };
        let Some(slot) = &mut self.draft_slot else { return Ok(()) };
        slot.keep(&draft).or_else(|error| {
            // The rule base's disk may be full while that of the user's data folder is not.
            let mut spare = Claim::on(draft_folders(&self.loader.folder).skip(1)).slot;
            match spare.take_if(|spare| !spare.path.exists() && spare.keep(&draft).is_ok()) {
                Some(spare) => {
                    // An older draft that cannot be removed only comes back once more.
                    let _ = std::mem::replace(slot, spare).keep(&Draft::default());
                    Ok(())
                }
                None => Err(error),
            }
        })
    }

    /// Gives up the unsaved edits for good. No further draft is kept.
    pub fn discard_draft(&mut self) {
        if let Some(mut slot) = self.draft_slot.take() {
            // A draft that cannot be removed only comes back once more.
            let _ = slot.keep(&Draft::default());
        }
    }

    fn saved_hash(&self, stage: StageKind) -> u64 {
        xxh3_64(self.saved_book.file(stage).source().as_bytes())
    }

    fn restore(&mut self, draft: Draft) {
        for (stage, DraftedRules { base, text }) in draft.rules {
            self.edit_rules(stage, &text, "recover unsaved edits");
            if base != Some(self.saved_hash(stage)) {
                self.note_divergence(stage);
            }
        }
        for (stage, criteria) in draft.criteria {
            self.set_criteria(stage, criteria);
        }
        self.history.close();
        self.unsaved_reviews = draft.reviews;
        if self.is_modified() {
            self.notices.push(Notice::warning("recovered unsaved edits; save to keep them"));
        }
    }
}

/// The place where this instance keeps its draft.
#[derive(Debug)]
pub struct Slot {
    path: PathBuf,
    /// What the file at `path` holds.
    kept: Draft,
    _lock: File,
}

/// A slot, and whether another instance holds one too.
#[derive(Debug, Default)]
struct Claim {
    slot: Option<Slot>,
    is_shared: bool,
}

impl Claim {
    /// Takes a slot that holds an abandoned draft, or else the first free one.
    fn on(folders: impl Iterator<Item = PathBuf>) -> Self {
        let mut claim = Self::default();
        for folder in folders {
            // The fallback folder is made only when needed, but is always searched.
            if claim.slot.is_none() && create_ignored_folder(&folder).is_err() {
                continue;
            }
            for number in 0..SLOTS {
                claim.consider(&folder.join(format!("{number}.ron")));
            }
        }
        claim
    }

    fn consider(&mut self, path: &Path) {
        let mut options = File::options();
        options.write(true).create(self.slot.is_none()).truncate(false);
        let Ok(lock) = options.open(path.with_extension("lock")) else {
            // The slot is a colleague's, and so is its draft.
            let held = File::open(path.with_extension("lock")).map(|lock| lock.try_lock_shared());
            self.is_shared |= matches!(held, Ok(Err(TryLockError::WouldBlock)));
            return;
        };
        // Where the file system has no locks, drafts are still worth keeping.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            self.is_shared = true;
        } else if self.slot.as_ref().is_none_or(|held| !held.path.exists() && path.exists()) {
            self.slot = Some(Slot { path: path.to_owned(), kept: Draft::default(), _lock: lock });
        }
    }
}

/// The rule base's own folder for drafts, then one for when that cannot be written.
pub(crate) fn draft_folders(rule_base: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    // A path's own hash could change with the compiler, and the drafts would not be found.
    let key =
        xxh3_64(dunce::canonicalize(rule_base).unwrap_or_default().to_string_lossy().as_bytes());
    let fallback = data_folder().map(|data| data.join("drafts").join(format!("{key:016x}")));
    [rule_base.join(FOLDER)].into_iter().chain(fallback)
}

impl Slot {
    /// The draft left in this slot. One that cannot be read is set aside, not overwritten.
    fn recover(&mut self) -> Result<Draft> {
        if !self.path.exists() {
            return Ok(Draft::default());
        }
        let draft = StoredText::read(&self.path)
            .and_then(|file| parse_versioned(file.path(), file.text(), VERSION));
        self.kept = draft.with_context(|| {
            let key = fingerprint(&fs::read(&self.path).ok());
            let aside = self.path.with_extension(format!("{key:016x}.unread"));
            let place = if fs::rename(&self.path, &aside).is_ok() { &aside } else { &self.path };
            format!("unsaved edits could not be recovered and are left in {}", place.display())
        })?;
        Ok(self.kept.clone())
    }

    fn keep(&mut self, draft: &Draft) -> Result<()> {
        if *draft == self.kept {
            return Ok(());
        }
        let kept = if *draft == Draft::default() {
            fs::remove_file(&self.path).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            })
        } else {
            write_atomically(&self.path, ron_text(draft, 3)?.as_bytes())
        };
        kept.with_context(|| format!("cannot keep unsaved edits in {}", self.path.display()))?;
        self.kept = draft.clone();
        Ok(())
    }
}
