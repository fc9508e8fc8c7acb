//! A lexicon as a table. Columns with no known name become features.

use std::borrow::Cow;

use itertools::Itertools;
use rulebench_text as text;
use rulebench_text::cells::has_stops;
use rulebench_text::{Columns, Lines, Sheet, Symbol, fold_width};

use super::headless;
use crate::lexicon::Entry;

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
        use text::Column::*;
        let name = text::Column::feature_name(heading);
        match text::Column::named(heading) {
            // In a lexicon these are seldom what they are in a corpus.
            _ if text::cells::is_among("tags reference", &name) => {
                Self::Feature(Symbol::new(&name))
            }
            Word | Lemma => Self::Word,
            Tag => Self::Tag,
            Frequency => Self::Frequency,
            Gloss | Target | Language("en" | "zh") => Self::Gloss,
            _ => Self::Feature(Symbol::new(&name)),
        }
    }
}

pub struct Table {
    pub delimiter: char,
    /// 0 if there is no header, and nothing else above the rows.
    pub header_line: u32,
    pub header: Vec<String>,
    columns: Vec<Column>,
    /// Whether spaces stand between the cells.
    is_spaced: bool,
    /// What was taken for what, where that is not plain.
    pub note: Option<String>,
}

/// The likeliest way to read `preview` as a table.
pub fn likeliest(preview: &str) -> text::Table {
    let mut tables = text::Table::candidates(preview);
    let named = tables.iter().position(|table| !table.header.is_empty());
    let regular = || tables.iter().position(|it| it.is_regular() && it.has_cells());
    let place = named.or_else(regular).or_else(|| tables.iter().position(text::Table::has_cells));
    tables.swap_remove(place.unwrap_or(tables.len() - 1))
}

/// Whether the table holds words with something that a corpus does not have, or that only a corpus
/// with sentences would. Tables of inflections and of sentence pairs do not count.
pub fn is_lexical(rows: &text::Table) -> bool {
    let Table { columns, header, .. } = Table::new(rows.clone(), false);
    let word = columns.iter().position(|&column| column == Column::Word).unwrap_or(0);
    let (words, named) = (rows.column(word).collect_vec(), rows.columns());
    let is_counted = columns.contains(&Column::Frequency);
    let is_sure = is_counted || columns.contains(&Column::Gloss);
    let has_breaks =
        rows.runs() > if is_sure { 3 } else { 1 } && words.len() >= rows.runs() * 3 / 2;
    let is_parsed = [text::Column::Text, text::Column::Tag, text::Column::Relation]
        .iter()
        .all(|it| named.contains(it));
    let is_running = has_stops(&words)
        || is_parsed
        || has_breaks
        || (named.contains(&text::Column::Sentence) && !is_sure);
    let is_plain = |(column, heading): (&Column, &String)| {
        matches!(column, Column::Word | Column::Tag)
            || heading.is_empty()
            || text::Column::named(heading) == text::Column::Id
    };
    let is_telling = match rows.header.iter().filter(|it| Column::named(it) == Column::Word).count()
    {
        0 => {
            rows.header.is_empty()
                && rows.runs() == 1
                && is_counted
                && word == 0
                && !words.iter().any(|it| text::cells::is_phrase(it))
        }
        1 => !columns.iter().zip(&header).all(is_plain),
        _ => false,
    };
    is_telling && !words.is_empty() && !is_running && rows.lines().duplicates().count() < 5
}

impl Table {
    /// A table that is known to be one.
    pub fn of(preview: &str) -> Self {
        Self::new(likeliest(preview), true)
    }

    /// Where a table `is_expected`, so is a header, unless the first row is plainly an entry.
    pub(super) fn new(rows: text::Table, is_expected: bool) -> Self {
        let mut rows = rows.without_title();
        if rows.header.is_empty() && headless::has_header(&rows, is_expected) {
            rows = rows.with_first_row_as_header();
        }
        if !rows.header.is_empty() {
            return Self { is_spaced: false, ..Self::with_header(&rows, rows.header.clone()) };
        }
        let header = headless::headings(&rows);
        let note = format!(
            "there is no header, so the columns are taken as {}; see --columns",
            header.join(",")
        );
        Self { note: rows.lines().next().map(|_| note), ..Self::with_header(&rows, header) }
    }

    pub(super) fn with_columns(rows: &text::Table, columns: &Columns) -> Self {
        let heading = |it: &text::Column| {
            if *it == text::Column::SKIPPED { String::new() } else { it.to_string() }
        };
        let mut header = columns.0.iter().map(heading).collect_vec();
        header.resize(header.len().max(rows.width()), String::new());
        Self::with_header(rows, header)
    }

    fn with_header(rows: &text::Table, header: Vec<String>) -> Self {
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
        Self {
            delimiter: rows.sheet.delimiter(),
            header_line: rows.lead as u32,
            is_spaced: rows.sheet.is_plain() && !rows.has_cells() && header.len() > 1,
            note: rows.note(),
            header,
            columns,
        }
    }

    /// Whether `text` has no table yet, but at most comments.
    pub fn is_lacking(text: &str) -> bool {
        likeliest(text).header.is_empty()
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

    pub fn sheet(&self) -> Sheet {
        Sheet::Quoted { delimiter: self.delimiter }
    }

    /// Reads the row that is the current line.
    pub fn parse(&self, lines: &Lines, entries: &mut Vec<Entry>) -> Result<(), String> {
        let (text, mut row) = (lines.text(), self.sheet().row(lines.text()));
        let is_comment = super::is_comment(text.trim_end_matches(self.delimiter));
        if self.is_spaced && !is_comment {
            row.cells = text.split_whitespace().map(Cow::from).collect();
        }
        let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
        if lines.number() <= self.header_line
            || (is_comment && (filled == 1 || row.cells[0].starts_with("# ")))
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
        if is_total(&entry, entries) {
            return Err("the row is the total of those above, and no entry".to_owned());
        }
        let last = tags.pop();
        entries.extend(tags.into_iter().map(|tag| Entry { tag: Some(tag), ..entry.clone() }));
        entries.push(Entry { tag: last, ..entry });
        Ok(())
    }
}

/// Whether `entry` is a spreadsheet's sum of the `entries` before it.
fn is_total(entry: &Entry, entries: &[Entry]) -> bool {
    let rows = entries
        .iter()
        .rev()
        .dedup_by(|one, other| (one.word, one.frequency) == (other.word, other.frequency));
    let sums = rows.scan(0, |sum: &mut u32, row| {
        *sum = sum.saturating_add(row.frequency.unwrap_or(0));
        Some(Some(*sum))
    });
    text::cells::is_among("total sum 合计 总计 合計 總計", entry.word.as_str())
        && sums.skip(1).contains(&entry.frequency)
}

/// A count, with any locale's marks between thousands.
pub fn frequency(cell: &str) -> Result<u32, String> {
    let cell: String = cell.chars().map(fold_width).collect();
    let groups = cell.split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']).collect_vec();
    let is_grouped = groups[0] != "0" && groups[1..].iter().all(|group| group.len() == 3);
    let number = if is_grouped { groups.concat() } else { cell.replace(',', ".") };
    let count = number.parse::<f64>().ok().filter(|count| count.is_finite() && *count >= 0.0);
    count
        .map(|count| count.round() as u32)
        .ok_or_else(|| format!("the frequency `{cell}` is not a number"))
}
