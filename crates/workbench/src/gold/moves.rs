//! Follows a corpus that was moved after it was corrected.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use rulebench_text::Listing;
use rulebench_text::storage::is_one_file;

use crate::Manifest;
use crate::files::paths::resolve;

/// For each of the journal's files, the manifest's name for it, unless it no longer has one.
#[derive(Debug, Default)]
pub struct Moves(BTreeMap<String, Option<String>>);

impl Moves {
    pub fn find<'a>(folder: &Path, files: impl Iterator<Item = &'a str>) -> Self {
        let files = files.unique().collect_vec();
        // Whoever opens the rule base reports a faulty manifest.
        let manifest = (!files.is_empty()).then(|| Manifest::load(folder).ok()).flatten();
        let listed =
            manifest.map(|manifest| annotated_files(folder, &manifest)).unwrap_or_default();
        let follow = |file: &str| {
            let is_it = |it: &&String| is_one_file(&resolve(folder, it), &resolve(folder, file));
            let found = listed.iter().find(|&it| it == file).or_else(|| listed.iter().find(is_it));
            found.or_else(|| namesake(file, &listed)).cloned()
        };
        Self(files.into_iter().map(|file| (file.to_owned(), follow(file))).collect())
    }

    /// The name that `file` goes by now.
    pub fn follow<'a>(&'a self, file: &'a str) -> &'a str {
        self.0.get(file).and_then(Option::as_deref).unwrap_or(file)
    }

    pub fn is_lost(&self, file: &str) -> bool {
        self.0.get(file) == Some(&None)
    }
}

/// Each file of the gold and dev corpora, spelled as the journal would spell it.
fn annotated_files(folder: &Path, manifest: &Manifest) -> Vec<String> {
    let paths = manifest.annotated().flat_map(|it| [&it.path].into_iter().chain(&it.translations));
    let files = paths.flat_map(|written| {
        let listing = Listing::of(&resolve(folder, written)).unwrap_or_default();
        listing.files.into_iter().filter_map(move |file| spelled_from(folder, written, &file))
    });
    files.unique().collect()
}

/// The name of `file`, if it is the manifest's `written` or lies inside it.
pub fn spelled_from(folder: &Path, written: &str, file: &Path) -> Option<String> {
    let inside = file.strip_prefix(resolve(folder, written)).ok()?;
    let parts = inside.iter().map(|part| part.to_string_lossy());
    Some(std::iter::once(written.trim_end_matches('/').into()).chain(parts).join("/"))
}

/// The one of `listed` whose path ends most like that of `file`, be it compressed or not.
fn namesake<'a>(file: &str, listed: &'a [String]) -> Option<&'a String> {
    let likeness = |other: &&String| {
        let [own, other] = [file, other].map(|it| it.trim_end_matches(".gz").rsplit(['/', '\\']));
        own.zip(other).take_while(|(own, other)| own == other).count()
    };
    let likest = listed.iter().max_set_by_key(likeness);
    likest.into_iter().exactly_one().ok().filter(|only| likeness(only) > 0)
}
