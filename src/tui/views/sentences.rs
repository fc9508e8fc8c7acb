//! The sentences behind an entry of a picture.

use ratatui::layout::Rect;

use super::View;
use crate::tui::bench::Bench;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, numbers};
use crate::tui::widgets::{Citation, Concordance, title};

pub struct Sentences(Concordance);

impl Sentences {
    pub fn new(citations: Vec<Citation>) -> Self {
        let mut concordance = Concordance::default();
        concordance.show(citations);
        Self(concordance)
    }
}

impl View for Sentences {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        self.0.commands()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        self.0.obey(command, bench)
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.0.point(pointer, true, bench);
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let area = canvas.pane(area, title(numbers::counted(self.0.len(), "sentence"), true));
        self.0.draw(canvas, area, true);
        if self.0.is_empty() {
            let advice = Line::plain("These sentences are in no corpus of this rule base. ");
            canvas.advise(area, &advice.then(bench.advice("{add_gold} adds one.")));
        }
    }
}
