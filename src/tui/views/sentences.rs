//! The sentences behind an entry of a picture.

use ratatui::layout::Rect;
use workbench::corpus::Origin;
use workbench::text::Span;

use crate::tui::bench::{Bench, View};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, numbers};
use crate::tui::panes::Concordance;
use crate::tui::widgets::{title, working};
use crate::tui::worker::Worker;

#[derive(Default)]
pub struct Sentences {
    finding: Worker<Vec<Citation>>,
    list: Concordance,
}

impl Sentences {
    pub fn at(places: Vec<(Origin, Span)>, bench: &Bench) -> Self {
        let (mut page, (engine, _), stage) = (Self::default(), bench.snapshot(), bench.stage);
        page.finding
            .compute(&bench.waker, move |_| Ok(Citation::of_places(&engine, stage, &places)));
        page
    }
}

impl View for Sentences {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        self.list.commands()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        self.list.obey(command, bench)
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.list.point(pointer, true, bench);
    }

    fn update(&mut self, _: &mut Bench) {
        if let Some(citations) = self.finding.latest() {
            self.list.show(citations);
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let area = canvas.pane(area, title(numbers::counted(self.list.len(), "sentence"), true));
        self.list.draw(canvas, area, true);
        if self.finding.is_busy() {
            canvas.advise(area, &working());
        } else if self.list.is_empty() {
            let advice = Line::plain("These sentences are in no corpus of this rule base. ");
            canvas.advise(area, &advice.then(bench.advice("{add_gold} adds one.")));
        }
    }
}
