//! A scrolling page of pictures, whose linked parts can be selected and opened.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::engine::picture::{Link, Picture};

use crate::tui::bench::{Bench, Request};
use crate::tui::figures::{Sheet, Spot};
use crate::tui::input::{Command, Gesture, Pointer};
use crate::tui::paint::{
    Canvas, Glyphs, Line, Role, cut_bottom, cut_left, cut_top, inset, numbers,
};
use crate::tui::popups::{Choice, Picker};

const SIDEWAYS: usize = 8;
#[derive(Clone, Debug, Default)]
pub struct Gallery {
    pictures: Vec<Picture>,
    sheet: Sheet,
    /// The words that the first picture is about, which are marked where each has a row.
    pub cited: Range<usize>,
    /// What the sheet was laid out for.
    fitted: Option<(u16, Glyphs)>,
    spot: Option<usize>,
    /// The picture to jump to, as chosen in the dialog that shares this.
    sought: Rc<Cell<Option<usize>>>,
    top: usize,
    left: usize,
    area: Rect,
}
impl Gallery {
    /// Shows `pictures` from their top.
    pub fn show(&mut self, pictures: Vec<Picture>) {
        *self = Self { pictures, area: self.area, ..Self::default() };
    }
    /// Shows a newer state of the same pictures, keeping the place.
    pub fn refresh(&mut self, pictures: Vec<Picture>) {
        (self.pictures, self.fitted) = (pictures, None);
    }
    pub fn is_empty(&self) -> bool {
        self.pictures.is_empty()
    }
    fn selected(&self) -> Option<&Spot> {
        self.sheet.spots.get(self.spot?)
    }
    /// The commands that bring more into view, which work from another pane too.
    pub fn paging_commands(&self) -> Vec<Command> {
        use Command::*;
        let is_wide = self.left > 0 || self.sheet.width() > self.area.width.into();
        let offers = [
            (&[NextPicture, PreviousPicture][..], self.pictures.len() > 1),
            (&[ScrollLeft, ScrollRight], is_wide),
            (&[Contents], self.pictures.len() > 2),
        ];
        offers
            .into_iter()
            .filter(|(_, applies)| *applies)
            .flat_map(|(commands, _)| commands)
            .copied()
            .collect()
    }

    fn offer_contents(&self, bench: &mut Bench) {
        let choice = |(index, picture): (usize, &Picture)| {
            Choice::setting(Line::plain(&picture.title), &self.sought, Some(index))
        };
        let choices = self.pictures.iter().enumerate().map(choice).collect();
        bench.pop_up(Picker::finder("Contents", choices));
    }

    pub fn commands(&self) -> Vec<Command> {
        use Command::*;
        let open = self.selected().filter(|spot| !spot.links.is_empty()).map(|_| Open);
        open.into_iter()
            .chain(self.paging_commands())
            .chain([Left, Right])
            .chain(Command::MOVES)
            .collect()
    }

    pub fn obey(&mut self, command: Command, bench: &mut Bench) {
        let page = usize::from(self.area.height);
        let starts = self.sheet.starts.iter().copied();
        match command {
            Command::Open => follow(self.selected().map_or(&[], |spot| &spot.links), bench),
            Command::Contents => self.offer_contents(bench),
            Command::Up => self.move_across_rows(-1),
            Command::Down => self.move_across_rows(1),
            Command::Left if !self.sheet.spots.is_empty() => self.move_along(-1),
            Command::Right if !self.sheet.spots.is_empty() => self.move_along(1),
            Command::Left | Command::ScrollLeft => self.left = self.left.saturating_sub(SIDEWAYS),
            Command::Right | Command::ScrollRight => {
                self.left = (self.left + SIDEWAYS)
                    .min(self.sheet.width().saturating_sub(self.area.width.into()));
            }
            Command::PageUp => self.scroll_to(self.top.saturating_sub(page)),
            Command::PageDown => self.scroll_to(self.top + page),
            Command::First => self.scroll_to(0),
            Command::Last => self.scroll_to(self.sheet.lines.len().saturating_sub(page)),
            Command::NextPicture => {
                self.scroll_to(starts.into_iter().find(|&start| start > self.top).unwrap_or(0))
            }
            Command::PreviousPicture => {
                self.scroll_to(starts.into_iter().rfind(|&start| start < self.top).unwrap_or(0))
            }
            _ => {}
        }
    }

    fn is_in_view(&self, spot: &Spot) -> bool {
        (self.top..self.top + usize::from(self.area.height)).contains(&spot.row)
    }

    /// The last picture can be scrolled to the top, so that stepping always shows a change.
    fn scroll_to(&mut self, top: usize) {
        let last_page = self.sheet.lines.len().saturating_sub(self.area.height.into());
        self.top = top.min(last_page.max(self.sheet.starts.last().copied().unwrap_or(0)));
        self.spot = self.spot.filter(|_| self.selected().is_some_and(|spot| self.is_in_view(spot)));
    }

    fn move_along(&mut self, step: isize) {
        let first_in_view =
            self.sheet.spots.iter().position(|spot| spot.row >= self.top).unwrap_or(0);
        self.select(self.spot.map_or(first_in_view, |spot| spot.saturating_add_signed(step)));
    }

    /// Goes to the nearest spot in the next row that has one, scrolling until that is in view.
    fn move_across_rows(&mut self, step: isize) {
        let from = self.selected().map(|spot| (spot.row, spot.cells.start));
        let beyond = |spot: &Spot| {
            from.map_or(step > 0, |(row, _)| (spot.row as isize - row as isize) * step > 0)
        };
        let (row, column) = from.unwrap_or((self.top, 0));
        let reachable = self
            .sheet
            .spots
            .iter()
            .enumerate()
            .filter(|(_, spot)| beyond(spot) && self.is_in_view(spot));
        match reachable
            .min_by_key(|(_, spot)| (spot.row.abs_diff(row), spot.cells.start.abs_diff(column)))
        {
            Some((index, _)) => self.select(index),
            None if step > 0
                && self.top + usize::from(self.area.height) >= self.sheet.lines.len() => {}
            None => self.scroll_to(self.top.saturating_add_signed(step)),
        }
    }

    fn select(&mut self, index: usize) {
        let Some(spot) = self.sheet.spots.get(index) else { return };
        // A row beyond the selection stays in view, so that the next key finds a spot there.
        self.top = self
            .top
            .max((spot.row + 2).saturating_sub(self.area.height.into()))
            .min(spot.row.saturating_sub(1));
        self.left = self
            .left
            .max(spot.cells.end.saturating_sub(self.area.width.into()))
            .min(spot.cells.start);
        self.spot = Some(index);
    }

    /// Whether the pointer was over the pictures.
    pub fn point(&mut self, pointer: Pointer, bench: &mut Bench) -> bool {
        let Some((column, row)) = pointer.within(self.area) else { return false };
        let under =
            |spot: &Spot| spot.row == self.top + row && spot.cells.contains(&(self.left + column));
        match (pointer.gesture, self.sheet.spots.iter().position(under)) {
            (Gesture::Wheel(rows), _) => self.scroll_to(self.top.saturating_add_signed(rows * 3)),
            (Gesture::Click, spot) if spot == self.spot => self.obey(Command::Open, bench),
            (Gesture::Click, spot) => self.spot = spot,
        }
        true
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, focused: bool) {
        let cells = inset(area).width;
        if self.fitted != Some((cells, canvas.glyphs)) {
            let is_new = self.sheet.lines.is_empty();
            self.sheet = Sheet::of(&self.pictures, cells.into(), canvas.glyphs);
            if is_new {
                self.top = self.sheet.top_for_focus(area.height.into(), self.cited.clone().next());
            }
            self.fitted = Some((cells, canvas.glyphs));
            self.scroll_to(self.top);
        }
        if let Some(&start) = self.sought.take().and_then(|index| self.sheet.starts.get(index)) {
            self.scroll_to(start);
        }
        let footer =
            self.footer(cells.into()).into_iter().filter(|_| focused).take(4).collect_vec();
        let (page, below) = cut_bottom(area, footer.len());
        self.area = inset(page);
        if let Some(hidden) =
            self.spot.filter(|_| self.selected().is_some_and(|spot| !self.is_in_view(spot)))
        {
            self.select(hidden);
        }
        for (row, line) in
            self.sheet.lines.iter().skip(self.top).take(page.height.into()).enumerate()
        {
            canvas.put(self.area, row, &line.slice(self.left, usize::from(cells) + 2));
        }
        if let Some(spot) = self.selected().filter(|spot| focused && self.is_in_view(spot)) {
            let row = cut_top(cut_top(self.area, spot.row - self.top).1, 1).0;
            let shown = spot.cells.start.saturating_sub(self.left)
                ..spot.cells.end.saturating_sub(self.left);
            canvas.tint(cut_left(cut_left(row, shown.start).1, shown.len()).0, Role::Selected);
        }
        let rows = self.sheet.first_word.iter().cartesian_product(self.cited.clone());
        for row in rows.filter_map(|(first, word)| (first + word).checked_sub(self.top)) {
            canvas.put(cut_left(page, 1).0, row, &Line::of(">", Role::Focus));
        }
        canvas.scroll_bar(page, self.top, self.sheet.lines.len());
        canvas.tint(below, Role::Bar);
        canvas.put_all(inset(below), &footer);
    }

    fn footer(&self, cells: usize) -> Vec<Line> {
        match self.selected() {
            Some(spot) if spot.detail.is_empty() => {
                Line::plain(spot.links.iter().map(describe).join(", ")).wrapped(cells)
            }
            Some(spot) => Line::plain(&spot.detail).wrapped(cells),
            None if self.sheet.spots.is_empty() => Vec::new(),
            None => vec![Line::faint("The arrow keys select a node or an underlined item.")],
        }
    }
}

fn describe(link: &Link) -> String {
    match link {
        Link::Rule(stage, rule) => format!("{stage} rule {rule}"),
        Link::Word(word) => format!("lexicon entry {word}"),
        Link::Sentences(places) => numbers::counted(places.len(), "sentence"),
    }
}

/// Goes where the one link leads, or asks which of several.
fn follow(links: &[Link], bench: &mut Bench) {
    let choice = |link: &Link| {
        let request = Request::Follow(link.clone());
        Choice::new(Line::plain(describe(link)), move |bench| bench.ask(request))
    };
    match links {
        [] => {}
        [link] => bench.request(Request::Follow(link.clone())),
        _ => bench.pop_up(Picker::menu("Open", links.iter().map(choice).collect())),
    }
}
