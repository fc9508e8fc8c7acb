//! Replaces a file in one step.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::access;

/// The pauses between tries at a file that another program holds, which come to two seconds.
const PAUSES: [u64; 8] = [10, 20, 40, 80, 150, 300, 600, 800];

/// Gives `path` the new `bytes`, or leaves it as it was. Its owner, group, permissions, extended
/// attributes and links are kept.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    // A pipe or a device is to be written to, and must not be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(&target, bytes);
    }
    let mut copy = tempfile::Builder::new()
        .prefix(".saving-")
        .make_in(access::folder_of(&target), |path| File::create_new(path))?;
    let is_alike =
        existing.as_ref().map_or(Ok(true), |it| access::make_alike(copy.as_file(), &target, it))?;
    copy.write_all(bytes)?;
    copy.as_file().sync_all()?;
    let is_linked = existing.as_ref().is_some_and(access::has_other_names);
    if is_linked || !is_alike {
        match File::options().read(true).write(true).open(&target) {
            Ok(file) => return overwrite(file, bytes, copy),
            Err(error) if is_linked => return Err(error),
            // Whoever may write the folder may replace the file, though it then becomes theirs.
            Err(_) => {}
        }
    }
    let mut copy = copy.into_temp_path();
    patiently(is_held, || fs::rename(&copy, &target))?;
    copy.disable_cleanup(true);
    Ok(())
}

/// Writes one of a rule base's own files, which all who share its folder must be able to use.
pub fn write_shared(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let is_new = !path.exists();
    write_atomically(path, bytes)?;
    if is_new {
        access::share_with_folder_group(path);
    }
    Ok(())
}

/// Writes into the file itself, for what a rename would lose. `copy` holds the new bytes meanwhile,
/// and so outlives a crash.
fn overwrite(mut file: File, bytes: &[u8], mut copy: NamedTempFile) -> io::Result<()> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let mut fill = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    let Err(error) = fill(bytes) else { return Ok(()) };
    if fill(&old).is_ok() {
        return Err(error);
    }
    copy.disable_cleanup(true);
    let cause = format!("{error}; it is damaged, and its new text is in {}", copy.path().display());
    Err(io::Error::new(error.kind(), cause))
}

/// On Windows, a virus scanner or a syncing client that has a file open keeps it from being replaced.
fn is_held(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows)
        && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION))
}

fn patiently(
    may_pass: impl Fn(&io::Error) -> bool,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    for pause in PAUSES {
        match attempt() {
            Err(error) if may_pass(&error) => std::thread::sleep(Duration::from_millis(pause)),
            outcome => return outcome,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_fault_that_may_pass_is_tried_again() {
        for (may_pass, expected) in [(true, (true, 3)), (false, (false, 1))] {
            let mut tries = 0;
            let attempt = || {
                tries += 1;
                if tries < 3 { Err(io::ErrorKind::ResourceBusy.into()) } else { Ok(()) }
            };
            assert_eq!((patiently(|_| may_pass, attempt).is_ok(), tries), expected);
        }
    }
}
