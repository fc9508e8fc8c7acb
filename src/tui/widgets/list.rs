//! The selected row of a list, and the part of the list that is in view.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::text::Ordered;

use crate::tui::input::{Command, Gesture, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_left, cut_top, inset};

/// What the mouse did to a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseAction {
    Selected,
    /// A click on the row that was already selected.
    Opened,
}

#[derive(Clone, Debug, Default)]
pub struct List {
    index: usize,
    length: usize,
    top: usize,
    area: Rect,
    /// Lines to a row.
    height: usize,
}

impl List {
    pub fn index(&self) -> usize {
        self.index
    }

    /// A list that is emptied while it is worked out again keeps its place.
    pub fn set_length(&mut self, length: usize) {
        self.length = length;
        if length > 0 {
            self.select(self.index);
        }
    }

    pub fn select(&mut self, index: usize) {
        self.index = index.min(self.length.saturating_sub(1));
    }

    fn page(&self) -> usize {
        (usize::from(self.area.height) / self.height.max(1)).max(1)
    }

    pub fn obey(&mut self, command: Command) {
        self.select(match command {
            Command::Up => self.index.saturating_sub(1),
            Command::Down => self.index + 1,
            Command::PageUp => self.index.saturating_sub(self.page()),
            Command::PageDown => self.index + self.page(),
            Command::First => 0,
            Command::Last => self.length,
            _ => self.index,
        });
    }

    pub fn point(&mut self, pointer: Pointer) -> Option<MouseAction> {
        let row = self.top + pointer.within(self.area)?.1 / self.height.max(1);
        match pointer.gesture {
            Gesture::Click if row == self.index && row < self.length => {
                return Some(MouseAction::Opened);
            }
            Gesture::Click if row < self.length => self.select(row),
            Gesture::Click => {}
            Gesture::Wheel(rows) => self.select(self.index.saturating_add_signed(rows)),
        }
        Some(MouseAction::Selected)
    }

    /// Scrolls the selection into `area`, at `height` lines to a row, and gives the rows in view.
    pub fn place(&mut self, area: Rect, height: usize) -> Range<usize> {
        (self.area, self.height) = (area, height);
        let page = self.page();
        self.top = self.top.min(self.length.saturating_sub(page));
        self.top = self.top.clamp((self.index + 1).saturating_sub(page), self.index);
        self.top.min(self.length)..self.length.min(self.top + page)
    }

    /// Draws the `lines` of the rows that [`List::place`] gave.
    pub fn draw_placed(&self, canvas: &mut Canvas, mut lines: Vec<Line>, focused: bool) {
        let first = (self.index - self.top) * self.height;
        for line in lines.iter_mut().skip(first).take(self.height).filter(|_| focused) {
            *line = std::mem::take(line).brightened();
        }
        canvas.put_all(inset(self.area), &lines);
        if self.length > 0 {
            let row = cut_top(cut_top(self.area, first).1, self.height).0;
            canvas.put(cut_left(row, 1).0, 0, &super::title(">", focused));
            canvas.tint(row, if focused { Role::Selected } else { Role::Resting });
        }
        canvas.scroll_bar(self.area, self.top * self.height, self.length * self.height);
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        focused: bool,
        row: impl FnMut(usize) -> Line,
    ) {
        let lines = self.place(area, 1).map(row).collect_vec();
        self.draw_placed(canvas, lines, focused);
    }
}

/// The places of the `texts` that `pattern` matches loosely, the best first.
pub fn fuzzy_matches(
    pattern: &str,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> Vec<usize> {
    let (matcher, pattern) = (SkimMatcherV2::default().ignore_case(), pattern.trim());
    let lower = pattern.to_lowercase();
    let merit = |text: &str| {
        let score = matcher.fuzzy_match(text, pattern)?;
        let text = text.to_lowercase();
        Some((text == lower, text.starts_with(&lower), text.contains(&lower), score))
    };
    let matches = texts.into_iter().enumerate().filter_map(|(place, text)| match pattern {
        "" => Some((Reverse(Default::default()), place)),
        _ => Some((Reverse(merit(text.as_ref())?), place)),
    });
    matches.ordered().map(|(_, place)| place).collect()
}

/// Adds `members` to `set`, or takes them out if they are all there.
pub fn toggle<T: Ord + Clone>(set: &mut BTreeSet<T>, members: &[T]) {
    if members.iter().all(|member| set.contains(member)) {
        members.iter().for_each(|member| drop(set.take(member)));
    } else {
        set.extend(members.iter().cloned());
    }
}
