//! The rule bases and sample corpora that are built into the program.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use include_dir::{Dir, File, include_dir};
use itertools::Itertools;

use super::manifest::FILE_NAME;

static RULE_BASES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/rulebases");
static CORPORA: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/corpora");

pub const DEMO: &str = "demo";
/// Where a copy keeps the sample corpora that it uses.
pub const SAMPLES: &str = "corpora/";
/// Where the manifests in the source tree find them.
const SAMPLES_IN_SOURCE: &str = "../../corpora/";

#[derive(Clone, Copy, Debug)]
pub struct BuiltIn(&'static Dir<'static>);

impl BuiltIn {
    pub fn names() -> impl Iterator<Item = &'static str> {
        RULE_BASES.dirs().filter_map(|folder| folder.path().to_str()).sorted()
    }

    pub fn named(name: &str) -> anyhow::Result<Self> {
        let found = RULE_BASES.dirs().find(|folder| folder.path() == Path::new(name));
        found.map(Self).ok_or_else(|| {
            let names = Self::names().join(", ");
            anyhow!("no built-in rule base is named `{name}`; there are {names}")
        })
    }

    /// The text of the manifest, for a copy that holds its own sample corpora.
    pub fn manifest(self) -> String {
        let file = self.0.get_file(self.0.path().join(FILE_NAME));
        let text = file.and_then(File::contents_utf8).unwrap_or_default();
        text.replace("\r\n", "\n").replace(SAMPLES_IN_SOURCE, SAMPLES)
    }

    /// The other files of a copy with this `manifest`, by their paths within it.
    pub fn files(self, manifest: &str) -> Vec<(PathBuf, &'static [u8])> {
        let own = visible_files(self.0).into_iter().filter_map(|file| {
            let path = file.path().strip_prefix(self.0.path()).ok()?;
            (path != Path::new(FILE_NAME)).then(|| (path.to_owned(), file.contents()))
        });
        let samples = visible_files(&CORPORA).into_iter().filter_map(|file| {
            let path = format!("{SAMPLES}{}", file.path().to_str()?);
            // The README says who made the samples, so it goes wherever they do.
            let mention = if file.path() == Path::new("README.md") { SAMPLES } else { &path };
            manifest.contains(&format!("\"{mention}")).then(|| (path.into(), file.contents()))
        });
        own.chain(samples).collect()
    }
}

/// Leaves out caches and drafts, which a rule base gains when it is opened in the source tree.
fn visible_files(folder: &'static Dir<'static>) -> Vec<&'static File<'static>> {
    let is_visible =
        |path: &Path| path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.'));
    let below = folder.dirs().filter(|below| is_visible(below.path())).flat_map(visible_files);
    folder.files().filter(|file| is_visible(file.path())).chain(below).collect()
}
