//! Makes a new rule base.

use std::fs;
use std::path::{Path, PathBuf};

use rulebench_text::storage::{ron_line, write_atomically};
use rulebench_text::{Context, Languages, Result, bail, ensure, refusal};

use super::sources::either;
use crate::files::builtin::{BuiltIn, BuiltIns, DEMO};
use crate::files::manifest::{Manifest, with_field};
use crate::files::user::data_folder;
use crate::files::{manifest, templates};
use crate::{DevShare, Notice, OpenOptions, Sources, Workspace};

const BLANK_MANIFEST: &str = r#"// A rulebench rule base. Paths start from this folder.
(
    version: 1,
    languages: (source: "", target: ""),
    // Rules are scored on these, and lexicon, models and new rules are learned from them.
    gold: [],
    // These are scored beside the gold, and never learned from.
    dev: [],
    lexicons: [],
    // A rule is flagged below its stage's threshold, and thin on fewer firings than the minimum.
    stages: {},
    // Whether `score --strict` also fails on a rule that does harm or names an unknown attribute.
    fail_on_harm: true,
)
"#;

/// What a new rule base is to be made of.
#[derive(Clone, Debug, Default)]
pub struct NewRuleBase {
    /// The built-in rule base to copy. Its sample corpora stay only if no gold is given.
    pub from: Option<BuiltIn>,
    /// Each is detected if it is empty.
    pub languages: Languages,
    pub sources: Sources,
    pub set_aside: Option<DevShare>,
}

impl NewRuleBase {
    /// Makes the rule base, and says what was detected. A file that cannot be read leaves nothing.
    pub fn create(&self, folder: &Path, open_options: OpenOptions) -> Result<Vec<Notice>> {
        let shown = folder.display();
        ensure!(!folder.is_file(), "{shown} is a file; name a folder for the rule base first");
        if Workspace::exists_in(folder) {
            bail!("{shown} is a rule base already; `rulebench add` adds files to it");
        }
        let built_in = self.from;
        let start = self.start(built_in)?;
        let manifest_path = folder.join(manifest::FILE_NAME);
        let addition =
            self.sources.examine(Manifest::parse(&manifest_path, &start)?, folder, open_options)?;

        fs::create_dir_all(folder).with_context(|| format!("cannot make {shown}"))?;
        let text = addition.enter(&start, folder)?;
        let copies = built_in.map(|built_in| built_in.files(&text)).unwrap_or_default();
        write_files(folder, &copies)?;
        if !folder.join(templates::FILE_NAME).exists() {
            write_file(&folder.join(templates::FILE_NAME), templates::default_text()?.as_bytes())?;
        }
        // Last, so that a folder which was left half made can be made again.
        write_file(&manifest_path, text.as_bytes())?;
        let overlaps = Manifest::parse(&manifest_path, &text)?.overlaps(folder);
        Ok(addition.notices().chain(overlaps).collect())
    }

    /// The text of the manifest before any file is added.
    fn start(&self, built_in: Option<BuiltIn>) -> Result<String> {
        let mut text = built_in.map_or(BLANK_MANIFEST.to_owned(), BuiltIn::manifest);
        let model = Manifest::parse(Path::new(manifest::FILE_NAME), &text)?;
        let languages = ron_line(&either(&self.languages, &model.languages))?;
        text = with_field(&text, "languages", &languages)?;
        if !self.sources.gold.is_empty() {
            text = with_field(&with_field(&text, "gold", "[]")?, "dev", "[]")?;
            if model.tour {
                text = with_field(&text, "tour", "false")?;
            }
        }
        self.set_aside.map_or(Ok(text.clone()), |share| share.enter(&text))
    }
}

/// Writes none of `files` if one would replace something else.
fn write_files(folder: &Path, files: &[(PathBuf, &[u8])]) -> Result<()> {
    for (name, bytes) in files {
        let path = folder.join(name);
        let differs = fs::read(&path).is_ok_and(|present| present != *bytes);
        ensure!(!differs, "{} is in the way, and was left as it is", path.display());
    }
    files.iter().try_for_each(|(name, bytes)| write_file(&folder.join(name), bytes))
}

fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| write_atomically(path, bytes))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// The user's own copy of the demo, which is made the first time.
pub fn demo_folder(built_ins: BuiltIns) -> Result<PathBuf> {
    const BY_HAND: &str = "`rulebench init DIR --from demo` puts a copy of the demo anywhere";
    let data = data_folder().with_context(|| format!("found no data folder; {BY_HAND}"))?;
    let folder = data.join(DEMO);
    if !Workspace::exists_in(&folder) {
        let plan = NewRuleBase { from: Some(built_ins.named(DEMO)?), ..NewRuleBase::default() };
        let made = plan.create(&folder, OpenOptions::default());
        made.map_err(|error| refusal!("{error:#}; {BY_HAND}"))?;
    }
    Ok(folder)
}
