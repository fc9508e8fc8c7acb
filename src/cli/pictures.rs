//! What a stage knows of a word, as text.

use itertools::Itertools;
use workbench::engine::picture;
use workbench::engine::picture::{Cell, Figure, Picture};

use super::table::{Align, Table};

/// Each picture's prose or table under its title, with at most `limit` rows to a table.
pub fn described(pictures: &[Picture], limit: usize) -> String {
    let describe = |Picture { title, figure }: &Picture| {
        let body = match figure {
            Figure::Text(lines) => lines.join("\n"),
            Figure::Table(rows) => table(rows, limit),
            _ => return None,
        };
        Some(format!("{title}\n  {}", body.replace('\n', "\n  ")))
    };
    pictures.iter().filter_map(describe).join("\n\n")
}

fn table(picture::Table { header, rows }: &picture::Table, limit: usize) -> String {
    let is_number = |cell: &Cell| cell.text.parse::<f64>().is_ok();
    let align = |column: usize| match rows.iter().filter_map(|row| row.get(column)).all(is_number) {
        true => Align::Right,
        false => Align::Left,
    };
    let mut table = Table::new(header.iter().zip((0..).map(align)));
    rows.iter().take(limit).for_each(|row| table.push(row.iter().map(|cell| &cell.text)));
    match rows.len().saturating_sub(limit) {
        0 => table.to_string(),
        more => format!("{table}\nand {more} more"),
    }
}
