//! A place to type: one line or many, with colours, underlined faults and completion.

use std::ops::Range;

use itertools::Itertools;
use ratatui::layout::Rect;

use super::buffer::Buffer;
use super::completions::Completions;
use super::syntax::Syntax;
use crate::tui::input::{Command, Gesture, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_left, cut_top, width};

/// Cells kept in view beside the caret, where an input method composes.
const MARGIN: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct Editor {
    buffer: Buffer,
    pub syntax: Syntax,
    /// Bytes to underline.
    pub faults: Vec<(Range<usize>, Role)>,
    multiline: bool,
    /// Whether the whole text is selected, so that typing replaces it.
    is_selected: bool,
    offered: Completions,
    /// Which of the offered completions has been put in.
    taken: Option<usize>,
    top: usize,
    /// The cells scrolled out of the caret's line. The other lines stay in view from their start.
    left: usize,
    area: Rect,
}

impl Editor {
    /// One line, with the caret at its end.
    pub fn field(text: &str) -> Self {
        Self { buffer: Buffer::new(text, text.len()), ..Self::default() }
    }

    pub fn page(text: &str, caret: usize) -> Self {
        Self { buffer: Buffer::new(text, caret), multiline: true, ..Self::default() }
    }

    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    pub fn caret(&self) -> usize {
        self.buffer.caret()
    }

    pub fn is_multiline(&self) -> bool {
        self.multiline
    }

    pub fn set_text(&mut self, text: &str, caret: usize) {
        self.buffer = Buffer::new(text, caret);
        self.settle();
    }

    pub fn select_all(&mut self) {
        self.is_selected = !self.text().is_empty();
    }

    /// Drops the selection and the completions, as every move does.
    fn settle(&mut self) {
        (self.is_selected, self.offered, self.taken) = (false, Completions::default(), None);
    }

    pub fn commands(&self) -> Vec<Command> {
        use Command::*;
        let mut commands = vec![Left, Right, WordLeft, WordRight, LineStart, LineEnd];
        commands.extend([Erase, EraseForward, EraseWord, EraseToStart, EraseToEnd]);
        commands.extend((!matches!(self.syntax, Syntax::Plain)).then_some(Complete));
        if self.multiline {
            commands.push(NewLine);
            commands.extend(Command::MOVES);
        }
        commands
    }

    pub fn insert(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = if self.multiline { text } else { text.trim_matches('\n').replace('\n', " ") };
        if self.is_selected {
            self.set_text("", 0);
        }
        self.buffer.replace(self.caret()..self.caret(), &text);
        self.offer();
    }

    pub fn obey(&mut self, command: Command) {
        let page = self.area.height.max(1) as isize;
        match command {
            Command::Complete => return self.complete(),
            Command::Erase | Command::EraseForward if self.is_selected => self.set_text("", 0),
            Command::NewLine => self.insert("\n"),
            Command::Up => self.buffer.move_rows(-1),
            Command::Down => self.buffer.move_rows(1),
            Command::PageUp => self.buffer.move_rows(-page),
            Command::PageDown => self.buffer.move_rows(page),
            _ => self.buffer.obey(command),
        }
        self.settle();
    }

    /// Whether the pointer was over the text.
    pub fn point(&mut self, pointer: Pointer) -> bool {
        let Some((column, row)) = pointer.within(self.area) else { return false };
        match pointer.gesture {
            Gesture::Click => {
                let left = if self.top + row == self.buffer.row() { self.left } else { 0 };
                self.buffer.go_to(self.top + row, left + column);
            }
            Gesture::Wheel(rows) => self.buffer.move_rows(rows),
        }
        self.settle();
        true
    }

    fn offer(&mut self) {
        let before = self.text()[..self.caret()].rsplit('\n').next().unwrap_or_default();
        (self.offered, self.taken) = (self.syntax.complete(before), None);
    }

    /// Puts in the first completion, or the next in place of the last.
    fn complete(&mut self) {
        self.is_selected = false;
        if self.taken.is_none() || self.offered.options.len() == 1 {
            self.offer();
        }
        let Completions { typed, options } = &mut self.offered;
        let next = self.taken.map_or(0, |taken| (taken + 1) % options.len());
        if let Some(option) = options.get(next) {
            let caret = self.buffer.caret();
            self.buffer.replace(caret - *typed..caret, option);
            (*typed, self.taken) = (option.len(), Some(next));
        }
    }

    /// The completions on offer, from the one last taken.
    pub fn suggestions(&self) -> Option<Line> {
        let options =
            self.offered.options.iter().enumerate().skip(self.taken.unwrap_or(0)).take(40);
        let line = options.fold(Line::default(), |line, (index, option)| {
            line.and(option, if Some(index) == self.taken { Role::Selected } else { Role::Tag })
                .gap(2)
        });
        (line.width() > 0).then(|| Line::faint("completions: ").then(line))
    }

    /// The lines of `rows`, in colour.
    pub fn painted(&self, rows: Range<usize>) -> Vec<Line> {
        let paint = |line: Range<usize>| {
            let here = self
                .faults
                .iter()
                .filter(|(fault, _)| fault.start <= line.end && fault.end >= line.start);
            let local = |offset: usize| offset.saturating_sub(line.start);
            let faults = here
                .map(|(fault, role)| (local(fault.start)..local(fault.end), *role))
                .collect_vec();
            self.syntax.paint(&self.text()[line], &faults)
        };
        self.buffer.lines().skip(rows.start).take(rows.len()).map(paint).collect()
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, focused: bool) {
        let (cells, rows) = (usize::from(area.width).max(1), usize::from(area.height).max(1));
        let (row, column) = (self.buffer.row(), self.buffer.column());
        self.area = area;
        self.top = self.top.min(self.buffer.lines().count().saturating_sub(rows));
        self.top = self.top.clamp((row + 1).saturating_sub(rows), row);
        let mut lines = self.painted(self.top..self.top + rows);
        let line = &mut lines[row - self.top];
        self.left = if focused { scrolled(self.left, column, line.width(), cells) } else { 0 };
        if self.left > 0 {
            *line =
                Line::faint(canvas.glyphs.ellipsis()).then(line.slice(self.left + 1, cells + 1));
        }
        canvas.put_all(area, &lines);
        if focused && self.is_selected {
            canvas.tint(
                cut_left(area, width(self.text()).saturating_sub(self.left)).0,
                Role::Selected,
            );
        }
        if focused {
            canvas.place_caret(area, column - self.left, row - self.top);
        }
    }

    /// Draws a one-line field after `label`, with a `placeholder` while it is empty.
    pub fn draw_labelled(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        label: &str,
        placeholder: &str,
        focused: bool,
    ) {
        let label = super::title(label, focused).gap(1);
        let area = cut_top(area, 1).0;
        canvas.put(area, 0, &label);
        let area = cut_left(area, label.width()).1;
        if self.text().is_empty() {
            canvas.put(area, 0, &Line::faint(placeholder));
        }
        self.draw(canvas, area, focused);
    }
}

/// Where a window of `cells` that starts at `left` must start to show the caret at `column` of a
/// line of `length`. A caret that has left the window comes back to its middle.
fn scrolled(left: usize, column: usize, length: usize, cells: usize) -> usize {
    let margin = MARGIN.min((cells - 1) / 2);
    let to_reach = |column: usize| (column + margin + 1).saturating_sub(cells);
    let allowed = to_reach(column)..=column.saturating_sub(margin);
    let left = if allowed.contains(&left) { left } else { column.saturating_sub(cells / 2) };
    left.min(to_reach(length)).clamp(*allowed.start(), *allowed.end())
}

#[cfg(test)]
mod tests {
    use super::scrolled;

    #[test]
    fn a_long_line_shows_both_sides_of_the_caret_and_no_more_than_it_has() {
        assert_eq!(scrolled(0, 30, 200, 40), 0);
        assert_eq!(scrolled(0, 100, 200, 40), 80);
        assert_eq!(scrolled(80, 105, 200, 40), 80);
        assert_eq!(scrolled(80, 200, 200, 40), 167);
        assert_eq!(scrolled(80, 20, 20, 40), 0);
    }
}
