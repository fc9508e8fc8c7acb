//! Copies of rule files for the user's own editor. A copy is deleted only once what was saved in
//! it is in the rules, so it outlives a closed terminal and an editor that fails or returns at once.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rulebench_text::storage::{StoredText, create_ignored_folder, write_atomically};
use rulebench_text::{Context, Result};
use xxhash_rust::xxh3::xxh3_64;

use super::drafts::draft_folders;
use crate::{Notice, StageKind, Workspace};

const PREFIX: &str = "editor-";
const LOCK: &str = "lock";
/// Holds a hash of the text that the copy and the rules last had in common.
const BASE: &str = "base";
/// How long a copy with nothing new in it is watched, since its editor may still be open.
const WATCHED_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

#[derive(Debug)]
pub struct EditorCopy {
    stage: StageKind,
    path: PathBuf,
    base: u64,
    /// The hash of what the copy held when it was last read.
    seen: u64,
    lock: File,
}

fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

impl EditorCopy {
    fn create(parent: &Path, stage: StageKind, text: &str) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        let lock = File::create(folder.path().join(LOCK))?;
        // Where the file system has no locks, the copy is still worth having.
        let _ = lock.try_lock();
        let path = std::path::absolute(folder.path().join(format!("{stage}.rules")))?;
        let mut copy = Self { stage, path, base: 0, seen: hash(text), lock };
        copy.set_base(hash(text))?;
        fs::write(&copy.path, text)?;
        let _ = folder.keep();
        Ok(copy)
    }

    /// The copy in `folder`, unless it is a running instance's or a colleague's.
    fn abandoned_in(folder: &Path) -> Option<Self> {
        let lock = File::options().write(true).open(folder.join(LOCK)).ok()?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return None;
        }
        let mut paths =
            StageKind::all().map(|stage| (stage, folder.join(format!("{stage}.rules"))));
        let (stage, path) = paths.find(|(_, path)| path.exists())?;
        let base = fs::read_to_string(folder.join(BASE)).ok()?.parse().ok()?;
        Some(Self { stage, path, base, seen: base, lock })
    }

    fn set_base(&mut self, base: u64) -> io::Result<()> {
        self.base = base;
        write_atomically(&self.path.with_file_name(BASE), base.to_string().as_bytes())
    }

    fn is_old(&self) -> bool {
        let age = || self.path.metadata().ok()?.modified().ok()?.elapsed().ok();
        age().is_some_and(|age| age > WATCHED_FOR)
    }

    /// Whatever else the editor has put in the folder, such as a swap file, stays.
    fn delete(self) {
        drop(self.lock);
        let files = [self.path.with_file_name(BASE), self.path.with_file_name(LOCK), self.path];
        let _ = files.iter().try_for_each(fs::remove_file);
        let _ = files[0].parent().map(fs::remove_dir);
    }
}

impl Workspace {
    /// Writes the stage's rules to a file for an editor. What is saved there becomes an ordinary
    /// edit: scored against the saved rules, and open to undo.
    pub fn copy_for_editor(&mut self, stage: StageKind) -> Result<PathBuf> {
        // The copy can only be recovered on top of the edits that it was made from.
        let _ = self.keep_draft();
        let create = |folder: &Path| EditorCopy::create(folder, stage, self.rules_text(stage));
        let kept = draft_folders(self.folder())
            .find_map(|folder| create_ignored_folder(&folder).and_then(|()| create(&folder)).ok());
        let copy = kept.map_or_else(|| create(&std::env::temp_dir()), Ok);
        let copy = copy.context("cannot write a copy of the rules for the editor")?;
        let path = copy.path.clone();
        self.editor_copies.push(copy);
        Ok(path)
    }

    /// Takes what was saved at `path` by an editor that has returned, and says whether there was
    /// anything. If not, the editor may live on in a window, and the copy is still watched.
    pub fn return_from_editor(&mut self, path: &Path) -> bool {
        let Some(index) = self.editor_copies.iter().position(|copy| copy.path == path) else {
            return false;
        };
        let mut copy = self.editor_copies.remove(index);
        let is_taken = self.take_saved_text(&mut copy);
        if is_taken && copy.base == copy.seen {
            copy.delete();
        } else {
            self.editor_copies.push(copy);
        }
        is_taken
    }

    /// Picks up the copies that earlier instances left, with whatever was saved in them since.
    pub(crate) fn recover_editor_copies(&mut self) {
        let entries = draft_folders(self.folder()).filter_map(|folder| folder.read_dir().ok());
        let folders = entries.flatten().flatten().map(|entry| entry.path());
        self.editor_copies = folders.filter_map(|it| EditorCopy::abandoned_in(&it)).collect();
        self.poll_editor_copies();
        let is_spent = |copy: &mut EditorCopy| copy.base == copy.seen && copy.is_old();
        self.editor_copies.extract_if(.., is_spent).for_each(EditorCopy::delete);
    }

    /// Says whether any rules changed.
    pub(crate) fn poll_editor_copies(&mut self) -> bool {
        let (mut copies, mut changed) = (std::mem::take(&mut self.editor_copies), false);
        for copy in &mut copies {
            if self.take_saved_text(copy) {
                let text =
                    format!("loaded the {} rules from your editor; not saved yet", copy.stage);
                self.notices.push(Notice::warning(text));
                changed = true;
            }
        }
        self.editor_copies = copies;
        changed
    }

    /// Says whether the copy had new text that is now in the rules.
    fn take_saved_text(&mut self, copy: &mut EditorCopy) -> bool {
        let read = StoredText::read(&copy.path).map_err(|error| format!("{error:#}"));
        let found = hash(read.as_ref().map_or_else(String::as_str, StoredText::text));
        // An editor may save by removing the file and writing it anew.
        if !copy.path.exists() || std::mem::replace(&mut copy.seen, found) == found {
            return false;
        }
        let own = hash(self.rules_text(copy.stage));
        let problem = match read {
            _ if found == copy.base => return false,
            Ok(file) if own == copy.base || own == found => {
                self.edit_rules(copy.stage, file.text(), "edit in $EDITOR");
                // Until a draft holds the text, the copy has to.
                if self.draft_slot.is_some() && self.keep_draft().is_ok() {
                    let _ = copy.set_base(found);
                }
                return true;
            }
            Ok(_) => format!(
                "the {} rules changed while your editor had them; its version is in {}. Take \
                 what you need from that file, and delete it",
                copy.stage,
                copy.path.display()
            ),
            Err(cause) => cause,
        };
        self.notices.push(Notice::warning(problem));
        false
    }
}
