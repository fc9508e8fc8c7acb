//! The files that a path stands for.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::{Context, Result, ensure, printable};

/// Names of files that come with a corpus without being part of it.
const COMPANIONS: [&str; 9] = [
    "readme",
    "license",
    "licence",
    "copying",
    "contents",
    "changelog",
    "contributing",
    "thumbs",
    "desktop",
];

#[derive(Debug, Default)]
pub struct Listing {
    /// In order of their paths.
    pub files: Vec<PathBuf>,
    passed_over: Vec<PathBuf>,
}

impl Listing {
    /// The path itself, or all that is under it but hidden files, backups and documentation.
    pub fn of(path: &Path) -> Result<Self> {
        let mut listing = Self::default();
        let (mut pending, mut visited) = (vec![path.to_owned()], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if !next.is_dir() {
                let is_data = next == path || (next.is_file() && !is_companion(&next));
                if is_data { listing.files.push(next) } else { listing.passed_over.push(next) }
            } else if visited.insert(fs::canonicalize(&next).unwrap_or_else(|_| next.clone())) {
                let context = || format!("cannot read {}", printable(&next.to_string_lossy()));
                pending.extend(visible_entries(&next).with_context(context)?.into_iter().rev());
            }
        }
        ensure!(
            !listing.files.is_empty(),
            "{} holds no files to read",
            printable(&path.to_string_lossy())
        );
        Ok(listing)
    }

    /// Whether a file at this path `inside` a folder would be listed.
    pub fn would_read(inside: &Path) -> bool {
        !is_companion(inside)
            && !inside.iter().any(|name| name.as_encoded_bytes().starts_with(b"."))
    }

    /// Names the files that were not read.
    pub fn note(&self) -> Option<String> {
        let names = itertools::join(self.passed_over.iter().map(|path| path.display()), ", ");
        (!names.is_empty()).then(|| format!("not read from the same folder: {names}"))
    }
}

fn visible_entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            entries.push(entry.path());
        }
    }
    entries.sort();
    Ok(entries)
}

fn is_companion(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let stem = name.split('.').next().unwrap_or_default();
    COMPANIONS.contains(&stem) || ["~", ".bak", ".md"].iter().any(|end| name.ends_with(end))
}
