//! One file for each format. A file is cut into blocks of whole lines, and each block is parsed alone,
//! so a fault costs one sentence and a correction rewrites one block.

mod block;
mod brackets;
mod columns;
pub(super) mod conllu;
mod detection;
mod editing;
mod harvest;
mod inflections;
pub(super) mod jsonl;
mod parallel;
mod po;
mod sgml;
mod sinica;
mod source_file;
mod spreadsheet;
mod tagged;
mod tmx;
mod tokens;

use serde::{Deserialize, Serialize};

pub use brackets::bracketed;
pub use editing::Editor;
pub(super) use source_file::{Purpose, SourceFile};

use super::{Sentence, Words};
use block::Framing;
use harvest::{Fault, Harvest};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Format {
    /// Running text, a sentence a line
    Text,
    /// Words between spaces
    Words,
    /// word/TAG, word_TAG or word#TAG, also People's Daily and Brown
    Tagged,
    /// Penn .pos: word/TAG over several lines, with [ chunks ]
    Chunked,
    /// One token a line
    Columns,
    /// CoNLL-U or CoNLL-X
    Conllu,
    /// Penn or Chinese Treebank trees
    Brackets,
    /// Sinica Treebank trees
    Sinica,
    /// One {"words":[...],"tags":[...]} a line
    Jsonl,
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
        matches!(self, Self::Columns | Self::Inflections | Self::Parallel)
    }

    /// Whether lines of SGML may stand between its sentences. Trees see to their own.
    fn can_be_wrapped(self) -> bool {
        matches!(self, Self::Text | Self::Words | Self::Tagged | Self::Columns)
    }
}

/// A format, with what varies between its files.
#[derive(Clone, Debug)]
enum Dialect {
    Text,
    Words,
    Tagged(tagged::Notation),
    Columns(columns::Layout),
    Conllu(conllu::Reading),
    Brackets { is_indented: bool },
    Sinica,
    Jsonl,
    Inflections(inflections::Order),
    Parallel(parallel::Sides),
    Tmx(tmx::Languages),
    Po(po::Catalogue),
}

impl Dialect {
    fn new(format: Format, preview: &str, options: &super::ReadOptions) -> Self {
        match format {
            Format::Text => Self::Text,
            Format::Words => Self::Words,
            Format::Tagged | Format::Chunked => Self::Tagged(tagged::Notation::of(
                preview,
                options.tag_separator,
                format == Format::Chunked,
            )),
            Format::Columns => Self::Columns(columns::Layout::of(preview)),
            Format::Conllu => Self::Conllu(conllu::Reading::of(preview, options)),
            Format::Brackets => Self::Brackets { is_indented: brackets::is_indented(preview) },
            Format::Sinica => Self::Sinica,
            Format::Jsonl => Self::Jsonl,
            Format::Inflections => Self::Inflections(inflections::Order::of(preview)),
            Format::Parallel => Self::Parallel(parallel::Sides::of(preview, options)),
            Format::Tmx => Self::Tmx(tmx::Languages::of(preview, options)),
            Format::Po => Self::Po(po::Catalogue::of(preview, options)),
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Text => "raw text".into(),
            Self::Words => "segmented text".into(),
            Self::Tagged(notation) => notation.describe(),
            Self::Columns(_) => "one token a line".into(),
            Self::Conllu(reading) => format!("CoNLL-U with {} tags", reading.column),
            Self::Brackets { .. } => "bracketed trees".into(),
            Self::Sinica => "Sinica trees".into(),
            Self::Jsonl => "JSON lines".into(),
            Self::Inflections(_) => "inflection table".into(),
            Self::Parallel(_) => "parallel text".into(),
            Self::Tmx(_) => "TMX".into(),
            Self::Po(_) => "gettext PO".into(),
        }
    }

    /// The source and target language, for parallel text.
    fn languages(&self) -> Option<[String; 2]> {
        match self {
            Self::Conllu(reading) => reading.languages.clone(),
            Self::Parallel(sides) => Some(sides.languages.clone()),
            Self::Tmx(languages) => Some(languages.codes()),
            Self::Po(catalogue) => Some(catalogue.languages.clone()),
            _ => None,
        }
    }

    /// Whether its lines are rows of a table, with tabs between the cells.
    fn has_cells(&self) -> bool {
        match self {
            Self::Columns(layout) => layout.has_tabs,
            Self::Parallel(sides) => sides.separator == "\t",
            _ => matches!(self, Self::Inflections(_)),
        }
    }

    fn framing(&self) -> Framing {
        match self {
            Self::Tagged(notation) if notation.is_chunked => Framing::Chunked,
            Self::Columns(_) | Self::Conllu(_) => Framing::Paragraph,
            Self::Po(_) => Framing::Catalogue,
            &Self::Brackets { is_indented } => Framing::Balanced { is_indented },
            Self::Tmx(_) => Framing::Until("</tu>"),
            _ => Framing::Line,
        }
    }

    /// Adds the sentences of a block that is not blank.
    fn parse(&self, block: &str, harvest: &mut Harvest) -> Result<(), Fault> {
        match self {
            Self::Text => {
                harvest.add(0, Sentence::from(Words::unsegmented(block)));
                Ok(())
            }
            Self::Words => tokens::parse(block, harvest),
            Self::Tagged(notation) => notation.parse(block, harvest),
            Self::Columns(layout) => layout.parse(block, harvest),
            Self::Conllu(reading) => reading.parse(block, harvest),
            Self::Brackets { .. } => brackets::parse(block, harvest),
            Self::Sinica => sinica::parse(block, harvest),
            Self::Jsonl => jsonl::parse(block, harvest),
            Self::Inflections(order) => order.parse(block, harvest),
            Self::Parallel(sides) => sides.parse(block, harvest),
            Self::Tmx(languages) => languages.parse(block, harvest),
            Self::Po(catalogue) => catalogue.parse(block, harvest),
        }
    }
}

/// The opening lines that hold anything, which detection goes by.
fn sample(preview: &str) -> impl Iterator<Item = &str> + Clone {
    preview.lines().filter(|line| !line.trim().is_empty()).take(200)
}

/// The share of `items` that pass `test`; 0 if there are none.
fn share<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> bool) -> f64 {
    let (passed, all) = items
        .into_iter()
        .fold((0, 0), |(passed, all), item| (passed + u32::from(test(item)), all + 1));
    f64::from(passed) / f64::from(all.max(1))
}

/// The start of `text`, in quotes, for a message.
fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("`{start}{}`", if start.len() < text.len() { "…" } else { "" })
}
