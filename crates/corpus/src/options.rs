//! What a user can say about a corpus instead of leaving it to detection.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rulebench_text::{Columns, Encoding};
use serde::{Deserialize, Serialize};

use crate::Format;

/// The CoNLL-U column that holds the tags.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    clap::ValueEnum,
    strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "UPPERCASE")]
pub enum TagColumn {
    #[default]
    Upos,
    Xpos,
}

impl TagColumn {
    pub fn other(self) -> Self {
        if self == Self::Upos { Self::Xpos } else { Self::Upos }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReadOptions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Encoding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tags: Option<TagColumn>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag_separator: Option<char>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<Columns>,
    /// From the file's tags to the rules'.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub tag_map: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub domain: Option<String>,
    /// A second file, with the translation of each sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub translations: Option<PathBuf>,
    /// Parallel text is turned round where that puts these languages on their sides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source_language: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_language: Option<String>,
    /// Refuse a malformed sentence instead of listing it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
}

impl ReadOptions {
    /// The wanted source and target language, each empty if any will do.
    pub(super) fn languages(&self) -> [String; 2] {
        [&self.source_language, &self.target_language]
            .map(|code| rulebench_text::primary_language(code.as_deref().unwrap_or_default()))
    }

    /// Whether text whose sides are in these languages stands the wrong way round.
    pub(super) fn wants_turned(&self, [first, second]: [&str; 2]) -> bool {
        let [source, target] = self.languages();
        let matches =
            |wanted: &str, found: &str| usize::from(!wanted.is_empty() && wanted == found);
        matches(&source, second) + matches(&target, first)
            > matches(&source, first) + matches(&target, second)
    }
}
