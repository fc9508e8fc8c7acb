//! The one reader of tables, be they corpora, sentence pairs or lexicons. It finds the delimiter,
//! the header and the titles above it. What the columns mean is left to each format.

pub mod cells;
mod column;
mod sheet;

use itertools::Itertools;

use self::cells::{ends_like_sentence, is_number, is_tag, share};
use crate::{Order, Result, bail};

pub use self::column::{Column, Columns};
pub use self::sheet::Sheet;
use crate::printable;

/// How many rows with anything in them a table is judged by.
const OPENING_ROWS: usize = 400;
/// How far down the header may stand, below titles and notes.
const TITLE_ROWS: usize = 12;

/// The opening of a table.
#[derive(Clone, Debug)]
pub struct Table {
    pub sheet: Sheet,
    /// Empty if there is none.
    pub header: Vec<String>,
    /// How many lines stand before the body.
    pub lead: usize,
    has_title: bool,
    is_tight: bool,
    /// The rows of the body, with tabs between their cells, each with how many lines it had.
    body: Vec<(String, usize)>,
}

impl Table {
    /// Each way of reading `preview` as a table, the likeliest first. The last is with tabs, or
    /// else with spaces, and is always there.
    pub fn candidates(preview: &str) -> Vec<Self> {
        let mut filled = 0;
        let is_early = |line: &&str| {
            filled += usize::from(!line.trim().is_empty());
            filled <= OPENING_ROWS
        };
        let opening = preview.lines().take_while(is_early).join("\n");
        let lines = || opening.lines().map(str::trim).filter(|line| !line.is_empty());
        let tabbed = || lines().filter(|line| line.contains('\t'));
        let is_quoted = |cell: &str| {
            // A program that quotes its cells doubles the quotes inside them.
            let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            inside
                .is_some_and(|text| !text.replace("\"\t\"", "\t").replace("\"\"", "").contains('"'))
        };
        let is_all_quoted = |line: &str| {
            let mut texts = line.split('\t').filter(|cell| !cell.is_empty() && !is_number(cell));
            (line.contains("\"\t\"") && is_quoted(line))
                || (line.contains('"') && texts.all(is_quoted))
        };
        let sheets = if share(lines(), |line| line.contains(sheet::BARS)) >= 0.5 {
            vec![Sheet::Bars]
        } else if tabbed().count() * 2 < lines().count() {
            let present = [';', ',', '|'].into_iter().filter(|&it| opening.contains(it));
            present.map(|delimiter| Sheet::Quoted { delimiter }).collect()
        } else if share(tabbed(), is_all_quoted) > 0.9 {
            vec![Sheet::Quoted { delimiter: '\t' }]
        } else {
            Vec::new()
        };
        let mut tables = sheets.into_iter().map(|sheet| Self::cut(&opening, sheet)).collect_vec();
        tables.order_by_key(|table| table.header.is_empty());
        tables.push(Self::cut(&opening, Sheet::plain(&opening)));
        tables
    }

    /// The one of the `candidates` that has room for the `columns`, best if it has no more.
    pub fn with_room(name: &str, candidates: Vec<Self>, columns: &Columns) -> Result<Self> {
        let wanted = columns.0.len();
        let widest = candidates.iter().map(Self::width).max().unwrap_or(0);
        let roomy = candidates.into_iter().filter(|it| it.width() >= wanted || it.width() == 0);
        let misfit = |it: &Self| (!it.is_regular(), it.width() != wanted, it.width() == 0);
        match roomy.min_by_key(misfit) {
            Some(table) => {
                let first = table.lines().next().unwrap_or_default().split('\t').map(Column::named);
                let is_header = first.zip(&columns.0).any(|(it, given)| {
                    it == *given && it.is_known() && !matches!(it, Column::Word | Column::Lemma)
                });
                Ok(if is_header { table.with_first_row_as_header() } else { table })
            }
            None => bail!(
                "{}: `{columns}` names {wanted} columns, but most rows have {widest}",
                printable(name)
            ),
        }
    }

    fn cut(opening: &str, sheet: Sheet) -> Self {
        let row = |row: sheet::Row<'_>| (row.cells.join("\t"), row.text.split('\n').count());
        let body = sheet.rows(opening).map(row).collect();
        let is_loose = |after: &str| after.starts_with(' ');
        let is_tight = share(opening.split(sheet.delimiter()).skip(1), is_loose) < 0.5;
        let header = Vec::new();
        let mut table = Self { sheet, header, lead: 0, has_title: false, is_tight, body };
        if opening.lines().next().is_some_and(Sheet::is_delimiter_hint) {
            table.drop_rows(1);
        }
        let early = table.body.iter().positions(|(row, _)| !row.trim().is_empty());
        if let Some(index) = early.take(TITLE_ROWS).find(|&index| table.is_header(index)) {
            table.take_header(index);
        }
        table
    }

    /// Two known headings make a header. So does `word` alone, unless the rest of its row is like
    /// the rows below.
    fn is_header(&self, index: usize) -> bool {
        let row = &self.body[index].0;
        let is_spaced = !row.contains('\t');
        let cells = if is_spaced { row.split_whitespace().collect_vec() } else { split(row) };
        if cells.len() > 200
            || cells.iter().any(|cell| is_number(cell))
            || is_spaced && cells.len() > 12
        {
            return false;
        }
        let known = cells.iter().map(|it| Column::named(it)).filter(Column::is_known);
        let known = known.unique().collect_vec();
        let names_words = known.contains(&Column::Word) || known.contains(&Column::Lemma);
        let mut above = self.body[..index].iter().map(|(row, _)| row.as_str());
        let below = self.body[index + 1..].iter().map(|(other, _)| other.as_str());
        let below = below.filter(|other| other != row && !other.trim().is_empty());
        if is_spaced {
            let has_tabs = || share(below.clone(), |other| other.contains('\t')) >= 0.5;
            let is_first = above.all(|other| other.trim().is_empty());
            return self.sheet.is_plain()
                && is_first
                && names_words
                && known.contains(&Column::Tag)
                && !has_tabs();
        }
        let is_remark =
            || row.starts_with('#') && share(below.clone(), |other| !other.contains('\t')) > 0.5;
        let is_data = |(place, cell): (usize, &&str)| {
            let column = || below.clone().filter_map(move |other| other.split('\t').nth(place));
            !cell.is_empty()
                && !Column::named(cell).is_known()
                && (column().contains(cell) || (is_tag(cell) && share(column(), is_tag) >= 0.8))
        };
        let is_set_apart = above.clone().next_back().is_none_or(|last| last.trim().is_empty())
            || above.all(|other| filled(other) < filled(row));
        let is_named = match known.len() {
            0 => false,
            1 => names_words && filled(row) > 1 && is_set_apart,
            _ => true,
        };
        let is_sure = known.len() > 1 && (is_set_apart || known.len() == filled(row));
        is_named && !is_remark() && (is_sure || !cells.iter().enumerate().any(is_data))
    }

    fn take_header(&mut self, index: usize) {
        let row = self.body[index].0.as_str();
        let cells = if row.contains('\t') { split(row) } else { row.split_whitespace().collect() };
        self.header = cells.into_iter().map(str::to_owned).collect();
        self.has_title |= self.body[..index].iter().any(|(row, _)| !row.trim().is_empty());
        self.drop_rows(index + 1);
        // R gives its column of row numbers no heading.
        let is_numbered =
            self.column(0).all(is_number) && Column::named(&self.header[0]) != Column::Id;
        if self.has_cells() && self.width() == self.header.len() + 1 && is_numbered {
            self.header.insert(0, String::new());
        }
    }

    fn drop_rows(&mut self, count: usize) {
        self.lead += self.body.drain(..count).map(|(_, lines)| lines).sum::<usize>();
    }

    /// Makes a header of the first row that has several cells, whatever it says.
    pub fn with_first_row_as_header(mut self) -> Self {
        let first = self.body.iter().position(|(row, _)| filled(row) > 1 && !is_comment(row));
        if let Some(index) = first.filter(|_| self.header.is_empty()) {
            self.take_header(index);
        }
        self
    }

    /// Takes a title off a table with no header. A lone sentence is rather a row that lacks a cell.
    pub fn without_title(mut self) -> Self {
        let is_narrow = |(row, _): &&(String, usize)| filled(row) < 2;
        let narrow = self.body.iter().take_while(is_narrow).map(|(row, _)| row.trim());
        let titles = narrow.clone().filter(|row| !row.is_empty() && !row.starts_with(['#', '<']));
        let is_title = |row: &str| row.contains(' ') && !ends_like_sentence(row);
        let count = narrow.clone().count();
        let stands_apart = narrow.last() == Some("") || titles.clone().all(is_title);
        let is_wide = share(self.lines(), |row| filled(row) > 1) >= 0.5;
        if self.header.is_empty() && is_wide && stands_apart && (1..=3).contains(&titles.count()) {
            self.has_title = true;
            self.drop_rows(count);
        }
        self
    }

    /// Whether `row`, with tabs between its cells, is the header again, as in files that were joined.
    pub fn repeats_header(&self, row: &str) -> bool {
        self.header.first().is_some_and(|first| row.starts_with(first.as_str()))
            && row.split('\t').map(str::trim).eq(&self.header)
    }

    /// Says what was passed over, where that is more than a header.
    pub fn note(&self) -> Option<String> {
        let is_named = self.columns().iter().any(Column::is_known);
        match self.header.is_empty() {
            true if self.has_title => {
                Some(format!("what stands above line {} is taken as a title", self.lead + 1))
            }
            false if self.has_title || !is_named => Some(format!(
                "line {} is taken as the header: {}",
                self.lead,
                self.header.join(", ")
            )),
            _ => None,
        }
    }

    /// What the header says of each column.
    pub fn columns(&self) -> Vec<Column> {
        self.header.iter().map(|heading| Column::named(heading)).collect()
    }

    /// All rows of the body, with tabs between their cells.
    pub fn all_lines(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.body.iter().map(|(row, _)| row.as_str())
    }

    /// The rows that are neither blank nor comments.
    pub fn lines(&self) -> impl Iterator<Item = &str> + Clone {
        self.all_lines().filter(|row| !row.trim().is_empty() && !is_comment(row))
    }

    /// The filled cells of a column.
    pub fn column(&self, place: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.lines().filter_map(move |row| row.split('\t').nth(place));
        cells.map(str::trim).filter(|cell| !cell.is_empty())
    }

    /// Whether most rows have several cells.
    pub fn has_cells(&self) -> bool {
        share(self.lines(), |row| row.trim().contains('\t')) >= 0.5
    }

    fn widths(&self) -> impl Iterator<Item = usize> {
        let is_spaced = self.sheet.is_plain() && !self.has_cells();
        let width = move |row: &str| match is_spaced {
            true => row.split_whitespace().count(),
            false => row.split('\t').count(),
        };
        self.lines().map(width)
    }

    /// How many cells most rows have.
    pub fn width(&self) -> usize {
        let usual = self.widths().counts().into_iter().max_by_key(|&(width, rows)| (rows, width));
        usual.map_or(0, |(width, _)| width)
    }

    /// Whether the rows have several cells and, but for a few or an odd one, equally many.
    pub fn is_regular(&self) -> bool {
        let (width, all) = (self.width(), self.lines().count());
        let usual = self.widths().filter(|&own| own == width).count();
        let is_enough = usual * 10 >= all * 9 || usual + 1 == all;
        width > 1 && is_enough && usual + usize::from(!self.header.is_empty()) > 1
    }

    /// Whether cells follow their delimiters with no space, as the clauses of prose do not.
    pub fn is_tight(&self) -> bool {
        self.is_tight
    }

    /// How many runs of rows there are between blank ones.
    pub fn runs(&self) -> usize {
        let blanks = self.all_lines().filter(|row| !is_comment(row)).map(|it| it.trim().is_empty());
        blanks.dedup().filter(|is_blank| !is_blank).count()
    }
}

fn split(row: &str) -> Vec<&str> {
    row.split('\t').map(str::trim).collect()
}

fn filled(row: &str) -> usize {
    row.split('\t').filter(|cell| !cell.trim().is_empty()).count()
}

/// `#` can be a word too, but then a tag or a count follows it.
pub fn is_comment(row: &str) -> bool {
    let Some(rest) = row.strip_prefix('#') else { return false };
    let first_cell = rest.split('\t').next().unwrap_or_default();
    let is_remark = first_cell.starts_with(' ')
        && (first_cell.contains(" = ")
            || first_cell
                .split_whitespace()
                .next()
                .is_some_and(|it| !is_tag(it) && !is_number(it))
            || first_cell.split_whitespace().count() > 4);
    let is_setting =
        rest.split_once('=').is_some_and(|(key, _)| !key.is_empty() && !key.contains(' '));
    is_remark || ((is_setting || rest.starts_with(['!', '#'])) && filled(row) == 1)
}
