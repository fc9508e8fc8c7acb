//! One token a line, with a blank line after each sentence.

use itertools::Itertools;

use super::harvest::{Fault, Harvest};
use super::{quote, sample, sgml, share, tokens};
use crate::corpus::Sentence;

const WORD_HEADINGS: &[&str] = &["word", "token", "form", "词", "词语"];
const TAG_HEADINGS: &[&str] = &["tag", "pos", "upos", "xpos", "词性"];

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub has_tabs: bool,
    has_header: bool,
    /// Whether each line starts with the word's number.
    pub is_numbered: bool,
    /// The columns of the word and of its tag.
    word: usize,
    tag: Option<usize>,
}

/// A line, and the word and tag in it.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: &'a str,
    pub word: &'a str,
    pub tag: &'a str,
}

impl Layout {
    pub fn of(preview: &str) -> Self {
        let has_tabs = share(rows(preview), |line| line.trim().contains('\t')) >= 0.5;
        let plain = Self { has_tabs, has_header: false, is_numbered: false, word: 0, tag: None };
        let mut table = rows(preview).map(|line| plain.cells(line)).collect_vec();
        let named = table.first().and_then(|header| {
            let column = |names| header.iter().position(|cell| is_any(cell, names));
            column(WORD_HEADINGS).zip(column(TAG_HEADINGS))
        });
        table.drain(..usize::from(named.is_some()));
        let has_number = |row: &Vec<&str>| row.len() > 1 && row[0].parse::<u32>().is_ok();
        let is_numbered = share(&table, has_number) >= 0.9;
        let first = usize::from(is_numbered);
        let (word, tag) = match named {
            Some((word, tag)) => (word, Some(tag)),
            None if (has_tabs || has_breaks(preview)) && plain.has_tag_first(&table, first) => {
                (first + 1, Some(first))
            }
            None => (first, tag_column(&table, first)),
        };
        Self { has_tabs, has_header: named.is_some(), is_numbered, word, tag }
    }

    /// Whether the column `first` is more like tags than the next one, which has single words.
    fn has_tag_first(self, table: &[Vec<&str>], first: usize) -> bool {
        /// In fewer rows, tags need not repeat.
        const FEW_ROWS: usize = 20;
        let column = |index: usize| table.iter().filter_map(move |row| row.get(index).copied());
        let most = |index: usize, test: fn(&str) -> bool| share(column(index), test) >= 0.8;
        let [tags, words] = [first, first + 1].map(|index| column(index).unique().count());
        let is_terser =
            most(first, is_terse) && !most(first + 1, |cell| is_code(cell) && is_terse(cell));
        let repeats = tags * 2 <= table.len() || table.len() < FEW_ROWS;
        most(first, is_code)
            && most(first + 1, |cell| is_one_word(cell) && !cell.contains(' '))
            && ((is_terser && repeats && tags <= words) || (self.has_tabs && tags * 2 <= words))
    }

    pub fn cells(self, line: &str) -> Vec<&str> {
        if self.has_tabs {
            line.trim_end().split('\t').map(str::trim).collect()
        } else {
            tokens::split(line).collect()
        }
    }

    fn row(self, line: &str) -> Option<Row<'_>> {
        let cells = self.cells(line);
        let cell = |column: usize| cells.get(column).copied().filter(|cell| !cell.is_empty());
        let word = cell(self.word)?;
        let tag = match self.tag {
            Some(column) => cell(column)?,
            None => (cells.len() == self.word + 1).then(|| &word[word.len()..])?,
        };
        Some(Row { line, word, tag })
    }

    pub fn rows(self, block: &str) -> Result<Vec<Row<'_>>, Fault> {
        let wanted = if self.tag.is_some() { "a word and a tag" } else { "a single word" };
        let fault = |line| Fault::at(block, line, format!("{} is not {wanted}", quote(line)));
        block
            .lines()
            .filter(|line| !is_remark(line))
            .map(|line| self.row(line).ok_or_else(|| fault(line)))
            .collect()
    }

    pub fn parse(self, block: &str, harvest: &mut Harvest) -> Result<(), Fault> {
        let mut rows = self.rows(block)?;
        if harvest.is_first_block && rows.first().is_some_and(is_header) {
            rows.remove(0);
            harvest.leave_out("header rows");
        }
        if !rows.is_empty() {
            let words = harvest.words(rows.iter().map(|row| row.word));
            let tags = rows
                .iter()
                .filter(|_| self.tag.is_some())
                .map(|row| harvest.tag(row.tag))
                .collect();
            harvest.add(0, Sentence { words, tags, ..Sentence::default() });
        }
        Ok(())
    }
}

fn rows(preview: &str) -> impl Iterator<Item = &str> + Clone {
    sample(preview).filter(|line| !is_remark(line))
}

fn is_remark(line: &str) -> bool {
    let is_comment = line.starts_with("# ")
        && !line.contains('\t')
        && (line.contains(" = ") || line.split(' ').count() > 4);
    is_comment || line.starts_with("-DOCSTART-") || line.trim() == sgml::GLUE
}

/// The first column after the word's that is neither a lemma nor left open, or else the next one.
fn tag_column(table: &[Vec<&str>], word: usize) -> Option<usize> {
    let is_present = |&column: &usize| share(table, |row| row.len() > column) >= 0.5;
    let echoes = |row: &Vec<&str>, column: usize| {
        let cells = row.get(word).zip(row.get(column));
        cells.is_some_and(|(word, cell)| {
            *cell == "_" || word.to_lowercase().starts_with(&cell.to_lowercase())
        })
    };
    let mut columns = (word + 1..).take_while(is_present);
    let telling = columns.clone().find(|&column| share(table, |row| echoes(row, column)) < 0.7);
    telling.or_else(|| columns.next())
}

fn has_breaks(preview: &str) -> bool {
    preview.trim().lines().any(|line| line.trim().is_empty())
}

fn is_code(tag: &str) -> bool {
    tag.is_ascii() && tag.parse::<u64>().is_err() && tag.len() <= 16 && !tag.contains(' ')
}

fn is_terse(tag: &str) -> bool {
    tag.len() <= 2 || !tag.contains(|letter: char| letter.is_ascii_lowercase())
}

fn is_any(cell: &str, names: &[&str]) -> bool {
    names.iter().any(|name| cell.eq_ignore_ascii_case(name))
}

fn is_header(row: &Row<'_>) -> bool {
    is_any(row.word, WORD_HEADINGS) && is_any(row.tag, TAG_HEADINGS)
}

fn is_one_word(text: &str) -> bool {
    let length = text.chars().count();
    text.is_ascii() || length == 1 || (length <= 4 && !text.contains(['。', '？', '！', '，']))
}

/// A column of tags is told from one of translations by their shape, or by how they repeat.
pub fn is_columns(preview: &str) -> bool {
    let layout = Layout::of(preview);
    let has_breaks = has_breaks(preview);
    let (count, parsed) =
        (rows(preview).count(), rows(preview).filter_map(|line| layout.row(line)));
    let parsed = parsed.skip_while(is_header).collect_vec();
    if layout.tag.is_none() {
        let breaks =
            preview.trim().lines().take(count).filter(|line| line.trim().is_empty()).count();
        let are_short = share(&parsed, |row| is_one_word(row.word)) >= 0.9;
        return has_breaks && breaks * 3 <= count && parsed.len() * 10 >= count * 9 && are_short;
    }
    let widths = rows(preview).map(|line| layout.cells(line).len()).counts();
    let is_regular =
        layout.has_tabs || widths.values().any(|&lines| lines * 5 >= count * 4 && lines > 1);
    let repeat = parsed.iter().map(|row| row.tag).unique().count() * 2 <= parsed.len();
    let look_like_tags = share(&parsed, |row| is_terse(row.tag)) >= 0.8
        || (has_breaks && (repeat || layout.has_tabs));
    let are_sentences =
        share(&parsed, |row| row.tag.len() > 2 && row.tag.ends_with(['.', '!', '?'])) >= 0.5;
    let are_codes = share(&parsed, |row| is_code(row.tag)) >= 0.8 && look_like_tags;
    // Tags such as 名词 could be translations, but for how they repeat.
    let are_native = has_breaks
        && repeat
        && share(&parsed, |row| is_one_word(row.tag)) >= 0.9
        && share(&parsed, |row| row.tag.is_ascii()) < 0.5;
    is_regular
        && (layout.has_header || ((are_codes || (layout.has_tabs && are_native)) && !are_sentences))
}
