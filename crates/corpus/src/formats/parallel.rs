//! Sentence pairs in two columns of a table. Further columns are ignored.

use itertools::Itertools;
use rulebench_text::cells::{ends_like_sentence, is_id, is_non_latin, is_phrase, share};
use rulebench_text::{Column, Ordered, Sheet, Table, guess_language};

use super::collector::{Collector, Fault};
use crate::ReadOptions;

#[derive(Clone, Debug)]
pub struct Sides {
    /// The source's column and the target's.
    columns: [usize; 2],
    pub languages: [String; 2],
    has_bars: bool,
    /// Whether another column might as well have been a side.
    is_doubtful: bool,
}

/// Why a column is no side, the weakest reason first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Text,
    Labels,
    Credits,
    Ids,
}

/// The columns that have the names of two sides, the surer names first: a `source` may be a credit.
pub fn named_sides(columns: &[Column]) -> Option<[usize; 2]> {
    let languages = columns.iter().positions(|it| matches!(it, Column::Language(_)));
    let ends = || Some([Column::Source.place_in(columns)?, Column::Target.place_in(columns)?]);
    let others = || columns.iter().positions(Column::is_side).next_array();
    { languages }.next_array().or_else(ends).or_else(others)
}

/// What the header says, unless it takes a column of ids for a side, as it may `sentence`.
fn sides_in_header(table: &Table) -> Option<[usize; 2]> {
    let mut columns = table.columns();
    for (place, column) in columns.iter_mut().enumerate() {
        if share(table.column(place), is_id) >= 0.8 {
            *column = Column::SKIPPED;
        }
    }
    named_sides(&columns)
}

fn are_sentences(table: &Table, place: usize) -> bool {
    share(table.column(place), |cell| cell.contains(' ') || is_phrase(cell)) >= 0.5
}

/// The columns, the likeliest sides first.
fn ranked(table: &Table) -> Vec<(Content, usize)> {
    let rows = table.lines().count();
    let filled = (0..12).filter(|&place| table.column(place).count() * 2 >= rows.max(1));
    let has_stops = |place| share(table.column(place), ends_like_sentence);
    let punctuated = filled.clone().filter(|&place| has_stops(place) >= 0.6).count();
    let wordy = filled.clone().filter(|&place| are_sentences(table, place)).count();
    let content = |place| {
        let cells = table.column(place);
        let is_credit = |cell: &str| {
            ["CC-BY", "CC BY", "CC0", "©"].iter().any(|mark| cell.contains(mark))
                || cell.starts_with("http")
        };
        let is_code =
            |cell: &str| cell.is_ascii() && !cell.contains(' ') && !ends_like_sentence(cell);
        if share(cells.clone(), is_id) >= 0.8 {
            Content::Ids
        } else if share(cells.clone(), is_credit) >= 0.8 {
            Content::Credits
        } else if (punctuated >= 2 && has_stops(place) < 0.2)
            || (wordy >= 1 && share(cells.clone(), is_code) >= 0.9)
            || (rows >= 4 && cells.unique().count() * 3 <= rows && has_stops(place) < 0.5)
        {
            Content::Labels
        } else {
            Content::Text
        }
    };
    filled.clone().map(|place| (content(place), place)).ordered().collect()
}

/// Tabs between two columns of text are enough. Running text has commas too, so between those the
/// rows must be regular, and a header or two scripts must show the sides.
pub fn fits(table: &Table) -> bool {
    if table.sheet == Sheet::Bars || sides_in_header(table).is_some() && table.has_cells() {
        return table.sheet == Sheet::Bars || table.sheet.is_plain() || table.is_regular();
    }
    let ranked = ranked(table);
    let [(_, source), (worse, target), ..] = ranked[..] else { return false };
    let scripts = |place| share(table.column(place), is_non_latin);
    let has_two_scripts = (scripts(source) - scripts(target)).abs() > 0.5;
    let repeats = table.column(target).unique().count() * 2 <= table.lines().count()
        && table.column(source).unique().count() > table.column(target).unique().count();
    let is_text = worse == Content::Text || (worse == Content::Labels && !repeats);
    let has_sentences = are_sentences(table, source) || are_sentences(table, target);
    let is_glossary =
        table.is_regular() && table.width() == 2 && table.runs() * 20 <= table.lines().count() + 20;
    let is_shown = match table.sheet.delimiter() {
        '\t' => has_two_scripts || has_sentences || is_glossary,
        _ => table.is_regular() && has_two_scripts,
    };
    is_text && is_shown && table.has_cells()
}

impl Sides {
    pub fn of(table: &Table, preview: &str, options: &ReadOptions) -> Self {
        let (given, ranked) = (options.columns.as_ref().map(|it| it.0.clone()), ranked(table));
        let named = given.as_deref().and_then(named_sides).or_else(|| sides_in_header(table));
        let likeliest = ranked.iter().take(2).map(|&(_, place)| place).ordered().collect_array();
        let mut columns = named.or(likeliest).unwrap_or([0, 1]);
        let names = given.unwrap_or_else(|| table.columns());
        // Some files start with their shortest sentences, which tell least of their language.
        let lines = preview.lines().skip(table.lead).collect_vec();
        let late_rows =
            lines.iter().rev().take(200).map(|line| table.sheet.row(line)).collect_vec();
        let mut languages = columns.map(|place| match names.get(place) {
            Some(Column::Language(code)) => *code,
            _ => {
                let mut cells = late_rows.iter().filter_map(|row| row.cells.get(place));
                guess_language(&cells.join(" ")).unwrap_or_default()
            }
        });
        if options.wants_turned(languages) {
            columns.reverse();
            languages.reverse();
        }
        Self {
            columns,
            languages: languages.map(str::to_owned),
            has_bars: table.sheet == Sheet::Bars,
            is_doubtful: named.is_none() && ranked.get(2).is_some_and(|it| it.0 == ranked[1].0),
        }
    }

    pub fn note(&self) -> Option<String> {
        let [source, target] = self.columns.map(|place| place + 1);
        let note = format!("columns {source} and {target} are taken as the sides; see --columns");
        self.is_doubtful.then_some(note)
    }

    pub fn parse(&self, line: &str, collector: &mut Collector) -> Result<(), Fault> {
        let cell = |place| line.split('\t').nth(place).map(str::trim);
        match self.columns.map(cell) {
            [Some(""), _] | [Some(_), Some("")] if line.contains('\t') => {
                Err(Fault::new(0, "one side of the pair is empty"))
            }
            [Some(source), Some(target)] => {
                collector.add_pair(0, [source, target]);
                Ok(())
            }
            _ if line.starts_with("# ") => Ok(()),
            _ => {
                let separator = if self.has_bars { "|||" } else { "tab" };
                let cause =
                    format!("the line has no {separator} between a sentence and its translation");
                Err(Fault::new(0, cause))
            }
        }
    }
}

/// `text` with one space for each run of spaces and line ends.
pub fn on_one_line(text: &str) -> String {
    text.split_ascii_whitespace().join(" ")
}
