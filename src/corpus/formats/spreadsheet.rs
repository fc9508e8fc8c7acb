//! Tables that went through a spreadsheet: commas or semicolons for tabs, or quotes round every cell.

use itertools::Itertools;

use super::{Format, columns, inflections, parallel, sample, share};
use crate::text::{cells, guess_language};

/// A way of saving rows, from which the plain tab-separated ones can be had back.
#[derive(Clone, Copy, Debug)]
pub struct Sheet {
    delimiter: u8,
}

impl Sheet {
    /// The sheet that `preview` is, if any, with its table's format. Running text has commas
    /// too, so the rows must be regular and make sense as a table.
    pub fn detect(preview: &str) -> Option<(Self, Format)> {
        let lines = || sample(preview).map(str::trim);
        let is_all_quoted =
            |line: &str| line.contains("\"\t\"") && line.starts_with('"') && line.ends_with('"');
        let delimiters: &[u8] = if share(lines(), |line| line.contains('\t')) < 0.5 {
            b";,"
        } else if share(lines(), is_all_quoted) > 0.9 {
            b"\t"
        } else {
            b""
        };
        delimiters.iter().find_map(|&delimiter| {
            let widths = lines().map(|line| cells(line, delimiter).len()).counts();
            let is_regular = widths
                .iter()
                .any(|(&width, &rows)| width > 1 && rows > 1 && rows * 10 >= lines().count() * 9);
            let sheet = Self { delimiter };
            Some((sheet, is_regular.then(|| format_of(&sheet.plain(preview)))??))
        })
    }

    /// `rows` with tabs between their cells.
    pub fn plain(self, rows: &str) -> String {
        rows.split('\n').map(|row| cells(row, self.delimiter).join("\t")).join("\n")
    }
}

fn format_of(table: &str) -> Option<Format> {
    let column = |index| sample(table).filter_map(move |row| row.split('\t').nth(index));
    let is_latin = |index| {
        guess_language(&column(index).join(" "))
            .is_some_and(|code| ["en", "fr", "de", "es", "it", "pt"].contains(&code))
    };
    if inflections::is_table(table) {
        Some(Format::Inflections)
    } else if columns::is_columns(table) && share(column(0), |word| word.contains(' ')) < 0.1 {
        Some(Format::Columns)
    } else {
        (parallel::is_parallel(table)
            && is_latin(0) != is_latin(1)
            && share(column(0).zip(column(1)), |(one, other)| one.is_ascii() != other.is_ascii())
                > 0.5)
            .then_some(Format::Parallel)
    }
}
