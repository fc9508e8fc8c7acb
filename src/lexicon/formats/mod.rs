//! Lexicon files: one module for each format.

mod cedict;
mod cilin;
mod table;
mod word_list;

use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub use table::Table;

use super::Entry;
use crate::text::{Encoding, Lines, Listing, Report, Sheet};

const TERMS: Sheet = Sheet::Plain { width: 2 };

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum LexiconFormat {
    /// One word a line
    List,
    /// A word, then perhaps its frequency and its tag
    Jieba,
    /// CC-CEDICT
    Cedict,
    /// Tongyici Cilin classes
    Cilin,
    /// CSV or TSV with a header
    Table,
    /// A word, a tab and its translation
    Terms,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LexiconOptions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<LexiconFormat>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Encoding>,
    /// Refuse a malformed entry instead of listing it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
}

#[derive(Debug, Default)]
pub struct LoadedLexicon {
    pub entries: Vec<Entry>,
    /// One for each file.
    pub reports: Vec<Report>,
}

/// Reads a file, or a folder of them.
pub fn read(path: &Path, options: &LexiconOptions) -> Result<LoadedLexicon> {
    let (listing, mut loaded) = (Listing::of(path)?, LoadedLexicon::default());
    for file in &listing.files {
        loaded.add(Lines::open(file, options.encoding)?, options)?;
    }
    loaded.reports.iter_mut().take(1).for_each(|report| report.notes.extend(listing.note()));
    Ok(loaded)
}

impl LoadedLexicon {
    fn add(&mut self, mut lines: Lines, options: &LexiconOptions) -> Result<()> {
        lines.read_ahead()?;
        let preview = lines.preview();
        anyhow::ensure!(
            !preview.contains("\0\0"),
            "{} is not text",
            crate::text::printable(lines.name())
        );
        let format = options.format.unwrap_or_else(|| LexiconFormat::detect(&preview));
        let table = (format == LexiconFormat::Table).then(|| Table::of(&preview));
        let mut report = Report::new(&lines, format.describe().to_owned(), ["entry", "entries"]);
        let before = self.entries.len();
        let sheet = match (format, &table) {
            (LexiconFormat::Terms, _) => Some(TERMS),
            (_, table) => table.as_ref().map(Table::sheet),
        };
        while lines.advance()? {
            sheet.iter().try_for_each(|sheet| sheet.complete(&mut lines))?;
            let (line, entries) = (lines.text().trim(), &mut self.entries);
            let outcome = match (format, &table) {
                _ if lines.is_damaged() => Err(lines.damage()),
                (_, Some(table)) => table.parse(&lines, entries),
                _ if line.is_empty() || is_comment(line) => Ok(()),
                (LexiconFormat::Cedict, _) => cedict::parse(line, entries),
                (LexiconFormat::Cilin, _) => cilin::parse(line, entries),
                (LexiconFormat::Jieba, _) => word_list::parse_jieba(line, entries),
                (LexiconFormat::Terms, _) => word_list::parse_term(&TERMS.tabbed(line), entries),
                _ => word_list::parse_word(line, entries),
            };
            if let Err(cause) = outcome {
                report.skip(lines.malformed(lines.number(), cause), options.strict)?;
            }
        }
        report.count = self.entries.len() - before;
        report.notes.extend(table.and_then(|table| table.note()));
        if format == LexiconFormat::List && options.format.is_none() {
            report.notes.extend(word_list::doubt(&self.entries[before..]));
        }
        report.close(&lines)?;
        self.reports.push(report);
        Ok(())
    }
}

impl LexiconFormat {
    fn detect(preview: &str) -> Self {
        let lines =
            preview.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
        let lines: Vec<&str> = lines.take(500).collect();
        let most = |test: fn(&str) -> bool| {
            lines.iter().filter(|line| test(line)).count() * 2 >= lines.len().max(1)
        };
        if most(cedict::is_entry) {
            Self::Cedict
        } else if most(cilin::is_class) {
            Self::Cilin
        } else if table::has_known_header(preview) {
            Self::Table
        } else if most(word_list::is_term) && !most(table::is_wide) {
            Self::Terms
        } else if lines.iter().any(|line| word_list::is_jieba(line)) && !most(table::is_wide) {
            Self::Jieba
        } else if most(table::is_row) {
            Self::Table
        } else {
            Self::List
        }
    }

    /// The format of `preview`, if it is one that no corpus has.
    pub fn unmistakable(preview: &str) -> Option<Self> {
        // A list of words, unlike a corpus with a word a line, is long and never repeats one.
        let words = || preview.lines().take(500).map(|line| line.split_whitespace().next());
        let is_long_list = words().count() >= 100 && words().all_unique();
        let has_fields = |most: usize| {
            preview
                .lines()
                .take(500)
                .all(|line| line.split_whitespace().count() <= most && line.chars().count() <= 20)
        };
        Some(Self::detect(preview)).filter(|format| match format {
            Self::Cedict | Self::Cilin => true,
            Self::Table => table::is_lexical(preview),
            Self::List => is_long_list && has_fields(1) && preview.matches('。').count() < 10,
            Self::Jieba => is_long_list && has_fields(3),
            Self::Terms => false,
        })
    }

    fn describe(self) -> &'static str {
        match self {
            Self::List => "word list",
            Self::Jieba => "jieba dictionary",
            Self::Cedict => "CC-CEDICT",
            Self::Cilin => "Cilin classes",
            Self::Table => "lexicon table",
            Self::Terms => "term list",
        }
    }
}

/// `#` alone, or with a count after it, is a word.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let is_remark = rest.starts_with(' ')
        && !rest.trim_start().starts_with(|first: char| first.is_ascii_digit());
    is_remark || rest.starts_with(['!', '#'])
}
