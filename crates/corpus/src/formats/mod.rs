//! One file for each format. A file is cut into blocks of whole lines, and each block is parsed alone,
//! so a fault costs one sentence and a correction rewrites one block.

mod block;
mod bmes;
mod boundary;
mod brackets;
mod collector;
mod columns;
mod conll_order;
pub(super) mod conllu;
mod detection;
mod dialect;
mod editing;
mod fields;
mod inflections;
pub(super) mod jsonl;
mod leaves;
mod mecab;
mod parallel;
mod plausibility;
mod po;
mod sinica;
mod source_file;
mod tagged;
mod tmx;
mod tokens;
mod toolbox;
mod wrapping;
mod xml;

use serde::{Deserialize, Serialize};

pub use brackets::bracketed;
pub use detection::has_signs;
pub use editing::Editor;
pub(super) use source_file::{Purpose, SourceFile};

use dialect::Dialect;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Format {
    /// Running text, a sentence a line
    Text,
    /// Words between spaces or bars
    Words,
    /// word/TAG, word_TAG or word/TAG/lemma, also People's Daily and Brown
    Tagged,
    /// Penn .pos: word/TAG over several lines, with [ chunks ]
    Chunked,
    /// One token a line: TreeTagger, vertical text, tables of tokens
    Columns,
    /// Characters labelled B, M, E and S
    Bmes,
    /// MeCab or ChaSen output
    Mecab,
    /// CoNLL-U, CoNLL-U Plus, CoNLL-X or CoNLL-2009
    Conllu,
    /// Penn or Chinese Treebank trees
    Brackets,
    /// Sinica Treebank trees
    Sinica,
    /// One {"words":[...],"tags":[...]} a line
    Jsonl,
    /// TEI with <w> elements, FoLiA or TIGER-XML
    Tei,
    /// FLEx interlinear text
    Flex,
    /// Toolbox interlinear text
    Toolbox,
    /// Lemma, form and features
    Inflections,
    /// Sentence pairs, with a tab or ||| between the sides
    Parallel,
    /// A translation memory
    Tmx,
    /// A gettext catalogue
    Po,
}

impl Format {
    fn is_table(self) -> bool {
        matches!(self, Self::Columns | Self::Bmes | Self::Inflections | Self::Parallel)
    }

    /// Whether lines of SGML may stand between its sentences. Trees see to their own.
    fn can_be_wrapped(self) -> bool {
        use Format::*;
        matches!(self, Text | Words | Tagged | Columns | Bmes | Mecab | Conllu)
    }
}

/// The opening lines that hold anything, which detection goes by.
fn sample(preview: &str) -> impl Iterator<Item = &str> + Clone {
    preview.lines().filter(|line| !line.trim().is_empty()).take(200)
}

/// The start of `text`, in quotes, for a message.
fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("`{start}{}`", if start.len() < text.len() { "…" } else { "" })
}
