//! Columns that line up, Chinese included.

use std::fmt;

use unicode_width::UnicodeWidthStr;
use workbench::text::printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

#[derive(Debug)]
pub struct Table {
    alignments: Vec<Align>,
    /// The header first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<S: AsRef<str>>(columns: impl IntoIterator<Item = (S, Align)>) -> Self {
        let (header, alignments): (Vec<S>, _) = columns.into_iter().unzip();
        let mut table = Self { alignments, rows: Vec::new() };
        table.push(header);
        table
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let cells = cells.into_iter().map(|cell| printable(cell.as_ref()).into_owned());
        self.rows.push(cells.collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell| cell.width()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.alignments.len()).map(width).collect();
        for (index, row) in self.rows.iter().enumerate() {
            let mut line = String::new();
            for ((cell, width), align) in row.iter().zip(&widths).zip(&self.alignments) {
                let padding = " ".repeat(width - cell.width());
                line += &match align {
                    Align::Left => format!("{cell}{padding}  "),
                    Align::Right => format!("{padding}{cell}  "),
                };
            }
            write!(formatter, "{}{}", if index == 0 { "" } else { "\n" }, line.trim_end())?;
        }
        Ok(())
    }
}

/// The start of `text` that fits in `cells` columns, marked where it is cut.
pub fn keep_start(text: &str, cells: usize) -> String {
    fitting(printable(text).chars(), cells).collect()
}

/// The end of `text` that fits in `cells` columns, marked where it is cut.
pub fn keep_end(text: &str, cells: usize) -> String {
    fitting(printable(text).chars().rev(), cells).rev().collect()
}

fn fitting(characters: impl Iterator<Item = char>, cells: usize) -> std::vec::IntoIter<char> {
    let (mut kept, mut width) = (Vec::new(), 0);
    for character in characters {
        width += unicode_width::UnicodeWidthChar::width(character).unwrap_or(0);
        if width > cells {
            kept.push('…');
            break;
        }
        kept.push(character);
    }
    kept.into_iter()
}
