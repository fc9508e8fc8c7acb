//! One sentence in full: the stage's output against the gold, and how it came about.

use std::sync::Arc;

use ratatui::layout::Rect;
use workbench::engine::picture::Picture;
use workbench::engine::{Model, Trace};

use crate::tui::actions::sentences;
use crate::tui::bench::{Bench, View};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset, numbers};
use crate::tui::panes::{Gallery, Steps};
use crate::tui::widgets::{Tabs, working};
use crate::tui::worker::Memo;

enum Drawn {
    Comparison(Vec<Picture>),
    Trace(Trace),
}

#[derive(Default)]
pub struct Comparison {
    citations: Arc<[Citation]>,
    index: usize,
    drawing: Memo<(usize, u64), Drawn>,
    gallery: Gallery,
    steps: Steps,
    in_trace: bool,
    tabs: Tabs,
}

impl Comparison {
    pub fn new(citations: Arc<[Citation]>, index: usize) -> Self {
        Self { citations, index, ..Self::default() }
    }

    fn citation(&self) -> &Citation {
        &self.citations[self.index]
    }

    fn go_to(&mut self, index: usize) {
        if index != self.index && index < self.citations.len() {
            self.index = index;
            self.gallery.show(Vec::new());
        }
    }

    fn heading(&self) -> Line {
        let (citation, excerpt) = (self.citation(), self.citation().excerpt());
        let count = format!(
            "  {} of {}",
            numbers::count(self.index + 1),
            numbers::count(self.citations.len())
        );
        let mut line = Line::of(citation.place(), Role::Heading).and(count, Role::Faint);
        line.push(
            citation.firing().map(|firing| format!("  {}", firing.rule)).unwrap_or_default(),
            Role::Plain,
        );
        if !citation.is_translation() && !excerpt.got.is_empty() {
            line = line
                .and("  got ", Role::Faint)
                .and(excerpt.got, Role::Plain)
                .and("  gold ", Role::Faint)
                .and(excerpt.gold, Role::Good);
            line = line.and("  at ", Role::Faint).and(excerpt.focus, Role::Focus);
        }
        line
    }
}

impl View for Comparison {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        let shown = if self.in_trace { self.steps.commands() } else { self.gallery.commands() };
        let own = [
            Command::NextPane,
            Command::PreviousPane,
            Command::NextSentence,
            Command::PreviousSentence,
        ];
        [shown, own.into(), sentences::commands(self.citation())].concat()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::NextSentence => self.go_to(self.index + 1),
            Command::PreviousSentence => self.go_to(self.index.saturating_sub(1)),
            Command::NextPane if self.in_trace && !self.steps.in_pictures => {
                self.steps.in_pictures = true
            }
            Command::NextPane | Command::PreviousPane => {
                (self.in_trace, self.steps.in_pictures) = (!self.in_trace, false)
            }
            _ if sentences::commands(self.citation()).contains(&command) => {
                sentences::obey(command, self.citation(), bench)?
            }
            _ if self.in_trace => self.steps.obey(command, bench),
            _ => self.gallery.obey(command, bench),
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        match self.tabs.clicked(pointer) {
            Some(tab) => self.in_trace = tab == 1,
            None if self.in_trace => drop(self.steps.point(pointer, bench)),
            None => drop(self.gallery.point(pointer, bench)),
        }
    }

    fn update(&mut self, bench: &mut Bench) {
        let citation = self.citation().clone();
        let rule = citation.firing().map(|firing| firing.rule);
        if let Some(worker) = self.drawing.renew((self.index, bench.scoreboard.edition)) {
            let (engine, book) = bench.snapshot();
            worker.start(&bench.waker, move |reporter| {
                let (program, cases) = (
                    engine.compile(citation.stage, &book, Model::Default),
                    engine.gold_cases(citation.stage),
                );
                let Some(case) = citation.case_among(&cases) else { return Ok(()) };
                // A correction may have moved the words that were cited.
                let focus = if case.gold.words == citation.case().gold.words {
                    citation.focus()
                } else {
                    Default::default()
                };
                reporter.send(Drawn::Comparison(program.compare(case, focus)));
                reporter.send(Drawn::Trace(program.trace(case)));
                Ok(())
            });
        }
        while let Some(drawn) = self.drawing.worker.fetch() {
            match drawn {
                Drawn::Comparison(pictures) => {
                    self.gallery.cited = self.citation().words().range();
                    self.gallery.refresh(pictures);
                }
                Drawn::Trace(trace) => self.steps.show(trace, rule),
            }
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Bench) {
        let labels = ["Against the gold", "Trace"].map(String::from);
        let area = self.tabs.draw(canvas, area, &labels, self.in_trace.into(), true);
        let heading = self.heading().wrapped(inset(area).width.into());
        let (above, area) = cut_top(area, heading.len().min(2));
        canvas.put_all(inset(above), &heading);
        match self.in_trace {
            true => self.steps.draw(canvas, area, true),
            false => self.gallery.draw(canvas, area, true),
        }
        if self.gallery.is_empty() && !self.in_trace {
            let absent = Line::faint("This sentence is not in the stage's gold.");
            canvas.advise(area, &if self.drawing.worker.is_busy() { working() } else { absent });
        }
    }
}
