//! A list above, and below it the sentences behind the selected row.

use ratatui::layout::Rect;

use super::Concordance;
use crate::tui::bench::{Bench, Request};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, cut_top, inset, numbers};
use crate::tui::widgets::{List, MouseAction, title};

#[derive(Default)]
pub struct Browser {
    heading: Line,
    rows: Vec<Line>,
    pub list: List,
    pub sentences: Concordance,
    pub in_sentences: bool,
    /// The row whose sentences are shown.
    cited: Option<usize>,
}

impl Browser {
    /// Shows a `table` whose first line is its heading, keeping the place.
    pub fn set_table(&mut self, mut table: Vec<Line>) {
        self.heading = if table.is_empty() { Line::default() } else { table.remove(0) };
        self.list.set_length(table.len());
        (self.rows, self.cited) = (table, None);
    }

    pub fn selected(&self) -> Option<usize> {
        (!self.rows.is_empty()).then(|| self.list.index())
    }

    /// Asks `cite` for the selected row's sentences if they are not those on show.
    pub fn update(&mut self, bench: &Bench, cite: impl FnOnce(usize) -> Vec<Citation>) {
        if self.cited.replace(self.list.index()) != Some(self.list.index()) {
            self.sentences.show(self.selected().map(cite).unwrap_or_default());
            self.in_sentences &= !self.sentences.is_empty();
        }
        self.sentences.update(bench);
    }

    /// The owner's commands for a row, `own`, or else those of the sentences.
    pub fn commands(&self, own: &[Command]) -> Vec<Command> {
        let panes = [Command::NextPane, Command::PreviousPane];
        match self.selected() {
            None => Vec::new(),
            Some(_) if self.in_sentences => {
                [&self.sentences.commands(), &panes[..], &[Command::Back]].concat()
            }
            Some(_) => [own, &panes, &Command::MOVES].concat(),
        }
    }

    pub fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::NextPane | Command::PreviousPane | Command::Back => {
                self.in_sentences = !self.in_sentences && !self.sentences.is_empty();
            }
            Command::Open if !self.in_sentences => self.in_sentences = !self.sentences.is_empty(),
            _ if !self.in_sentences && Command::MOVES.contains(&command) => self.list.obey(command),
            _ => self.sentences.obey(command, bench)?,
        }
        Ok(())
    }

    /// Whether the pointer was over either pane. A second click on a row gives `opening`.
    pub fn point(&mut self, pointer: Pointer, opening: Command, bench: &mut Bench) -> bool {
        match self.list.point(pointer) {
            Some(MouseAction::Opened) if !self.in_sentences => bench.request(Request::Run(opening)),
            Some(_) => self.in_sentences = false,
            None if self.sentences.point(pointer, self.in_sentences, bench) => {
                self.in_sentences = !self.sentences.is_empty()
            }
            None => return false,
        }
        true
    }

    /// Draws the list, or `advice` if it is empty.
    pub fn draw_list(&mut self, canvas: &mut Canvas, area: Rect, focused: bool, advice: &Line) {
        let (heading, rows) = cut_top(area, 1);
        self.list.draw(canvas, rows, focused && !self.in_sentences, |row| {
            Line::plain(" ").then(self.rows[row].clone())
        });
        if self.rows.is_empty() {
            canvas.advise(area, advice);
        } else {
            canvas.put(inset(heading), 0, &Line::plain(" ").then(self.heading.clone()));
        }
    }

    pub fn draw_sentences(&mut self, canvas: &mut Canvas, area: Rect, name: &str, focused: bool) {
        let focused = focused && self.in_sentences;
        let area = canvas.pane(
            area,
            title(format!("{name} ({})", numbers::count(self.sentences.len())), focused),
        );
        self.sentences.draw(canvas, area, focused);
        if self.sentences.is_empty() {
            canvas.advise(area, &Line::faint("There is no sentence to show for this row."));
        }
    }

    /// Both panes, under the titles `names`.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        names: [&str; 2],
        focused: bool,
        advice: &Line,
    ) {
        let height = usize::from(area.height);
        let (above, below) = cut_top(
            area,
            if self.rows.is_empty() { height } else { (self.rows.len() + 2).min(height / 2) },
        );
        let above = canvas.pane(above, title(names[0], focused && !self.in_sentences));
        self.draw_list(canvas, above, focused, advice);
        self.draw_sentences(canvas, below, names[1], focused);
    }
}
