//! A format, with what varies between its files.

use super::block::Framing;
use super::bmes::{LabelNotation, Labelling};
use super::collector::{Collector, Fault};
use super::columns::Layout;
use super::detection::Detected;
use super::leaves::{Leaves, Lemmas};
use super::tagged::Notation;
use super::xml::{flex, tei};
use super::{
    Format, brackets, conllu, inflections, jsonl, mecab, parallel, po, sinica, tmx, tokens, toolbox,
};
use crate::{ReadOptions, Sentence, Words};

#[derive(Clone, Debug)]
pub enum Dialect {
    Text,
    Words,
    /// Words with this character between them.
    Divided(char),
    Tagged(Notation),
    Columns(Layout),
    Bmes(Labelling),
    Mecab,
    Conllu(conllu::ConlluOptions),
    Brackets(Leaves),
    Sinica,
    Jsonl(jsonl::Keys),
    Tei(tei::Document),
    Flex(Option<[String; 2]>),
    Toolbox {
        has_marks_on_words: bool,
    },
    Inflections(inflections::Order),
    Parallel(parallel::Sides),
    Tmx(tmx::Languages),
    Po(po::Catalogue),
}

impl Dialect {
    pub fn new(detected: &Detected, options: &ReadOptions) -> Self {
        let Detected { format, text, table, .. } = detected;
        let notation = || Notation::of(text, options, *format == Format::Chunked);
        match (format, table) {
            (Format::Columns, Some(table)) => Self::Columns(Layout::of(table, options)),
            (Format::Inflections, Some(table)) => {
                Self::Inflections(inflections::Order::of(table, options))
            }
            (Format::Parallel, Some(table)) => {
                Self::Parallel(parallel::Sides::of(table, text, options))
            }
            (Format::Bmes, Some(table)) => {
                let mut layout = Layout::of(table, options);
                layout.bmes = layout.bmes.or_else(|| layout.tag.take());
                Self::Bmes(Labelling::of(LabelNotation::Rows(layout), text, Some(table)))
            }
            (Format::Bmes, None) => {
                Self::Bmes(Labelling::of(LabelNotation::Inline(notation()), text, None))
            }
            (Format::Text | Format::Columns | Format::Inflections | Format::Parallel, _) => {
                Self::Text
            }
            (Format::Words, _) => tokens::divider(text).map_or(Self::Words, Self::Divided),
            (Format::Tagged | Format::Chunked, _) => Self::Tagged(notation()),
            (Format::Mecab, _) => Self::Mecab,
            (Format::Conllu, _) => Self::Conllu(conllu::ConlluOptions::of(text, options)),
            (Format::Brackets, _) => Self::Brackets(Leaves::of(text)),
            (Format::Sinica, _) => Self::Sinica,
            (Format::Jsonl, _) => Self::Jsonl(jsonl::Keys::of(text, options)),
            (Format::Tei, _) => Self::Tei(tei::Document::of(text)),
            (Format::Flex, _) => Self::Flex(flex::languages(text)),
            (Format::Toolbox, _) => {
                Self::Toolbox { has_marks_on_words: toolbox::has_marks_on_words(text) }
            }
            (Format::Tmx, _) => Self::Tmx(tmx::Languages::of(text, options)),
            (Format::Po, _) => Self::Po(po::Catalogue::of(text, options)),
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Text => "raw text".into(),
            Self::Words => "segmented text".into(),
            Self::Divided(divider) => {
                format!("segmented text with {} between words", divider.escape_default())
            }
            Self::Tagged(notation) => notation.describe(),
            Self::Columns(_) => "one token a line".into(),
            Self::Bmes(_) => "BMES labels".into(),
            Self::Mecab => "MeCab output".into(),
            Self::Conllu(reading) => reading.describe(),
            Self::Brackets(_) => "bracketed trees".into(),
            Self::Sinica => "Sinica trees".into(),
            Self::Jsonl(_) => "JSON lines".into(),
            Self::Tei(document) => document.schema.to_string(),
            Self::Flex(_) => "FLEx interlinear text".into(),
            Self::Toolbox { .. } => "Toolbox interlinear text".into(),
            Self::Inflections(_) => "inflection table".into(),
            Self::Parallel(_) => "parallel text".into(),
            Self::Tmx(_) => "TMX".into(),
            Self::Po(_) => "gettext PO".into(),
        }
    }

    /// What was guessed, where another reading is as likely.
    pub fn note(&self) -> Option<String> {
        match self {
            Self::Parallel(sides) => sides.note(),
            _ => None,
        }
    }

    /// The source and target language, for parallel text.
    pub fn languages(&self) -> Option<[String; 2]> {
        match self {
            Self::Conllu(reading) => reading.languages.clone(),
            Self::Jsonl(keys) => keys.languages.clone(),
            Self::Flex(languages) => languages.clone(),
            Self::Parallel(sides) => Some(sides.languages.clone()),
            Self::Tmx(languages) => Some(languages.codes()),
            Self::Po(catalogue) => Some(catalogue.languages.clone()),
            _ => None,
        }
    }

    /// How the file that starts with `preview` is cut into blocks.
    pub fn framing(&self, preview: &str) -> Framing {
        match self {
            Self::Tagged(notation)
            | Self::Bmes(Labelling { notation: LabelNotation::Inline(notation), .. }) => {
                notation.framing(preview)
            }
            Self::Columns(layout)
            | Self::Bmes(Labelling { notation: LabelNotation::Rows(layout), .. }) => {
                layout.boundary.map_or(Framing::Paragraph, Framing::Rows)
            }
            Self::Conllu(_) | Self::Mecab => Framing::Paragraph,
            Self::Brackets(_) => Framing::Balanced { is_indented: brackets::is_indented(preview) },
            Self::Tei(document) => Framing::Until(document.end),
            Self::Flex(_) => Framing::Until(flex::END),
            Self::Toolbox { .. } => toolbox::framing(preview),
            Self::Tmx(_) => Framing::Until("</tu>"),
            Self::Po(_) => Framing::Catalogue,
            _ => Framing::Line,
        }
    }

    /// Whether corrections can be written into `block`. Those that cannot are kept as patches.
    pub fn can_edit(&self, block: &str) -> bool {
        match self {
            Self::Words | Self::Sinica => true,
            Self::Tagged(notation) => {
                notation.is_plain() && (notation.is_chunked || !block.contains('\n'))
            }
            Self::Columns(layout) => layout.can_be_edited(),
            Self::Conllu(reading) => reading.order.is_none(),
            Self::Brackets(leaves) => {
                leaves.lemmas == Lemmas::None && !brackets::has_bare_mark(block)
            }
            _ => false,
        }
    }

    /// Adds the sentences of a block that is not blank.
    pub fn parse(&self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        match self {
            Self::Text => {
                collector.add(0, Sentence::from(Words::unsegmented(block)));
                Ok(())
            }
            Self::Words => tokens::parse(block, collector),
            &Self::Divided(divider) => tokens::parse_divided(block, divider, collector),
            Self::Tagged(notation) => notation.parse(block, collector),
            Self::Columns(layout) => layout.parse(block, collector),
            Self::Bmes(labelling) => labelling.parse(block, collector),
            Self::Mecab => mecab::parse(block, collector),
            Self::Conllu(reading) => reading.parse(block, collector),
            &Self::Brackets(leaves) => brackets::parse(block, leaves, collector),
            Self::Sinica => sinica::parse(block, collector),
            Self::Jsonl(keys) => keys.parse(block, collector),
            Self::Tei(document) => document.parse(block, collector),
            Self::Flex(_) => flex::parse(block, collector),
            &Self::Toolbox { has_marks_on_words } => {
                toolbox::parse(block, has_marks_on_words, collector)
            }
            Self::Inflections(order) => order.parse(block, collector),
            Self::Parallel(sides) => sides.parse(block, collector),
            Self::Tmx(languages) => languages.parse(block, collector),
            Self::Po(catalogue) => catalogue.parse(block, collector),
        }
    }
}
