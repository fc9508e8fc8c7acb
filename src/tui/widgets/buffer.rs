//! Text with a caret, which moves by whole characters as the reader sees them.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use crate::tui::input::Command;
use crate::tui::paint::width;

/// The cells that typed text takes, a tab being shown as one space.
pub fn cells(text: &str) -> usize {
    width(&text.replace('\t', " "))
}

#[derive(Clone, Debug, Default)]
pub struct Buffer {
    text: String,
    caret: usize,
    /// The column that moving up and down tries to keep.
    goal: Option<usize>,
}

impl Buffer {
    pub fn new(text: &str, caret: usize) -> Self {
        Self { text: text.to_owned(), caret: text.floor_char_boundary(caret), goal: None }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn caret(&self) -> usize {
        self.caret
    }

    /// The bytes of each line, without its end.
    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        self.text.split('\n').scan(0, |start, line| {
            let range = *start..*start + line.strip_suffix('\r').unwrap_or(line).len();
            *start += line.len() + 1;
            Some(range)
        })
    }

    pub fn row(&self) -> usize {
        self.text[..self.caret].matches('\n').count()
    }

    fn line(&self) -> Range<usize> {
        self.lines().nth(self.row()).unwrap_or_default()
    }

    pub fn column(&self) -> usize {
        cells(&self.text[self.line().start..self.caret])
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        (self.caret, self.goal) = (range.start + text.len(), None);
        self.text.replace_range(range, text);
    }

    /// Puts the caret as near to `column` of `row` as the text allows.
    pub fn go_to(&mut self, row: usize, column: usize) {
        let line = self.lines().take(row.saturating_add(1)).last().unwrap_or_default();
        let mut used = 0;
        let past = self.text[line.clone()].grapheme_indices(true).find(|(_, grapheme)| {
            used += cells(grapheme);
            used > column
        });
        (self.caret, self.goal) = (past.map_or(line.end, |(offset, _)| line.start + offset), None);
    }

    pub fn move_rows(&mut self, rows: isize) {
        let goal = self.goal.unwrap_or_else(|| self.column());
        self.go_to(self.row().saturating_add_signed(rows), goal);
        self.goal = Some(goal);
    }

    /// Moves or erases along the line.
    pub fn obey(&mut self, command: Command) {
        let (before, after) = self.text.split_at(self.caret);
        let is_word = |piece: &&str| !piece.trim().is_empty();
        let target = match command {
            Command::Left | Command::Erase => {
                self.caret - before.graphemes(true).next_back().map_or(0, str::len)
            }
            Command::Right | Command::EraseForward => {
                self.caret + after.graphemes(true).next().map_or(0, str::len)
            }
            Command::WordLeft | Command::EraseWord => before
                .split_word_bound_indices()
                .rfind(|(_, piece)| is_word(piece))
                .map_or(0, |(start, _)| start),
            Command::WordRight => {
                let word = after.split_word_bound_indices().find(|(_, piece)| is_word(piece));
                self.caret + word.map_or(after.len(), |(start, piece)| start + piece.len())
            }
            Command::LineStart | Command::EraseToStart => self.line().start,
            Command::LineEnd | Command::EraseToEnd => self.line().end,
            Command::First => 0,
            Command::Last => self.text.len(),
            _ => return,
        };
        use Command::{Erase, EraseForward, EraseToEnd, EraseToStart, EraseWord};
        match command {
            Erase | EraseForward | EraseWord | EraseToStart | EraseToEnd => {
                self.replace(target.min(self.caret)..target.max(self.caret), "");
            }
            _ => (self.caret, self.goal) = (target, None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_keeps_its_column_across_wide_and_short_lines() {
        let mut buffer = Buffer::new("abcde\r\n比\n汉语学习", 5);
        buffer.move_rows(1);
        assert_eq!((buffer.row(), buffer.column()), (1, 2));
        buffer.move_rows(1);
        assert_eq!((buffer.row(), buffer.column()), (2, 4));
        buffer.move_rows(-5);
        assert_eq!(buffer.caret(), 5);
    }

    #[test]
    fn erasing_takes_whole_characters_and_words() {
        let mut buffer = Buffer::new("IF ma\u{301}", usize::MAX);
        buffer.obey(Command::Erase);
        assert_eq!(buffer.text(), "IF m");
        buffer.obey(Command::EraseWord);
        buffer.obey(Command::EraseWord);
        buffer.obey(Command::Erase);
        assert_eq!(buffer.text(), "");
    }
}
