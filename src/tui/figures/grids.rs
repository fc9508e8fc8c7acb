//! Interlinear tiers and tables.

use workbench::engine::picture::{Table, Tier};

use super::{Sheet, cell_text};
use crate::tui::paint::{Line, width};

const GAP: usize = 2;
const NARROWEST_WRAPPED: usize = 20;

/// The tiers in as many blocks as it takes to fit `cells`, like a glossed example.
pub fn tiers(tiers: &[Tier], cells: usize) -> Sheet {
    let margin = tiers.iter().map(|tier| width(&tier.label) + 2).max().filter(|&widest| widest > 2);
    let margin = margin.unwrap_or(0);
    let columns = tiers.iter().map(|tier| tier.cells.len()).max().unwrap_or(0);
    let mut sheet = Sheet::default();
    let (mut top, mut left) = (0, margin);
    for column in 0..columns {
        let in_column = || {
            tiers.iter().enumerate().filter_map(|(row, tier)| Some((row, tier.cells.get(column)?)))
        };
        let widest = in_column().map(|(_, cell)| cell_text(cell).width()).max().unwrap_or(0);
        if left > margin && left + widest > cells {
            (top, left) = (top + tiers.len() + usize::from(tiers.len() > 1), margin);
        }
        for (row, tier) in tiers.iter().enumerate().filter(|_| left == margin) {
            sheet.write(top + row, 0, Line::faint(&tier.label));
        }
        for (row, cell) in in_column() {
            sheet.write_linked(top + row, left, cell_text(cell), &cell.links);
        }
        left += widest + 1;
    }
    sheet
}

/// Columns of numbers are aligned right. If the table is wider than `cells`, its widest columns wrap.
pub fn table(table: &Table, cells: usize) -> Sheet {
    let columns = Column::all_of(table, cells);
    let mut sheet = Sheet::default();
    for (column, heading) in columns.iter().zip(&table.header) {
        sheet.write(0, column.start(width(heading)), Line::faint(heading));
    }
    for row in &table.rows {
        let top = sheet.lines.len();
        sheet.lines.push(Line::default());
        for (column, cell) in columns.iter().zip(row) {
            let text = cell_text(cell);
            let mut lines = text.wrapped(column.cells).into_iter();
            let first = lines.next().unwrap_or_default();
            sheet.write_linked(top, column.start(first.width()), first, &cell.links);
            for (below, line) in lines.enumerate() {
                sheet.write(top + 1 + below, column.left, line);
            }
        }
    }
    sheet
}

struct Column {
    left: usize,
    cells: usize,
    is_numeric: bool,
}

impl Column {
    fn all_of(table: &Table, room: usize) -> Vec<Self> {
        let count = table.rows.iter().map(Vec::len).fold(table.header.len(), usize::max);
        let measured = |index: usize| {
            let cells = || table.rows.iter().filter_map(move |row| row.get(index));
            let heading = table.header.get(index).map_or(0, |heading| width(heading));
            let widest = cells().map(|cell| cell_text(cell).width()).fold(heading, usize::max);
            Self { left: 0, cells: widest, is_numeric: cells().all(|cell| is_number(&cell.text)) }
        };
        let mut columns: Vec<Self> = (0..count).map(measured).collect();
        let needed: usize = columns.iter().map(|column| column.cells + GAP).sum();
        for _ in room + GAP..needed {
            let wide = columns.iter_mut().filter(|column| column.cells > NARROWEST_WRAPPED);
            let Some(widest) = wide.max_by_key(|column| column.cells) else { break };
            widest.cells -= 1;
        }
        let mut left = 0;
        for column in &mut columns {
            column.left = left;
            left += column.cells + GAP;
        }
        columns
    }

    /// Where a text of `cells` starts.
    fn start(&self, cells: usize) -> usize {
        self.left + if self.is_numeric { self.cells.saturating_sub(cells) } else { 0 }
    }
}

fn is_number(text: &str) -> bool {
    text.chars().all(|character| character.is_ascii_digit() || "+-.,%".contains(character))
}
