//! Folders for what a rule base keeps on one machine only: models, drafts and locks.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::access::share_with_folder_group;

pub const CACHE_FOLDER: &str = ".cache";

/// Makes a folder that git leaves out, whatever the repository around it says.
pub fn create_ignored_folder(folder: &Path) -> io::Result<()> {
    let ignore = folder.join(".gitignore");
    if !ignore.exists() {
        fs::create_dir_all(folder)?;
        share_with_folder_group(folder);
        fs::write(&ignore, "*\n")?;
        share_with_folder_group(&ignore);
    }
    Ok(())
}

/// Waits until no other process is at `task` in the rule base. The turn ends when the file is dropped.
pub fn take_turn(rule_base: &Path, task: &str) -> io::Result<File> {
    let folder = rule_base.join(CACHE_FOLDER);
    let path = folder.join(format!("{task}.lock"));
    let create = || {
        create_ignored_folder(&folder)?;
        let file = File::options().write(true).create(true).truncate(false).open(&path)?;
        share_with_folder_group(&path);
        io::Result::Ok(file)
    };
    // A colleague's lock file need only be read, and where there is none the folder itself will do.
    let turn = create().or_else(|error| match error.kind() {
        io::ErrorKind::PermissionDenied if folder.exists() => {
            File::open(&path).or_else(|_| File::open(&folder)).map_err(|_| error)
        }
        _ => Err(error),
    })?;
    turn.lock()?;
    Ok(turn)
}
