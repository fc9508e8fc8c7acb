//! Lays out the stages' pictures as lines of text.

mod arcs;
mod grids;
#[cfg(test)]
mod tests;
mod trees;

use std::ops::Range;

use workbench::engine::picture::{Cell, Figure, Link, Mark, Picture};
use workbench::text::Order;

use super::paint::{Glyphs, Line, Role};

/// A part of a sheet that can be selected.
#[derive(Clone, Debug)]
pub struct Spot {
    pub row: usize,
    pub cells: Range<usize>,
    pub links: Vec<Link>,
    /// What is said about it while it is selected.
    pub detail: String,
}

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub lines: Vec<Line>,
    /// In reading order.
    pub spots: Vec<Spot>,
    /// The row on which each picture starts.
    pub starts: Vec<usize>,
    /// The row of the sentence's first word, if the first picture has one word to a row.
    pub first_word: Option<usize>,
}

impl Sheet {
    /// `pictures` one below the other, fitted into `cells` as far as they can be.
    pub fn of(pictures: &[Picture], cells: usize, glyphs: Glyphs) -> Self {
        let mut sheet = Self::default();
        for picture in pictures {
            sheet.lines.extend((!sheet.lines.is_empty()).then(Line::default));
            sheet.starts.push(sheet.lines.len());
            if !picture.title.is_empty() {
                sheet.lines.extend(Line::of(&picture.title, Role::Heading).wrapped(cells));
            }
            if sheet.starts.len() == 1 {
                sheet.first_word =
                    rows_above_words(&picture.figure).map(|rows| sheet.lines.len() + rows);
            }
            sheet.add_below(match &picture.figure {
                Figure::Text(lines) => {
                    Self::from_iter(lines.iter().flat_map(|text| Line::plain(text).wrapped(cells)))
                }
                Figure::Tiers(tiers) => grids::tiers(tiers, cells),
                Figure::Table(table) => grids::table(table, cells),
                Figure::Trees(figures) => trees::side_by_side(figures, cells, glyphs),
                Figure::Arcs { words, tags, got, gold } => {
                    Self::from_iter(arcs::Arcs { words, tags, got, gold }.draw(cells, glyphs))
                }
            });
        }
        sheet.spots.order_by_key(|spot| (spot.row, spot.cells.start));
        sheet
    }

    pub fn width(&self) -> usize {
        self.lines.iter().map(Line::width).max().unwrap_or(0)
    }

    /// Where a window of `rows` must start to show the `word`, or what the first picture is about.
    pub fn top_for_focus(&self, rows: usize, word: Option<usize>) -> usize {
        const ROWS_AFTER: usize = 4;
        let first = &self.lines[..self.starts.get(1).copied().unwrap_or(self.lines.len())];
        let focus = first.iter().position(|line| line.runs().any(|(_, role)| role == Role::Focus));
        self.first_word
            .zip(word)
            .map(|(row, word)| row + word)
            .or(focus)
            .filter(|row| row + ROWS_AFTER > rows)
            .map_or(0, |row| row.saturating_sub(rows.saturating_sub(ROWS_AFTER) / 2))
    }

    fn add_below(&mut self, other: Self) {
        let rows = self.lines.len();
        self.spots
            .extend(other.spots.into_iter().map(|spot| Spot { row: spot.row + rows, ..spot }));
        self.lines.extend(other.lines);
    }

    /// Writes `text` at `column` of `row`, which must not yet reach that far.
    fn write(&mut self, row: usize, column: usize, text: Line) -> Range<usize> {
        self.lines.resize(self.lines.len().max(row + 1), Line::default());
        let line = std::mem::take(&mut self.lines[row]).left_aligned(column);
        let start = line.width();
        self.lines[row] = line.then(text);
        start..self.lines[row].width()
    }

    fn write_linked(&mut self, row: usize, column: usize, text: Line, links: &[Link]) {
        let cells = self.write(row, column, text);
        if !links.is_empty() {
            self.spots.push(Spot { row, cells, links: links.to_vec(), detail: String::new() });
        }
    }
}

impl FromIterator<Line> for Sheet {
    fn from_iter<I: IntoIterator<Item = Line>>(lines: I) -> Self {
        Self { lines: lines.into_iter().collect(), ..Self::default() }
    }
}

fn rows_above_words(figure: &Figure) -> Option<usize> {
    match figure {
        Figure::Trees(_) => Some(1),
        Figure::Arcs { got, gold, .. } => Some(usize::from(!got.is_empty() && !gold.is_empty())),
        _ => None,
    }
}

fn cell_text(cell: &Cell) -> Line {
    marked(&cell.text, cell.mark, if cell.links.is_empty() { Role::Plain } else { Role::Link })
}

/// Each mark has a sign as well as a colour: the linguist's star for what is wrong.
fn marked(text: &str, mark: Mark, plain: Role) -> Line {
    match mark {
        _ if text.is_empty() => Line::default(),
        Mark::Plain => Line::of(text, plain),
        Mark::Focus => Line::of(text, Role::Focus),
        Mark::Wrong => Line::of(format!("*{text}"), Role::Bad),
        Mark::Pruned => Line::of(format!("({text})"), Role::Pruned),
    }
}
