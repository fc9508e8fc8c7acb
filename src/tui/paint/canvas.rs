//! One frame of the screen. Whatever falls outside its area is left out, so any size is safe.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;

use super::{Glyphs, Joint, Line, Role, Theme, width};
use crate::tui::input::Command;

pub struct Canvas<'a> {
    buffer: &'a mut Buffer,
    theme: &'a Theme,
    pub glyphs: Glyphs,
    /// Where the terminal's own cursor goes, so that an input method composes in place.
    pub caret: Option<Position>,
    /// What a click on some part of the frame does.
    pub hotspots: Vec<(Rect, Command)>,
}

/// The first `rows` of `area`, and the rest.
pub fn cut_top(area: Rect, rows: usize) -> (Rect, Rect) {
    let height = rows.min(area.height.into()) as u16;
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

/// All but the last `rows` of `area`, and those.
pub fn cut_bottom(area: Rect, rows: usize) -> (Rect, Rect) {
    cut_top(area, usize::from(area.height).saturating_sub(rows))
}

pub fn cut_left(area: Rect, cells: usize) -> (Rect, Rect) {
    let width = cells.min(area.width.into()) as u16;
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}

/// `area` less a margin of one cell on either side.
pub fn inset(area: Rect) -> Rect {
    let (_, rest) = cut_left(area, 1);
    Rect { width: rest.width.saturating_sub(1), ..rest }
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, theme: &'a Theme, glyphs: Glyphs) -> Self {
        buffer.set_style(buffer.area, theme.style(Role::Text));
        Self { buffer, theme, glyphs, caret: None, hotspots: Vec::new() }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    /// Writes `line` on the `row` of `area`, cut to fit.
    pub fn put(&mut self, area: Rect, row: usize, line: &Line) {
        let area = area.intersection(self.buffer.area);
        if row >= area.height.into() {
            return;
        }
        let (mut x, y) = (area.x, area.y + row as u16);
        for (text, role) in line.head(area.width.into(), self.glyphs).runs() {
            let room = area.right().saturating_sub(x);
            (x, _) = self.buffer.set_span(x, y, &Span::styled(text, self.theme.style(role)), room);
        }
    }

    /// Writes `line` at the right edge of the first row of `area`, and gives the room left of it.
    pub fn put_right(&mut self, area: Rect, line: &Line) -> Rect {
        let (left, right) = cut_left(area, usize::from(area.width).saturating_sub(line.width()));
        self.put(right, 0, line);
        left
    }

    pub fn put_all<'l>(&mut self, area: Rect, lines: impl IntoIterator<Item = &'l Line>) {
        for (row, line) in lines.into_iter().take(area.height.into()).enumerate() {
            self.put(area, row, line);
        }
    }

    /// Writes `line` at the left of `area` for the mouse to click on, and gives the room left.
    pub fn put_button(&mut self, area: Rect, line: &Line, command: Command) -> Rect {
        let (button, rest) = cut_left(area, line.width());
        self.put(button, 0, line);
        self.hotspots.push((cut_top(button, 1).0, command));
        rest
    }

    /// What an empty pane says.
    pub fn advise(&mut self, area: Rect, advice: &Line) {
        let area = inset(cut_top(area, usize::from(area.height > 4)).1);
        self.put_all(area, &advice.wrapped(usize::from(area.width).min(96)));
    }

    /// Lays the style of `role` over what is there.
    pub fn tint(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.theme.style(role));
    }

    /// Blanks `area`, and any wide character that reaches into it from the left.
    pub fn clear(&mut self, area: Rect, role: Role) {
        let area = area.intersection(self.buffer.area);
        for y in area.top()..area.bottom() {
            let before = area.x.checked_sub(1).and_then(|x| self.buffer.cell_mut((x, y)));
            if let Some(cell) = before.filter(|cell| width(cell.symbol()) > 1) {
                cell.set_symbol(" ");
            }
            // The second half of a wide character that starts inside has no style of its own.
            let last = self.buffer.cell((area.right().saturating_sub(1), y));
            let style = last.filter(|cell| width(cell.symbol()) > 1).map(|cell| cell.style());
            if let Some((style, after)) = style.zip(self.buffer.cell_mut((area.right(), y))) {
                after.set_style(style);
            }
            (area.left()..area.right()).for_each(|x| self.buffer[(x, y)].reset());
        }
        self.tint(area, Role::Text);
        self.tint(area, role);
        self.hotspots.retain(|(spot, _)| !spot.intersects(area));
    }

    pub fn stroke(&self, cells: usize) -> Line {
        Line::of(self.glyphs.joint(Joint::LEVEL).repeat(cells), Role::Border)
    }

    /// Rules off the top row of `area` under `title`, and gives the rest.
    pub fn pane(&mut self, area: Rect, title: Line) -> Rect {
        let title = self.stroke(1).gap(1).then(title).gap(1);
        let rest = self.stroke(usize::from(area.width).saturating_sub(title.width()));
        self.put(area, 0, &title.then(rest));
        cut_top(area, 1).1
    }

    /// Two panes: side by side with `cells` for the first, and a line between.
    pub fn beside(&mut self, area: Rect, cells: usize) -> (Rect, Rect) {
        let (left, rest) = cut_left(area, cells);
        let (divider, right) = cut_left(rest, 1);
        for row in 0..divider.height.into() {
            let joint = if row == 0 { Joint::LEVEL | Joint::DOWN } else { Joint::UPRIGHT };
            self.put(divider, row, &Line::of(self.glyphs.joint(joint), Role::Border));
        }
        (left, right)
    }

    /// Draws a box in the middle of `within` with room for `cells` by `rows`, and gives its inside.
    pub fn popup(&mut self, within: Rect, title: &str, cells: usize, rows: usize) -> Rect {
        let width = (cells + 4).min(within.width.into()) as u16;
        let height = (rows + 2).min(within.height.into()) as u16;
        let (x, y) =
            (within.x + (within.width - width) / 2, within.y + (within.height - height) / 3);
        let frame = Rect { x, y, width, height };
        self.clear(frame, Role::Popup);
        self.caret = None;
        let (inner_width, last) =
            (usize::from(width).saturating_sub(2), usize::from(height).saturating_sub(1));
        for row in 0..=last {
            let (left, middle) = match row {
                0 => (Joint::DOWN | Joint::RIGHT, self.stroke(inner_width)),
                _ if row == last => (Joint::UP | Joint::RIGHT, self.stroke(inner_width)),
                _ => (Joint::UPRIGHT, Line::default().gap(inner_width)),
            };
            let edge = |joint| Line::of(self.glyphs.joint(joint), Role::Border);
            self.put(frame, row, &edge(left).then(middle).then(edge(left.mirrored())));
        }
        self.put(inset(inset(frame)), 0, &Line::of(format!(" {title} "), Role::Accent));
        inset(inset(cut_bottom(cut_top(frame, 1).1, 1).0))
    }

    /// Marks in the last column of `area` which part of `total` rows it shows.
    pub fn scroll_bar(&mut self, area: Rect, top: usize, total: usize) {
        let rows = usize::from(area.height);
        if total <= rows || rows < 2 {
            return;
        }
        let track = cut_left(area, usize::from(area.width).saturating_sub(1)).1;
        let length = (rows * rows / total).max(1);
        let start = (top * (rows - length)).div_ceil(total - rows).min(rows - length);
        for row in start..start + length {
            self.put(track, row, &Line::of(self.glyphs.thumb(), Role::Border));
        }
    }

    pub fn place_caret(&mut self, area: Rect, column: usize, row: usize) {
        if column < area.width.into() && row < area.height.into() {
            self.caret = Some(Position::new(area.x + column as u16, area.y + row as u16));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_popup_leaves_no_half_character_at_its_edge() {
        let (mut buffer, theme) = (Buffer::empty(Rect::new(0, 0, 12, 2)), Theme::default());
        let mut canvas = Canvas::new(&mut buffer, &theme, Glyphs::Ascii);
        let area = canvas.area();
        canvas.put(area, 1, &Line::plain("学生认真学习"));
        canvas.popup(area, "", 2, 0);
        let symbols: Vec<&str> = (0..12).map(|x| buffer[(x, 1)].symbol()).collect();
        assert_eq!(symbols.concat(), "学  +----+ 习 ");
    }
}
