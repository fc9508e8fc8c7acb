//! Replaces a file in one step, and lets processes take turns at it.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Gives `path` the new `bytes`, or leaves it as it was. Links and permissions are kept.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    // A pipe or a device is to be written to, and must not be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(&target, bytes);
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut draft = tempfile::Builder::new()
        .prefix(".saving-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    Ok(())
}

/// Makes a folder that git leaves out, whatever the repository around it says.
pub fn create_ignored_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let ignore = folder.join(".gitignore");
    if ignore.exists() { Ok(()) } else { fs::write(ignore, "*\n") }
}

/// Waits until no other process is at `task` in the rule base. The turn ends when the file is dropped.
pub fn take_turn(rule_base: &Path, task: &str) -> io::Result<fs::File> {
    let folder = rule_base.join(".cache");
    create_ignored_folder(&folder)?;
    let path = folder.join(format!("{task}.lock"));
    let turn = fs::File::options().write(true).create(true).truncate(false).open(path)?;
    turn.lock()?;
    Ok(turn)
}
