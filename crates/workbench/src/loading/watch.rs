//! Notices that a file was changed, without reading it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use itertools::Itertools;
use rulebench_text::Listing;

/// A file's length and time of change; `None` for one that is missing.
type Stamp = Option<(u64, Option<SystemTime>)>;

#[derive(Debug, Default)]
pub struct Watch(Vec<(PathBuf, Stamp)>);

impl Watch {
    /// Watches `path`, and all that is under it if it is a folder. Call this before reading it.
    pub fn add(&mut self, path: &Path) {
        let files = Listing::of(path).unwrap_or_default().files;
        let watched = files.iter().flat_map(|file| file.ancestors());
        for path in watched.filter(|it| it.starts_with(path)).chain([path]).unique() {
            self.0.push((path.to_owned(), stamp_of(path)));
        }
    }

    pub fn forget(&mut self, path: &Path) {
        self.0.retain(|(watched, _)| watched != path);
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().map(|(path, _)| path.clone())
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
