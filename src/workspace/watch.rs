//! Notices that a file was changed, without reading it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A file's length and time of change; `None` for one that is missing.
type Stamp = Option<(u64, Option<SystemTime>)>;

#[derive(Debug, Default)]
pub struct Watch(Vec<(PathBuf, Stamp)>);

impl Watch {
    /// Watches `path`, and the files in it if it is a folder. Call this before reading it.
    pub fn add(&mut self, path: &Path) {
        let inside = fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
        for path in inside.chain([path.to_owned()]) {
            let stamp = stamp_of(&path);
            self.0.push((path, stamp));
        }
    }

    pub fn first_change(&self) -> Option<&Path> {
        self.0.iter().find(|(path, stamp)| stamp_of(path) != *stamp).map(|(path, _)| &**path)
    }

    /// Takes the files as they are now for unchanged.
    pub fn refresh(&mut self) {
        self.0.iter_mut().for_each(|(path, stamp)| *stamp = stamp_of(path));
    }
}

fn stamp_of(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|metadata| (metadata.len(), metadata.modified().ok()))
}
