//! `rulebase.ron`: what a rule base is made of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rulebench_corpus::lexicon::LexiconFormat;
use rulebench_corpus::{Format, ReadOptions, Tag, TagColumn};
use rulebench_engine::scoring::Criteria;
use rulebench_text::storage::{StoredText, parse_versioned, push_ron, set_ron};
use rulebench_text::{Columns, Context, Encoding, Languages, Result, Symbol, bail, ensure};
use serde::{Deserialize, Serialize};

use super::paths::{is_same_file, nest, resolve};
use crate::{DevShare, Notice, Settings, StageKind};

pub const FILE_NAME: &str = "rulebase.ron";
const VERSION: u32 = 1;
const CANNOT_EDIT: &str = "cannot make this change to rulebase.ron, which was left as it is";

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
    /// The share at the end of each gold corpus that counts as dev instead.
    pub set_aside: DevShare,
    /// Text with no annotation.
    pub raw: Vec<CorpusSource>,
    pub lexicons: Vec<LexiconSource>,
    /// Tags and features that rules may name even if no file has them.
    pub tags: Vec<Tag>,
    pub features: Vec<Symbol>,
    /// From the tags of all corpora and lexicons to those of the rules.
    pub tag_map: BTreeMap<String, String>,
    /// Where corrections to the gold are kept.
    pub corrections: crate::gold::Placement,
    pub stages: BTreeMap<StageKind, Criteria>,
    /// Whether `--strict` fails on a rule that does harm or names an unknown attribute.
    pub fail_on_harm: bool,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub columns: Option<Columns>,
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
    pub columns: Option<Columns>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Encoding>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub tag_map: BTreeMap<String, String>,
    /// The user knows that it was made from the gold, and needs no warning.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub from_gold: bool,
}

impl Manifest {
    pub(crate) fn load(folder: &Path) -> Result<Self> {
        let (path, shown) = (folder.join(FILE_NAME), folder.display());
        ensure!(folder.exists(), "there is no folder {shown}; `rulebench init` makes a rule base");
        ensure!(folder.is_dir(), "{shown} is a file; name the rule base's folder");
        if !path.exists() {
            bail!("{shown} is not a rule base: it has no {FILE_NAME}; `rulebench init` makes one");
        }
        Self::parse(&path, StoredText::read(&path)?.text())
    }

    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self> {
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
            columns: source.columns.clone(),
            tag_map: self.tag_map.clone().into_iter().chain(source.tag_map.clone()).collect(),
            domain: source.domain.clone(),
            translations: source.translations.as_ref().map(|path| resolve(folder, path)),
            source_language: known(&self.languages.source),
            target_language: known(&self.languages.target),
            strict: false,
        }
    }

    /// How to read a corpus that the user names: as `given` says, or else as the manifest would.
    pub(crate) fn options_for(
        &self,
        folder: &Path,
        path: &Path,
        given: &ReadOptions,
    ) -> ReadOptions {
        // Other CoNLL-U takes its tags from the same column as the gold.
        let tags = self.gold.iter().find_map(|source| source.tags);
        let unlisted = CorpusSource { tags, ..CorpusSource::default() };
        let listed = self.annotated().find(|it| is_same_file(&resolve(folder, &it.path), path));
        let own = self.read_options(folder, listed.unwrap_or(&unlisted));
        ReadOptions {
            format: given.format.or(own.format),
            encoding: given.encoding.or(own.encoding),
            tags: given.tags.or(own.tags),
            tag_separator: given.tag_separator.or(own.tag_separator),
            columns: given.columns.clone().or(own.columns.clone()),
            domain: given.domain.clone().or(own.domain.clone()),
            translations: given.translations.clone().or(own.translations.clone()),
            strict: given.strict,
            ..own
        }
    }

    /// The gold and the dev corpora.
    pub(crate) fn annotated(&self) -> impl Iterator<Item = &CorpusSource> {
        self.gold.iter().chain(&self.dev)
    }

    /// Every corpus and lexicon, as it is spelled.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &String> {
        let corpora = self.annotated().chain(&self.raw).map(|source| &source.path);
        corpora.chain(self.lexicons.iter().map(|source| &source.path))
    }

    /// A warning for each corpus that repeats sentences of the gold, and so flatters every figure.
    pub(crate) fn overlaps(&self, folder: &Path) -> Vec<Notice> {
        let real = |source: &CorpusSource| dunce::canonicalize(resolve(folder, &source.path)).ok();
        let sources = self.annotated().filter_map(|it| Some((it, real(it)?))).collect_vec();
        let warning = |(place, (later, path)): (usize, &(&CorpusSource, PathBuf))| {
            let gold = &sources[..place.min(self.gold.len())];
            let (earlier, _) = gold.iter().find(|(earlier, other)| {
                nest(path, other)
                    && StageKind::all().any(|it| earlier.is_for(it) && later.is_for(it))
            })?;
            Some(Notice::warning(format!(
                "{FILE_NAME} has {} although {} is gold, so lexicon and models have seen the \
                 sentences that they are scored on",
                later.path, earlier.path
            )))
        };
        sources.iter().enumerate().filter_map(warning).collect()
    }
}

impl CorpusSource {
    pub fn is_for(&self, stage: StageKind) -> bool {
        self.stages.as_ref().is_none_or(|stages| stages.contains(&stage))
    }
}

/// Rewrites the manifest as it is on disk now, and gives the new one.
pub(crate) fn edit(folder: &Path, change: impl FnOnce(&str) -> Result<String>) -> Result<Manifest> {
    let mut file = StoredText::read(&folder.join(FILE_NAME))?;
    Manifest::parse(file.path(), file.text())?;
    let text = change(file.text())?;
    let manifest = Manifest::parse(file.path(), &text).ok().context(CANNOT_EDIT)?;
    file.save(&text)?;
    Ok(manifest)
}

/// The manifest's `text` with `value` as its `field`.
pub(crate) fn with_field(text: &str, field: &str, value: &str) -> Result<String> {
    set_ron(text, &[field], value, |_| String::new()).context(CANNOT_EDIT)
}

/// The manifest's `text` with `item` at the end of the list `field`.
pub(crate) fn with_item(text: &str, field: &str, item: &str) -> Result<String> {
    push_ron(text, field, item).context(CANNOT_EDIT)
}

/// The manifest's `text` with those of the stage's criteria that differ from `old` rewritten.
pub(crate) fn with_criteria(
    text: &str,
    stage: StageKind,
    old: Criteria,
    new: Criteria,
) -> Result<String> {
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
        .context(CANNOT_EDIT)
    })
}
