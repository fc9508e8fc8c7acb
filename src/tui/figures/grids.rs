//! Interlinear tiers and tables.

use super::{Sheet, cell_text};
use crate::stages::picture::{Table, Tier};
use crate::tui::paint::{Line, width};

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
        in_column().for_each(|(row, cell)| sheet.write_cell(top + row, left, cell));
        left += widest + 1;
    }
    sheet
}

/// Columns of numbers are aligned right.
pub fn table(table: &Table) -> Sheet {
    let columns = table.rows.iter().map(Vec::len).fold(table.header.len(), usize::max);
    let first_row = usize::from(!table.header.is_empty());
    let mut sheet = Sheet::default();
    let mut left = 0;
    for column in 0..columns {
        let in_column = || {
            table.rows.iter().enumerate().filter_map(|(row, cells)| Some((row, cells.get(column)?)))
        };
        let heading = table.header.get(column).map(Line::faint);
        let widths = in_column().map(|(_, cell)| cell_text(cell).width());
        let widest = widths.chain(heading.iter().map(Line::width)).max().unwrap_or(0);
        let numeric = in_column().all(|(_, cell)| is_number(&cell.text));
        let start = |cells: usize| if numeric { left + widest - cells } else { left };
        if let Some(heading) = heading {
            sheet.write(0, start(heading.width()), heading);
        }
        for (row, cell) in in_column() {
            sheet.write_cell(first_row + row, start(cell_text(cell).width()), cell);
        }
        left += widest + 2;
    }
    sheet
}

fn is_number(text: &str) -> bool {
    text.chars().all(|character| character.is_ascii_digit() || "+-.,%".contains(character))
}
