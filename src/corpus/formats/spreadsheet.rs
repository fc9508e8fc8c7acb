//! Tables that went through a spreadsheet: commas or semicolons for tabs, or quotes round every cell.

use itertools::Itertools;

use super::{Format, columns, inflections, parallel, sample, share};
use crate::corpus::ReadOptions;
use crate::text::Sheet;

/// Enough for a sample of rows, even with blank lines between them.
const OPENING_LINES: usize = 500;

/// The sheet that `preview` is, if any, with its table's format. Running text has commas too, so
/// the rows must be regular and make sense as a table.
pub fn detect(preview: &str) -> Option<(Sheet, Format)> {
    let lines = || sample(preview).map(str::trim);
    let is_all_quoted =
        |line: &str| line.contains("\"\t\"") && line.starts_with('"') && line.ends_with('"');
    let tabbed = || lines().filter(|line| line.contains('\t'));
    let delimiters: &[char] = if tabbed().count() * 2 < lines().count() {
        &[';', ',']
    } else if share(tabbed(), is_all_quoted) > 0.9 {
        &['\t']
    } else {
        &[]
    };
    let opening = preview.lines().take(OPENING_LINES).join("\n");
    delimiters.iter().find_map(|&delimiter| {
        let sheet = Sheet::Quoted { delimiter };
        let table = sheet.tabbed(&opening);
        let widths = sample(&table).map(|row| row.split('\t').count()).counts();
        let all: usize = widths.values().sum();
        let is_regular =
            widths.iter().any(|(&width, &rows)| width > 1 && rows > 1 && rows * 10 >= all * 9);
        Some((sheet, is_regular.then(|| format_of(&table))??))
    })
}

fn format_of(table: &str) -> Option<Format> {
    let column = |index| sample(table).filter_map(move |row| row.split('\t').nth(index));
    let is_latin = |index| {
        let letters = column(index).flat_map(str::chars).filter(|it| it.is_alphabetic());
        share(letters, |letter| letter <= 'ɏ') > 0.8
    };
    let [source, target] = parallel::Sides::of(table, &ReadOptions::default()).columns;
    if inflections::is_table(table) {
        Some(Format::Inflections)
    } else if columns::is_columns(table) && share(column(0), |word| word.contains(' ')) < 0.1 {
        Some(Format::Columns)
    } else {
        let rows = column(source).zip(column(target));
        let has_two_scripts = is_latin(source) != is_latin(target)
            && share(rows, |(one, other)| one.is_ascii() != other.is_ascii()) > 0.5;
        let has_sides = has_two_scripts || parallel::named_columns(table, "\t").is_some();
        (parallel::is_parallel(table) && has_sides).then_some(Format::Parallel)
    }
}
