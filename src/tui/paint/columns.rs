//! Lines up rows of cells.

use super::Line;

const GAP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

/// One line for each row, its cells padded to the widest of their column. Columns past the end of
/// `aligns` are aligned left.
pub fn tabulate(rows: Vec<Vec<Line>>, aligns: &[Align]) -> Vec<Line> {
    let mut widths: Vec<usize> = Vec::new();
    for row in &rows {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(row).for_each(|(widest, cell)| *widest = cell.width().max(*widest));
    }
    let join = |row: Vec<Line>| {
        let last = row.len().saturating_sub(1);
        row.into_iter().enumerate().fold(Line::default(), |line, (column, cell)| {
            let cell = match aligns.get(column) {
                Some(Align::Right) => cell.right_aligned(widths[column]),
                _ if column == last => cell,
                _ => cell.left_aligned(widths[column]),
            };
            line.gap(if column == 0 { 0 } else { GAP }).then(cell)
        })
    };
    rows.into_iter().map(join).collect()
}
