//! CSV or TSV with a header, as a spreadsheet saves it. Columns with no known name become features.

use std::borrow::Cow;

use itertools::Itertools;

use crate::lexicon::Entry;
use crate::text::{Lines, Sheet, Symbol, fold_width};

const DELIMITERS: [char; 4] = ['|', ',', ';', '\t'];
/// How far down the header may stand, below titles and notes.
const TITLE_ROWS: usize = 12;

const WORD: &str =
    "word words form lemma entry headword term token 词 词语 单词 词条 词形 詞 詞語 單詞 詞條";
const TAG: &str = "pos tag upos xpos part_of_speech 词性 词类 詞性 詞類";
const FREQUENCY: &str = "frequency freq count 词频 频率 频次 詞頻 頻率";
const GLOSS: &str = "english en chinese zh gloss glosses translation translations equivalent \
    equivalents target 英文 英语 中文 释义 译文 英語 釋義 譯文";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Column {
    Word,
    Tag,
    Frequency,
    Gloss,
    Feature(Symbol),
}

impl Column {
    fn named(heading: &str) -> Self {
        let name = heading.trim_start_matches('#').split_whitespace().join("_");
        let known = [
            (WORD, Self::Word),
            (TAG, Self::Tag),
            (FREQUENCY, Self::Frequency),
            (GLOSS, Self::Gloss),
        ];
        let is_listed =
            |names: &str| names.split(' ').any(|known| known.eq_ignore_ascii_case(&name));
        known
            .iter()
            .find(|(names, _)| is_listed(names))
            .map_or_else(|| Self::Feature(Symbol::new(&name)), |(_, column)| *column)
    }
}

pub struct Table {
    pub delimiter: char,
    pub header_line: u32,
    pub header: Vec<String>,
    columns: Vec<Column>,
    has_title: bool,
}

fn cells(row: &str, delimiter: char) -> Vec<Cow<'_, str>> {
    Sheet::Quoted { delimiter }.row(row).cells
}

fn filled(row: &str, delimiter: char) -> usize {
    cells(row, delimiter).iter().filter(|cell| !cell.is_empty()).count()
}

pub fn is_row(line: &str) -> bool {
    DELIMITERS[1..].iter().any(|&delimiter| filled(line, delimiter) > 1)
}

/// Wider than a list of words with their frequency and tag, or with words in its further columns.
pub fn is_wide(line: &str) -> bool {
    let cells = line.split('\t').collect_vec();
    cells.len() > 3
        || (cells.len() == 3 && cells.iter().all(|cell| cell.trim().parse::<u64>().is_err()))
}

/// The index and delimiter of a row that names a column of words, or two languages.
fn known_header(preview: &str) -> Option<(usize, char)> {
    let is_header = |line: &str, delimiter: char| {
        let columns = cells(line, delimiter)
            .iter()
            .filter(|cell| !cell.is_empty())
            .map(|cell| Column::named(cell))
            .collect_vec();
        let known = columns.iter().filter(|column| !matches!(column, Column::Feature(_))).count();
        columns.len() > 1 && (columns.contains(&Column::Word) || known > 1)
    };
    let rows = preview.lines().take(TITLE_ROWS).enumerate().filter(|(_, line)| line.len() < 4096);
    let found = rows
        .cartesian_product(DELIMITERS)
        .find(|&((_, line), delimiter)| is_header(line, delimiter));
    found.map(|((index, _), delimiter)| (index, delimiter))
}

pub fn has_known_header(preview: &str) -> bool {
    known_header(preview).is_some()
}

/// Whether the header names words and something that a corpus in columns, or a table of
/// inflections or of sentence pairs, does not have, and no row is repeated as a corpus's are.
pub fn is_lexical(preview: &str) -> bool {
    let Table { columns, header, delimiter, .. } = Table::of(preview);
    let is_plain = |(column, heading): (&Column, &String)| {
        matches!(column, Column::Word | Column::Tag) || heading.eq_ignore_ascii_case("id")
    };
    let rows = preview.lines().take(500).filter(|row| filled(row, delimiter) > 1);
    let is_inflections =
        header.iter().filter(|heading| Column::named(heading) == Column::Word).count() > 1;
    has_known_header(preview)
        && !is_inflections
        && header.iter().any(|heading| Column::named(heading) == Column::Word)
        && !columns.iter().zip(&header).all(is_plain)
        && rows.duplicates().count() < 5
}

impl Table {
    pub fn of(preview: &str) -> Self {
        let rows = || preview.lines().take(100);
        let (index, delimiter) = known_header(preview).unwrap_or_else(|| {
            let spread =
                |&delimiter: &char| rows().filter(|row| filled(row, delimiter) > 1).count();
            let delimiter = DELIMITERS.into_iter().max_by_key(spread).unwrap_or(',');
            (rows().position(|row| filled(row, delimiter) > 1).unwrap_or(0), delimiter)
        });
        let header = cells(rows().nth(index).unwrap_or_default(), delimiter);
        let header = header.into_iter().map(String::from).collect_vec();
        let mut columns = header.iter().map(|heading| Column::named(heading)).collect_vec();
        let first_named = header
            .iter()
            .position(|heading| !heading.is_empty() && !heading.eq_ignore_ascii_case("id"));
        let word = (columns.iter().positions(|&column| column == Column::Word))
            .min_by_key(|&place| header[place].eq_ignore_ascii_case("lemma"))
            .or(first_named)
            .unwrap_or(0);
        for (place, column) in columns.iter_mut().enumerate() {
            if place == word {
                *column = Column::Word;
            } else if *column == Column::Word {
                *column = Column::Feature(Symbol::new(&header[place]));
            }
        }
        let is_title = |row| filled(row, delimiter) > 0 && !Sheet::is_delimiter_hint(row);
        let has_title = rows().take(index).any(is_title);
        Self { delimiter, header_line: index as u32 + 1, header, columns, has_title }
    }

    /// Whether `text` has no table yet, but at most comments.
    pub fn is_lacking(text: &str) -> bool {
        !has_known_header(text)
            && text.lines().all(|line| line.trim().is_empty() || super::is_comment(line))
    }

    pub fn word_column(&self) -> usize {
        self.columns.iter().position(|&column| column == Column::Word).unwrap_or(0)
    }

    /// The column with this heading, or else with another name for the same; a new one if none has.
    pub fn column_for(&mut self, heading: &str) -> usize {
        let column = match Column::named(heading) {
            Column::Word => Column::Feature(Symbol::new(heading)),
            column => column,
        };
        let named = self.header.iter().position(|known| known == heading);
        named.or(self.columns.iter().position(|&known| known == column)).unwrap_or_else(|| {
            self.header.push(heading.to_owned());
            self.columns.push(column);
            self.header.len() - 1
        })
    }

    /// Says which row was the header, where that is not plain.
    pub fn note(&self) -> Option<String> {
        let is_named =
            self.header.iter().any(|heading| !matches!(Column::named(heading), Column::Feature(_)));
        let headings = self.header.join(", ");
        (self.has_title || !is_named)
            .then(|| format!("line {} is taken as the header: {headings}", self.header_line))
    }

    pub fn sheet(&self) -> Sheet {
        Sheet::Quoted { delimiter: self.delimiter }
    }

    /// Reads the row that is the current line.
    pub fn parse(&self, lines: &Lines, entries: &mut Vec<Entry>) -> Result<(), String> {
        let (text, row) = (lines.text(), self.sheet().row(lines.text()));
        let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_comment = super::is_comment(text) && filled == 1;
        if lines.number() <= self.header_line
            || is_comment
            || filled == 0
            || row.cells == self.header
        {
            return Ok(());
        }
        if row.is_unclosed && !row.cells.iter().any(|cell| cell == "\"") {
            return Err("a quote is not closed".to_owned());
        }
        self.add(&row.cells, entries)
    }

    /// A row with several tags gives an entry for each.
    fn add(&self, cells: &[Cow<'_, str>], entries: &mut Vec<Entry>) -> Result<(), String> {
        if cells.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
            return Err(format!(
                "the row has {} cells, but the header has {}",
                cells.len(),
                self.columns.len()
            ));
        }
        let (mut entry, mut tags) = (Entry::default(), Vec::new());
        for (column, cell) in self.columns.iter().zip(cells).filter(|(_, cell)| !cell.is_empty()) {
            let values = cell.split('|').map(str::trim).filter(|value| !value.is_empty());
            match *column {
                Column::Word => entry.word = Symbol::new(cell),
                Column::Tag => tags.extend(values.map(Symbol::new)),
                Column::Frequency => entry.frequency = Some(frequency(cell)?),
                Column::Gloss => entry.glosses.extend(values.map(Box::from)),
                Column::Feature(name) if name.is_empty() => {}
                Column::Feature(name) => {
                    entry.features.extend(values.map(|value| (name, Symbol::new(value))))
                }
            }
        }
        if entry.word.is_empty() {
            return Err("the row has no word".to_owned());
        }
        let last = tags.pop();
        entries.extend(tags.into_iter().map(|tag| Entry { tag: Some(tag), ..entry.clone() }));
        entries.push(Entry { tag: last, ..entry });
        Ok(())
    }
}

/// A count, with any locale's marks between thousands.
fn frequency(cell: &str) -> Result<u32, String> {
    let cell: String = cell.chars().map(fold_width).collect();
    let groups = cell.split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']).collect_vec();
    let is_grouped = groups[0] != "0" && groups[1..].iter().all(|group| group.len() == 3);
    let number = if is_grouped { groups.concat() } else { cell.replace(',', ".") };
    let count = number.parse::<f64>().ok().filter(|count| count.is_finite() && *count >= 0.0);
    count
        .map(|count| count.round() as u32)
        .ok_or_else(|| format!("the frequency `{cell}` is not a number"))
}
