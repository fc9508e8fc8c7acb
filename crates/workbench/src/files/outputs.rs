//! Keeps a command's result from taking the place of a file that the rule base needs.

use std::path::{Path, PathBuf};

use rulebench_text::storage::{CACHE_FOLDER, is_one_file, write_atomically};
use rulebench_text::{Context, Listing, Result, ensure};

use super::paths::resolve;
use super::{review, templates};
use crate::editing::drafts;
use crate::{StageKind, Workspace};

/// More links in a row than this run in a circle.
const MOST_LINKS: usize = 40;

impl Workspace {
    /// Writes a command's result, but never over a file that it was made from.
    pub fn write_output(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.check_output(path)?;
        write_atomically(path, bytes).with_context(|| format!("cannot write {}", path.display()))
    }

    /// Refuses a `path` that the rule base reads, or would read if there were a file there.
    pub fn check_output(&self, path: &Path) -> Result<()> {
        let (folder, manifest, place) = (self.folder(), self.manifest(), place_of(path));
        let names = [templates::FILE_NAME, review::FILE_NAME].map(|name| folder.join(name));
        let rules = StageKind::all().map(|stage| self.rules_path(stage));
        let translations = manifest.annotated().filter_map(|source| source.translations.as_ref());
        let sources = manifest.paths().chain(translations).map(|written| resolve(folder, written));
        let is_taken = |own: PathBuf| match own.is_dir() {
            true => place.strip_prefix(place_of(&own)).is_ok_and(Listing::would_read),
            // Some file systems take no notice of case.
            false => is_one_file(&own, path) || is_named_alike(&place_of(&own), &place),
        };
        let is_scratch = |name: &&str| place.starts_with(place_of(&folder.join(name)));
        let mut own = self.materials.watch.paths().chain(sources).chain(rules).chain(names);
        ensure!(
            !own.any(is_taken) && ![CACHE_FOLDER, drafts::FOLDER].iter().any(is_scratch),
            "{} is part of the rule base or its corpora, and was left as it is; name another file",
            path.display()
        );
        Ok(())
    }
}

/// Where a file written to `path` would be, with all links followed, whether or not it exists.
fn place_of(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let links = std::iter::successors(std::path::absolute(path).ok(), follow);
    let path = links.take(MOST_LINKS).last().unwrap_or_default();
    let in_folder = || Some(dunce::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    dunce::canonicalize(&path).ok().or_else(in_folder).unwrap_or(path)
}

fn is_named_alike(one: &Path, other: &Path) -> bool {
    one.as_os_str().eq_ignore_ascii_case(other)
}
