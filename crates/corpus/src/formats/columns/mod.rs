//! One token a line, with any further columns: TreeTagger's output, vertical text, token tables.

mod inference;

use itertools::Itertools;
use smallvec::SmallVec;

pub use self::inference::{fits, has_unknown_header};
use rulebench_text::cells::{is_placeholder, is_tag};
use rulebench_text::{Column, Table, is_comment};

use super::boundary::Boundary;
use super::collector::{Collector, Fault, Token, offset_in};
use super::{conllu, quote, tokens, wrapping};
use crate::ReadOptions;

#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    has_tabs: bool,
    /// How many cells most rows have.
    pub width: usize,
    /// Whether each line starts with the word's number.
    pub is_numbered: bool,
    /// What ends sentences, besides blank lines.
    pub boundary: Option<Boundary>,
    word: usize,
    pub tag: Option<usize>,
    number: Option<usize>,
    lemma: Option<usize>,
    features: Option<usize>,
    pub bmes: Option<usize>,
    /// The columns of the head and of the relation.
    link: Option<(usize, usize)>,
}

/// A line, and the word and tag in it.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: &'a str,
    pub word: &'a str,
    pub tag: &'a str,
    lemma: &'a str,
    features: &'a str,
    pub bmes: &'a str,
    link: [&'a str; 2],
}

impl Layout {
    pub fn of(table: &Table, options: &ReadOptions) -> Self {
        let has_tabs = table.has_cells() || inference::has_a_word_a_line(table);
        let plain = Self { has_tabs, ..Self::default() };
        let rows = plain.sample(table);
        let columns = match &options.columns {
            Some(given) => given.0.clone(),
            None => inference::columns(table, &rows, options.tags),
        };
        let widths = rows.iter().map(|row| row.len()).counts();
        let usual =
            widths.into_iter().max_by_key(|&(width, rows)| (rows, std::cmp::Reverse(width)));
        let place = |column: Column| column.place_in(&columns);
        let (word, number) = (place(Column::Word).unwrap_or(0), place(Column::Id));
        let keys = columns.iter().take(32).positions(|column| *column == Column::Sentence);
        let keys = Some(keys.map(|place| 1 << place).sum()).filter(|&keys| keys > 0);
        let candidates =
            [keys.map(Boundary::Keys), number.map(Boundary::Numbers), Some(Boundary::Stops(word))];
        let lines =
            table.all_lines().filter(|line| line.trim().is_empty() || !plain.is_remark(line));
        let chosen = Boundary::choose(candidates.into_iter().flatten(), lines);
        let keyed = keys.map(Boundary::Keys).filter(|_| table.runs() == 1);
        Self {
            has_tabs,
            width: usual.map_or(1, |(width, _)| width),
            is_numbered: number == Some(0),
            boundary: chosen.or(keyed),
            word,
            tag: place(Column::Tag),
            number,
            lemma: place(Column::Lemma),
            features: place(Column::Features),
            bmes: place(Column::Bmes),
            link: place(Column::Head).zip(place(Column::Relation)),
        }
    }

    /// The cells of the opening rows.
    fn sample(self, table: &Table) -> Vec<Vec<&str>> {
        table
            .lines()
            .filter(|line| !self.is_remark(line))
            .map(|line| self.cells(line).to_vec())
            .collect()
    }

    /// Whether rows can be added and removed without a change to other columns or other sentences.
    pub fn can_be_edited(self) -> bool {
        self.link.is_none()
            && self.number.is_none_or(|place| place == 0)
            && !self.boundary.is_some_and(Boundary::is_guessed)
    }

    pub fn cells(self, line: &str) -> SmallVec<[&str; 8]> {
        if self.has_tabs {
            line.trim_end().split('\t').map(str::trim).collect()
        } else {
            tokens::split(line).collect()
        }
    }

    fn is_remark(self, line: &str) -> bool {
        let lacks_cells = || {
            let cells = self.cells(line).len();
            line.len() > 1
                && self.width > 1
                && if self.has_tabs { cells == 1 } else { cells != self.width }
        };
        (line.starts_with('#') && (is_comment(line) || lacks_cells()))
            || line.starts_with("-DOCSTART-")
            || matches!(line.trim(), "" | wrapping::GLUE)
    }

    /// Between spaces, the cells of a row that is too wide may be those of one word.
    fn join_spaced_word<'a>(self, line: &'a str, cells: &mut SmallVec<[&'a str; 8]>) -> Option<()> {
        let extra = cells.len().saturating_sub(self.width);
        let Some(tag) = self.tag.filter(|&tag| extra > 0 && tag > self.word) else {
            return Some(());
        };
        if is_tag(cells[tag]) && (!is_tag(cells[tag + extra]) || self.width > tag + 1) {
            return Some(());
        }
        is_tag(cells.get(tag + extra)?).then_some(())?;
        let (first, last) = (cells[self.word], cells[self.word + extra]);
        cells[self.word] = &line[offset_in(line, first)..offset_in(line, last) + last.len()];
        cells.drain(self.word + 1..=self.word + extra);
        Some(())
    }

    fn row(self, line: &str) -> Option<Row<'_>> {
        let mut cells = self.cells(line);
        if !self.has_tabs && self.tag.is_some_and(|tag| tag < self.width) {
            self.join_spaced_word(line, &mut cells)?;
        }
        let cell = |place: Option<usize>| place.and_then(|place| cells.get(place).copied());
        let word = cell(Some(self.word)).filter(|word| !word.is_empty())?;
        let filled = |place| cell(place).filter(|cell| !cell.is_empty());
        let needed = |place: Option<usize>| {
            if place.is_some() { filled(place) } else { Some(&word[word.len()..]) }
        };
        if self.tag.is_none() && self.word + 1 == self.width && cells.len() > self.width {
            return None;
        }
        let (head, relation) = self.link.unzip();
        Some(Row {
            line,
            word,
            tag: needed(self.tag)?,
            bmes: needed(self.bmes)?,
            lemma: cell(self.lemma).filter(|&it| it != "_" || it == word).unwrap_or_default(),
            features: cell(self.features).filter(|it| !is_placeholder(it)).unwrap_or_default(),
            link: [needed(head)?, needed(relation)?],
        })
    }

    /// A contraction such as `1-2`, or an empty node such as `1.1`, in a column of numbers.
    fn is_no_word(self, line: &str) -> bool {
        let has_two_numbers = |id: &str| {
            let parts = id.split_once(['-', '.']);
            parts.is_some_and(|(one, other)| one.parse::<u32>().is_ok() && other != "0")
        };
        self.number
            .is_some_and(|place| self.cells(line).get(place).is_some_and(|id| has_two_numbers(id)))
    }

    pub fn rows(self, block: &str) -> Result<Vec<Row<'_>>, Fault> {
        let wanted = match (self.tag, self.bmes) {
            (_, Some(_)) => "a character and its place in a word",
            (Some(_), None) => "a word and a tag",
            (None, None) => "a single word",
        };
        let fault = |line| Fault::at(block, line, format!("{} is not {wanted}", quote(line)));
        block
            .lines()
            .filter(|line| !self.is_remark(line) && !self.is_no_word(line))
            .map(|line| self.row(line).ok_or_else(|| fault(line)))
            .collect()
    }

    /// The rows of the table's opening that are well formed.
    pub fn opening_rows(self, table: &Table) -> Vec<Row<'_>> {
        table.lines().filter(|line| !self.is_remark(line)).filter_map(|it| self.row(it)).collect()
    }

    pub fn parse(self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        let rows = self.rows(block)?;
        if rows.is_empty() {
            return Ok(());
        }
        let token = |&Row { word, tag, lemma, features, .. }| Token { word, tag, lemma, features };
        let mut sentence = collector.annotated(&rows.iter().map(token).collect_vec());
        if self.link.is_some() && rows.iter().any(|row| row.link[0] != "_") {
            let links = rows.iter().map(|row| (row.line, row.link)).collect_vec();
            sentence.dependencies = conllu::dependencies(block, &links)?;
        }
        collector.add(0, sentence);
        Ok(())
    }
}
