//! Lines that wrap and scroll.

use ratatui::layout::Rect;

use crate::tui::input::{Command, Gesture, Pointer};
use crate::tui::paint::{Canvas, Line, inset};

#[derive(Default)]
pub struct Page {
    lines: Vec<Line>,
    top: usize,
    /// How far the rest of a wrapped line is indented.
    hang: usize,
    rows: usize,
}

impl Page {
    pub fn new(lines: Vec<Line>, hang: usize) -> Self {
        Self { lines, hang, ..Self::default() }
    }

    /// The rows that the page takes at a width of `cells`.
    pub fn height(&self, cells: usize) -> usize {
        self.wrapped(cells.saturating_sub(2)).len()
    }

    fn wrapped(&self, cells: usize) -> Vec<Line> {
        self.lines.iter().flat_map(|line| self.wrap(line, cells)).collect()
    }

    pub fn obey(&mut self, command: Command) {
        self.top = match command {
            Command::Up => self.top.saturating_sub(1),
            Command::Down => self.top + 1,
            Command::PageUp => self.top.saturating_sub(self.rows),
            Command::PageDown => self.top + self.rows,
            Command::First => 0,
            _ => usize::MAX / 2,
        };
    }

    pub fn point(&mut self, pointer: Pointer) {
        if let Gesture::Wheel(rows) = pointer.gesture {
            self.top = self.top.saturating_add_signed(rows * 3);
        }
    }

    fn wrap(&self, line: &Line, cells: usize) -> Vec<Line> {
        let mut margin = line.slice(0, self.hang);
        let rest = line.slice(self.hang, line.width()).wrapped(cells.saturating_sub(self.hang));
        rest.into_iter()
            .map(|part| std::mem::replace(&mut margin, Line::default().gap(self.hang)).then(part))
            .collect()
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let lines = self.wrapped(inset(area).width.into());
        self.rows = area.height.into();
        self.top = self.top.min(lines.len().saturating_sub(self.rows));
        canvas.put_all(inset(area), &lines[self.top..]);
        canvas.scroll_bar(area, self.top, lines.len());
    }
}
