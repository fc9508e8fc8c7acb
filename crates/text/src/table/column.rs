//! What the columns of a table hold, and the headings that say so.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::cells::is_among;
use crate::{fold_width, primary_language};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Column {
    Word,
    Lemma,
    Tag,
    Features,
    /// The word's number in its sentence, or the row's in the table.
    Id,
    /// What all the rows of one sentence have in common.
    Sentence,
    Head,
    Relation,
    /// Where a character stands in its word.
    Bmes,
    Text,
    Source,
    Target,
    /// Text in the language with this code.
    Language(&'static str),
    Frequency,
    Gloss,
    /// Passed over in a corpus, and a feature of this name in a lexicon.
    Other(String),
}

/// The first heading of each is its name in messages.
const HEADINGS: [(Column, &str); 14] = [
    (
        Column::Word,
        "word words form entry headword term token tokens wordform word_form surface orth \
         词 词语 单词 词条 词形 詞 詞語 單詞 詞條",
    ),
    (Column::Lemma, "lemma lemmas base_form"),
    (
        Column::Tag,
        "tag pos upos xpos tags postag pos_tag upostag xpostag cpostag part_of_speech \
         词性 词类 詞性 詞類 品詞",
    ),
    (Column::Features, "features feats feat morph morphology msd"),
    (Column::Id, "id no index idx token_id word_id tok_id token_no word_no 序号"),
    (
        Column::Sentence,
        "sentence sent sid sentence_id sent_id s_id sentenceid sentid sentence_no sentence_number \
         sentence_num sentence_idx sentence_index sent_no doc_id 句号 句子编号",
    ),
    (Column::Head, "head governor head_token_id"),
    (Column::Relation, "relation deprel dep_rel dep"),
    (Column::Bmes, "bmes"),
    (Column::Text, "text"),
    (Column::Source, "source src original 原文"),
    (Column::Target, "target tgt trg translation translations reference 译文 譯文"),
    (Column::Frequency, "frequency freq count 词频 频率 频次 詞頻 頻率"),
    (Column::Gloss, "gloss glosses equivalent equivalents 释义 釋義"),
];

const LANGUAGES: [&str; 12] = [
    "zh chinese 中文 汉语 漢語",
    "en english 英文 英语 英語",
    "ar arabic",
    "de german",
    "es spanish",
    "fr french",
    "ja japanese",
    "ko korean",
    "pt portuguese",
    "ru russian",
    "th thai",
    "vi vietnamese",
];

impl Column {
    pub const SKIPPED: Self = Self::Other(String::new());

    /// Case, spacing and a remark in brackets make no difference to a heading.
    pub fn named(heading: &str) -> Self {
        let folded: String = heading.chars().take(80).map(fold_width).collect();
        let parts =
            folded.split('(').next().unwrap_or_default().split([' ', '-', '_', '#', '.', '"']);
        let parts = parts.filter(|part| !part.is_empty()).map(str::to_lowercase).collect_vec();
        let known = Self::known(&parts.join("_")).or_else(|| Self::qualified(&parts));
        known.unwrap_or_else(|| Self::Other(Self::feature_name(heading)))
    }

    /// The heading as rules spell it.
    pub fn feature_name(heading: &str) -> String {
        heading.trim_matches('"').trim_start_matches('#').split_whitespace().join("_")
    }

    fn known(name: &str) -> Option<Self> {
        let heading = HEADINGS.into_iter().find(|(_, names)| is_among(names, name));
        let language = || LANGUAGES.into_iter().find(|names| is_among(names, name));
        heading.map(|(column, _)| column).or_else(|| Some(Self::Language(&language()?[..2])))
    }

    /// `zh-CN` and `source_text` name a side, but `zh_id` and `source_url` only tell of one.
    fn qualified(parts: &[String]) -> Option<Self> {
        let (first, rest) = parts.split_first()?;
        let is_qualifier = |part: &String| {
            (part.len() == 2 && part != "id")
                || is_among("hans hant", part)
                || Self::known(part).is_some_and(|column| column.is_side())
        };
        let column = Self::known(&primary_language(first))?;
        (column.is_side() && rest.iter().all(is_qualifier)).then_some(column)
    }

    /// Whether it can be a sentence or its translation.
    pub fn is_side(&self) -> bool {
        matches!(
            self,
            Self::Text | Self::Sentence | Self::Source | Self::Target | Self::Language(_)
        )
    }

    pub fn is_known(&self) -> bool {
        !matches!(self, Self::Other(_))
    }

    pub fn place_in(&self, columns: &[Self]) -> Option<usize> {
        columns.iter().position(|column| column == self)
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = HEADINGS.into_iter().find(|(column, _)| column == self);
        formatter.write_str(match self {
            Self::Language(code) => code,
            Self::Other(name) if !name.is_empty() => name,
            _ => listed.and_then(|(_, names)| names.split(' ').next()).unwrap_or("_"),
        })
    }
}

/// The columns of a table as a user names them: `word,_,tag`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Columns(pub Vec<Column>);

impl FromStr for Columns {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let column = |name: &str| match name.trim() {
            "" | "_" | "-" => Column::SKIPPED,
            name => Column::named(name),
        };
        let columns = list.split([',', '，']).map(column).collect_vec();
        let may_repeat =
            |it: &&Column| matches!(it, Column::Other(_) | Column::Sentence | Column::Gloss);
        match columns.iter().filter(|column| !may_repeat(column)).duplicates().next() {
            Some(column) => Err(format!("two columns are named `{column}`; `_` passes over one")),
            None => Ok(Self(columns)),
        }
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.0.iter().format(","))
    }
}

impl TryFrom<String> for Columns {
    type Error = String;

    fn try_from(list: String) -> Result<Self, String> {
        list.parse()
    }
}

impl From<Columns> for String {
    fn from(columns: Columns) -> Self {
        columns.to_string()
    }
}
