//! `rulebase.ron`: what a rule base is made of.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};

use super::paths::resolve;
use crate::corpus::{Format, ReadOptions, Tag, TagColumn};
use crate::lexicon::LexiconFormat;
use crate::scoring::Criteria;
use crate::stages::{Languages, Settings, StageKind};
use crate::storage::{StoredText, parse_versioned, set_ron};
use crate::text::{Encoding, Symbol};

pub const FILE_NAME: &str = "rulebase.ron";
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    version: u32,
    /// Whether the screen offers the guided tour, which is written for the demo.
    pub tour: bool,
    pub languages: Languages,
    pub gold: Vec<CorpusSource>,
    /// Scored beside the gold, and never learned from.
    pub dev: Vec<CorpusSource>,
    /// Text with no annotation.
    pub raw: Vec<CorpusSource>,
    pub lexicons: Vec<LexiconSource>,
    /// Tags and features that rules may name even if no file has them.
    pub tags: Vec<Tag>,
    pub features: Vec<Symbol>,
    /// From the tags of all corpora and lexicons to those of the rules.
    pub tag_map: BTreeMap<String, String>,
    /// Where corrections to the gold are kept.
    pub corrections: super::gold::Placement,
    pub stages: BTreeMap<StageKind, Criteria>,
    pub settings: Settings,
}

/// A corpus file or folder. What is left out is detected.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CorpusSource {
    /// From the rule base's folder.
    pub path: String,
    /// The stages that it is used for; all that it can judge if left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stages: Option<Vec<StageKind>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Encoding>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tags: Option<TagColumn>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tag_separator: Option<char>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub tag_map: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub domain: Option<String>,
    /// A second file, with the translation of each sentence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub translations: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LexiconSource {
    pub path: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<LexiconFormat>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Encoding>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub tag_map: BTreeMap<String, String>,
}

impl Manifest {
    pub(super) fn load(folder: &Path) -> anyhow::Result<Self> {
        let (path, shown) = (folder.join(FILE_NAME), folder.display());
        ensure!(folder.exists(), "there is no folder {shown}; `rulebench init` makes a rule base");
        if !path.exists() {
            bail!("{shown} is not a rule base: it has no {FILE_NAME}; `rulebench init` makes one");
        }
        Self::parse(&path, StoredText::read(&path)?.text())
    }

    pub(super) fn parse(path: &Path, text: &str) -> anyhow::Result<Self> {
        let (manifest, path) = (parse_versioned::<Self>(path, text, VERSION)?, path.display());
        ensure!(manifest.version > 0, "{path} has no format version; add `version: {VERSION},`");
        for (stage, criteria) in &manifest.stages {
            for value in [criteria.threshold, criteria.probability_threshold] {
                let is_rate = (0.0..=1.0).contains(&value);
                ensure!(is_rate, "{path}: {stage} has the threshold {value}; they run from 0 to 1");
            }
        }
        Ok(manifest)
    }

    pub fn criteria(&self, stage: StageKind) -> Criteria {
        self.stages.get(&stage).copied().unwrap_or_default()
    }

    /// How to read `source`, if this is the manifest of `folder`.
    pub fn read_options(&self, folder: &Path, source: &CorpusSource) -> ReadOptions {
        let known = |code: &String| Some(code.clone()).filter(|code| !code.is_empty());
        ReadOptions {
            format: source.format,
            encoding: source.encoding,
            tags: source.tags,
            tag_separator: source.tag_separator,
            tag_map: self.tag_map.clone().into_iter().chain(source.tag_map.clone()).collect(),
            domain: source.domain.clone(),
            translations: source.translations.as_ref().map(|path| resolve(folder, path)),
            source_language: known(&self.languages.source),
            target_language: known(&self.languages.target),
            strict: false,
        }
    }

    /// The CoNLL-U column that the gold's tags come from, which other CoNLL-U then follows.
    pub fn tag_column(&self) -> Option<TagColumn> {
        self.gold.iter().find_map(|source| source.tags)
    }
}

/// Rewrites the manifest as it is on disk now. `change` gives `None` if it cannot find its place.
pub(super) fn edit(
    folder: &Path,
    change: impl FnOnce(&str) -> Option<String>,
) -> anyhow::Result<()> {
    let mut file = StoredText::read(&folder.join(FILE_NAME))?;
    Manifest::parse(file.path(), file.text())?;
    let text = change(file.text()).filter(|text| Manifest::parse(file.path(), text).is_ok());
    let text =
        text.with_context(|| format!("cannot make this change to {}", file.path().display()))?;
    file.save(&text)
}

/// The manifest's `text` with those of the stage's criteria that differ from `old` rewritten.
pub(super) fn with_criteria(
    text: &str,
    stage: StageKind,
    old: Criteria,
    new: Criteria,
) -> Option<String> {
    let fields = |criteria: Criteria| {
        [
            ("threshold", format!("{:?}", criteria.threshold)),
            ("probability_threshold", format!("{:?}", criteria.probability_threshold)),
            ("min_evidence", criteria.min_evidence.to_string()),
        ]
    };
    let mut changed = fields(new).into_iter().filter(|field| !fields(old).contains(field));
    changed.try_fold(text.to_owned(), |text, (field, value)| {
        set_ron(&text, &["stages", stage.into(), field], &value, |found| match found {
            0 => format!("{{ {stage}: ({field}: {value}) }}"),
            _ => format!("({field}: {value})"),
        })
    })
}
