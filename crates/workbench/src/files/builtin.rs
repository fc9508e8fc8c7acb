//! The rule bases and sample corpora that are built into the program.

use std::path::{Path, PathBuf};

use include_dir::{Dir, File};
use itertools::Itertools;
use rulebench_text::{Ordered, Result, refusal};

use super::manifest::FILE_NAME;

pub const DEMO: &str = "demo";
/// Where a copy keeps the sample corpora that it uses.
pub const SAMPLES: &str = "corpora/";
/// Where the manifests in the source tree find them.
const SAMPLES_IN_SOURCE: &str = "../../corpora/";

/// The folders that the program carries. They lie in its own package, so it hands them in.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIns {
    pub rule_bases: &'static Dir<'static>,
    pub corpora: &'static Dir<'static>,
}

impl BuiltIns {
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.rule_bases.dirs().filter_map(|folder| folder.path().to_str()).ordered()
    }

    pub fn named(self, name: &str) -> Result<BuiltIn> {
        let found = self.rule_bases.dirs().find(|folder| folder.path() == Path::new(name));
        found.map(|folder| BuiltIn { folder, corpora: self.corpora }).ok_or_else(|| {
            let names = self.names().join(", ");
            refusal!("no built-in rule base is named `{name}`; there are {names}")
        })
    }
}

/// One built-in rule base.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    folder: &'static Dir<'static>,
    corpora: &'static Dir<'static>,
}

impl BuiltIn {
    /// The text of the manifest, for a copy that holds its own sample corpora.
    pub fn manifest(self) -> String {
        let file = self.folder.get_file(self.folder.path().join(FILE_NAME));
        let text = file.and_then(File::contents_utf8).unwrap_or_default();
        text.replace("\r\n", "\n").replace(SAMPLES_IN_SOURCE, SAMPLES)
    }

    /// The other files of a copy with this `manifest`, by their paths within it.
    pub fn files(self, manifest: &str) -> Vec<(PathBuf, &'static [u8])> {
        let own = visible_files(self.folder).into_iter().filter_map(|file| {
            let path = file.path().strip_prefix(self.folder.path()).ok()?;
            (path != Path::new(FILE_NAME)).then(|| (path.to_owned(), file.contents()))
        });
        let samples = visible_files(self.corpora).into_iter().filter_map(|file| {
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
