//! Folders for what a rule base keeps on one machine only: models, drafts and locks.

use std::path::Path;
use std::{fs, io};

pub const CACHE_FOLDER: &str = ".cache";

/// Makes a folder that git leaves out, whatever the repository around it says.
pub fn create_ignored_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let ignore = folder.join(".gitignore");
    if ignore.exists() { Ok(()) } else { fs::write(ignore, "*\n") }
}

/// Waits until no other process is at `task` in the rule base. The turn ends when the file is dropped.
pub fn take_turn(rule_base: &Path, task: &str) -> io::Result<fs::File> {
    let folder = rule_base.join(CACHE_FOLDER);
    create_ignored_folder(&folder)?;
    let path = folder.join(format!("{task}.lock"));
    let turn = fs::File::options().write(true).create(true).truncate(false).open(path)?;
    turn.lock()?;
    Ok(turn)
}
