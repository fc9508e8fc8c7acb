//! Lexicon files: one module for each format.

mod cedict;
mod cilin;
mod headless;
mod table;
mod tag_lists;
mod toolbox;
mod word_list;

use std::path::Path;

use itertools::Itertools;
use rulebench_text::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

pub use table::Table;

use rulebench_text as text;
use rulebench_text::cells::{is_code, is_number, is_tag, share};
use rulebench_text::{Columns, Encoding, Lines, Listing, Report, Sheet, printable};

use super::Entry;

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
    /// A word and all its tags, perhaps with counts or lemmas
    Readings,
    /// Toolbox or MDF records
    Toolbox,
    /// CSV or TSV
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<Columns>,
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
        let name = printable(lines.name()).into_owned();
        ensure!(!preview.contains("\0\0"), "{name} is not text");
        let given = options.format.or(options.columns.as_ref().map(|_| LexiconFormat::Table));
        if let Some((kind, advice)) = foreign(&preview).filter(|_| given.is_none()) {
            bail!("{name} looks like {kind}; {advice}");
        }
        let rows = table::likeliest(&preview);
        let format = given.unwrap_or_else(|| LexiconFormat::detect(&preview, &rows));
        let table = match (format, &options.columns) {
            (LexiconFormat::Table, Some(columns)) => {
                let rows =
                    text::Table::with_room(&name, text::Table::candidates(&preview), columns)?;
                Some(Table::with_columns(&rows, columns))
            }
            (_, Some(_)) => bail!("{name}: the format {format} has no columns to name"),
            (LexiconFormat::Table, None) => Some(Table::new(rows, given.is_some())),
            _ => {
                // A header with spaces between its headings can stand above any list.
                lines.skip(if rows.header.is_empty() || rows.has_cells() {
                    0
                } else {
                    rows.lead
                })?;
                None
            }
        };
        let pattern = (format == LexiconFormat::Readings)
            .then(|| tag_lists::Pattern::of(&sample(&preview)).0);
        let mut records = toolbox::Records::default();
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
                _ if let Some(pattern) = pattern => pattern.parse(line, entries),
                (LexiconFormat::Toolbox, _) => records.parse(line, entries),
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
        report.notes.extend(table.and_then(|table| table.note));
        if format == LexiconFormat::List && options.format.is_none() {
            report.notes.extend(word_list::doubt(&self.entries[before..]));
        }
        report.close(&lines)?;
        self.reports.push(report);
        Ok(())
    }
}

impl LexiconFormat {
    /// `rows` is the `preview` as a table.
    fn detect(preview: &str, rows: &text::Table) -> Self {
        let lines = sample(preview);
        let most = |test: fn(&str) -> bool| share(&lines, |line| test(line)) >= 0.5;
        let starts_with_number = |line: &str| {
            line.split_once(char::is_whitespace).is_some_and(|(first, _)| is_number(first))
        };
        let is_jieba = share(&lines, |line| word_list::is_jieba(line));
        let holds = |place, test: fn(&str) -> bool| share(rows.column(place), test) >= 0.8;
        let is_counted = [(1, 2), (2, 1)]
            .into_iter()
            .any(|(count, tag)| holds(count, is_number) && holds(tag, is_code));
        // Wider than a list, or with cells that a list would take for part of its words.
        let is_table = share(&lines, |line| starts_with_number(line)) >= 0.9
            || (rows.has_cells() && !rows.sheet.is_plain() && rows.is_regular())
            || (rows.has_cells()
                && rows.sheet.is_plain()
                && rows.width() > 2
                && (rows.width() > 3 || !is_counted))
            || (rows.has_cells() && is_jieba < 0.5 && share(rows.column(1), is_tag) >= 0.8);
        if most(cedict::is_entry) {
            Self::Cedict
        } else if most(cilin::is_class) {
            Self::Cilin
        } else if toolbox::fits(preview) {
            Self::Toolbox
        } else if !rows.header.is_empty() && (rows.has_cells() || rows.width() < 2) {
            Self::Table
        } else if tag_lists::Pattern::of(&lines).1 {
            Self::Readings
        } else if is_table {
            Self::Table
        } else if most(word_list::is_term) {
            Self::Terms
        } else if is_jieba > 0.0 && (rows.sheet.is_plain() || is_jieba >= 0.5) {
            Self::Jieba
        } else if rows.has_cells() {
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
        let rows = table::likeliest(preview);
        Some(Self::detect(preview, &rows)).filter(|format| match format {
            Self::Cedict | Self::Cilin | Self::Toolbox => true,
            Self::Table => table::is_lexical(&rows),
            Self::Readings => {
                let widths = preview.lines().take(500).map(|line| line.split_whitespace().count());
                let is_uneven = widths.filter(|&width| width > 0).unique().count() > 1;
                let has_pairs =
                    tag_lists::Pattern::of(&sample(preview)).0 != tag_lists::Pattern::Tag;
                is_uneven && has_pairs && rows.runs() == 1 && words().all_unique()
            }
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
            Self::Readings => "words with their tags",
            Self::Toolbox => "Toolbox lexicon",
            Self::Table => "lexicon table",
            Self::Terms => "term list",
        }
    }
}

/// The opening lines that hold entries.
fn sample(preview: &str) -> Vec<&str> {
    let lines = preview.lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !is_comment(line)).take(500).collect()
}

/// What a file looks like that a list of words would swallow, and what to do about it.
fn foreign(preview: &str) -> Option<(&'static str, &'static str)> {
    const AS_TABLE: &str = "save it as a table with the columns word, pos and gloss";
    let lines = sample(preview);
    let part = |test: fn(&str) -> bool| share(&lines, |line| test(line));
    let is_markup =
        |line: &str| line.starts_with('<') && (line.contains("</") || line.contains("=\""));
    Some(if preview.trim_start().starts_with("<?xml") || part(is_markup) >= 0.3 {
        match preview {
            _ if preview.contains("<lift") => {
                ("a LIFT lexicon", "export it as Standard Format (Toolbox)")
            }
            _ if preview.contains("<sdefs") => ("an Apertium dictionary", AS_TABLE),
            _ => ("XML", AS_TABLE),
        }
    } else if preview.trim_start().starts_with(['{', '['])
        && part(|line| line.contains("\":")) >= 0.2
    {
        ("JSON", AS_TABLE)
    } else if preview.starts_with("```") {
        ("a block of Markdown", "remove the lines with ``` round it")
    } else if lines.iter().any(|line| line.starts_with("LEXICON ")) {
        ("a lexc lexicon", AS_TABLE)
    } else if is_hunspell(&lines) {
        ("a Hunspell dictionary", "expand it to a list of words")
    } else if part(|line| line.split('\t').count() == 10 && line.contains("\t_\t")) >= 0.5
        && preview.contains("\n\n")
    {
        ("a CoNLL-U corpus", "give it with --gold, and its words are counted")
    } else if !text::field_markers(preview).is_empty() && !toolbox::fits(preview) {
        ("Toolbox fields with no headwords", "mark those with \\lx, or give a text with --gold")
    } else {
        return None;
    })
}

/// The number of entries, and then words with flags. `9/11` has no word, and `km/h` passes for one
/// with a flag only if the number is right.
fn is_hunspell(lines: &[&str]) -> bool {
    let Some(count) = lines.first().and_then(|it| it.parse::<usize>().ok()) else { return false };
    let has_flags = |line: &&str| {
        line.split_once('/').is_some_and(|(word, flags)| {
            word.contains(char::is_alphabetic)
                && !word.contains(' ')
                && (count == lines.len() - 1 || !flags.chars().all(char::is_lowercase))
        })
    };
    share(lines, has_flags) >= 0.2
}

/// `#` alone, or with a count after it, is a word.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let is_remark = rest.starts_with(' ')
        && !rest.trim_start().starts_with(|first: char| first.is_ascii_digit());
    is_remark || rest.starts_with(['!', '#'])
}
