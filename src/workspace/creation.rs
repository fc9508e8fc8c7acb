//! Makes a new rule base.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use itertools::Itertools;

use super::builtin::{BuiltIn, DEMO};
use super::manifest::{self, Manifest};
use super::sources::Examined;
use super::user::data_folder;
use super::{Notice, Opening, Role, Workspace, templates};
use crate::corpus::ReadOptions;
use crate::lexicon::LexiconOptions;
use crate::scoring::Criteria;
use crate::stages::{Languages, StageKind};
use crate::storage::{push_ron, ron_line, set_ron, write_atomically};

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
)
"#;

/// What a new rule base is to be made of.
#[derive(Clone, Debug, Default)]
pub struct Blueprint {
    /// The built-in rule base to copy. Its sample corpora stay only if no gold is given.
    pub from: Option<String>,
    pub gold: Vec<PathBuf>,
    pub dev: Vec<PathBuf>,
    pub raw: Vec<PathBuf>,
    pub lexicons: Vec<PathBuf>,
    /// Each is detected if it is empty.
    pub languages: Languages,
    /// How to read the corpora.
    pub options: ReadOptions,
    pub lexicon_options: LexiconOptions,
}

impl Blueprint {
    /// Makes the rule base, and says what was detected. A file that cannot be read leaves nothing.
    pub fn create(&self, folder: &Path, opening: Opening) -> anyhow::Result<Vec<Notice>> {
        let shown = folder.display();
        ensure!(!folder.is_file(), "{shown} is a file; name a folder for the rule base first");
        if Workspace::exists_in(folder) {
            bail!("{shown} is a rule base already; `rulebench add` adds files to it");
        }
        let built_in = self.from.as_deref().map(BuiltIn::named).transpose()?;
        let start = built_in.map_or(BLANK_MANIFEST.to_owned(), BuiltIn::manifest);
        let manifest_path = folder.join(manifest::FILE_NAME);
        let model = Manifest::parse(&manifest_path, &start)?;
        let (files, languages) = self.examine(&model, opening)?;

        fs::create_dir_all(folder).with_context(|| format!("cannot make {shown}"))?;
        let entries = files.iter().map(|file| file.entry(folder)).try_collect()?;
        let text = self.fill_in(start, &model, &files, entries, &ron_line(&languages)?);
        let text = text.context("the built-in manifest cannot be filled in")?;
        let copies = built_in.map(|built_in| built_in.files(&text)).unwrap_or_default();
        write_files(folder, &copies)?;
        if !folder.join(templates::FILE_NAME).exists() {
            write_file(&folder.join(templates::FILE_NAME), templates::default_text()?.as_bytes())?;
        }
        // Last, so that a folder which was left half made can be made again.
        write_file(&manifest_path, text.as_bytes())?;
        Ok(files.into_iter().flat_map(|file| file.notices).collect())
    }

    /// Reads every file. The first to tell a language settles it for those that follow.
    fn examine(
        &self,
        model: &Manifest,
        opening: Opening,
    ) -> anyhow::Result<(Vec<Examined>, Languages)> {
        let mut languages = or_else(&self.languages, &model.languages);
        let mut files = Vec::new();
        let lists = [&self.gold, &self.dev, &self.raw, &self.lexicons];
        for (role, paths) in Role::ALL.into_iter().zip(lists) {
            for (path, paired) in role.pair_up(paths) {
                let known = |code: &String| Some(code.clone()).filter(|code| !code.is_empty());
                let is_first = files.is_empty();
                let options = ReadOptions {
                    translations: paired.or(self.options.translations.clone().filter(|_| is_first)),
                    source_language: known(&languages.source),
                    target_language: known(&languages.target),
                    strict: opening.strict_input,
                    ..self.options.clone()
                };
                let file = Examined::read(role, &path, options, &self.lexicon_options)?;
                languages = or_else(&languages, &file.languages);
                files.push(file);
            }
        }
        Ok((files, languages))
    }

    fn fill_in(
        &self,
        mut text: String,
        model: &Manifest,
        files: &[Examined],
        entries: Vec<String>,
        languages: &str,
    ) -> Option<String> {
        let set = |text: &str, field, value| set_ron(text, &[field], value, |_| String::new());
        text = set(&text, "languages", languages)?;
        if !self.gold.is_empty() {
            text = set(&set(&text, "gold", "[]")?, "dev", "[]")?;
            if model.tour {
                text = set(&text, "tour", "false")?;
            }
        }
        for (file, entry) in files.iter().zip(entries) {
            text = push_ron(&text, file.role.field(), &entry)?;
        }
        let Criteria { threshold, min_evidence, .. } = Criteria::default();
        let judged = |stage: &StageKind| files.iter().any(|file| file.stages.contains(stage));
        for stage in StageKind::all().filter(judged).filter(|it| !model.stages.contains_key(it)) {
            let entry = format!("{stage}: (threshold: {threshold}, min_evidence: {min_evidence})");
            text = push_ron(&text, "stages", &entry)?;
        }
        Some(text)
    }
}

fn or_else(first: &Languages, second: &Languages) -> Languages {
    let either = |one: &String, other: &String| if one.is_empty() { other } else { one }.clone();
    Languages {
        source: either(&first.source, &second.source),
        target: either(&first.target, &second.target),
    }
}

/// Writes none of `files` if one would replace something else.
fn write_files(folder: &Path, files: &[(PathBuf, &[u8])]) -> anyhow::Result<()> {
    for (name, bytes) in files {
        let path = folder.join(name);
        let differs = fs::read(&path).is_ok_and(|present| present != *bytes);
        ensure!(!differs, "{} is in the way, and was left as it is", path.display());
    }
    files.iter().try_for_each(|(name, bytes)| write_file(&folder.join(name), bytes))
}

fn write_file(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| write_atomically(path, bytes))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// The user's own copy of the demo, which is made the first time.
pub fn demo_folder() -> anyhow::Result<PathBuf> {
    const BY_HAND: &str = "`rulebench init DIR --from demo` puts a copy of the demo anywhere";
    let data = data_folder().with_context(|| format!("found no data folder; {BY_HAND}"))?;
    let folder = data.join(DEMO);
    if !Workspace::exists_in(&folder) {
        let blueprint = Blueprint { from: Some(DEMO.to_owned()), ..Blueprint::default() };
        let made = blueprint.create(&folder, Opening::default());
        made.map_err(|error| anyhow::anyhow!("{error:#}; {BY_HAND}"))?;
    }
    Ok(folder)
}
