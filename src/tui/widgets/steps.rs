//! A trace: the steps that a sentence went through, and its state after the selected one.

use ratatui::layout::Rect;

use super::{Gallery, List, Touch, title};
use crate::rules::RuleId;
use crate::stages::Trace;
use crate::stages::picture::Link;
use crate::tui::bench::{Bench, Request};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Align, Canvas, Line, Role, cut_top, tabulate};

#[derive(Debug, Default)]
pub struct Steps {
    trace: Trace,
    rows: Vec<Line>,
    list: List,
    gallery: Gallery,
    /// Whether the pictures have the keys, rather than the list.
    pub in_pictures: bool,
}

impl Steps {
    /// Shows `trace` at the first step of `rule`, or else at its end.
    pub fn show(&mut self, trace: Trace, rule: Option<RuleId>) {
        let several = trace.first().map(|step| step.stage) != trace.last().map(|step| step.stage);
        let rows = trace.iter().map(|step| {
            let stage = several.then(|| Line::faint(&step.stage.to_string()[..3]));
            let rule =
                step.rule.map_or_else(Line::default, |rule| Line::of(rule.as_str(), Role::Link));
            let summary = rule
                .clone()
                .gap(if rule.width() > 0 { 2 } else { 0 })
                .and(&step.summary, Role::Plain);
            stage.into_iter().chain([summary]).collect()
        });
        self.rows = tabulate(rows.collect(), &[Align::Left]);
        self.list.set_length(trace.len());
        self.list.select(
            trace.iter().position(|step| rule.is_some() && step.rule == rule).unwrap_or(usize::MAX),
        );
        self.trace = trace;
        self.show_step();
    }

    pub fn is_empty(&self) -> bool {
        self.trace.is_empty()
    }

    /// A step with no picture of its own leaves the state as it was last drawn.
    fn show_step(&mut self) {
        let so_far = self.trace.iter().take(self.list.index() + 1);
        let pictures = so_far.map(|step| &step.pictures).rfind(|pictures| !pictures.is_empty());
        self.gallery.show(pictures.cloned().unwrap_or_default());
    }

    fn link(&self) -> Option<Link> {
        let step = self.trace.get(self.list.index())?;
        Some(Link::Rule(step.stage, step.rule?))
    }

    pub fn commands(&self) -> Vec<Command> {
        if self.in_pictures {
            return self.gallery.commands();
        }
        let stepping =
            self.gallery.commands().into_iter().filter(|command| {
                matches!(command, Command::NextPicture | Command::PreviousPicture)
            });
        self.link()
            .map(|_| Command::GoToRule)
            .into_iter()
            .chain(stepping)
            .chain(Command::MOVES)
            .collect()
    }

    pub fn obey(&mut self, command: Command, bench: &mut Bench) {
        match command {
            Command::GoToRule => {
                self.link().into_iter().for_each(|link| bench.request(Request::Follow(link)))
            }
            _ if self.in_pictures || !Command::MOVES.contains(&command) => {
                self.gallery.obey(command, bench)
            }
            _ => {
                self.list.obey(command);
                self.show_step();
            }
        }
    }

    /// Whether the pointer was over the trace.
    pub fn point(&mut self, pointer: Pointer, bench: &mut Bench) -> bool {
        match self.list.point(pointer) {
            Some(Touch::Opened) if !self.in_pictures => self.obey(Command::GoToRule, bench),
            Some(_) => self.show_step(),
            None if self.gallery.point(pointer, bench) => {
                self.in_pictures = true;
                return true;
            }
            None => return false,
        }
        self.in_pictures = false;
        true
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, focused: bool) {
        let height = usize::from(area.height);
        let share = if self.in_pictures && focused { height / 6 } else { height * 2 / 5 };
        let (steps, state) = cut_top(area, self.rows.len().min(share).max(1));
        self.list.draw(canvas, steps, focused && !self.in_pictures, |row| self.rows[row].clone());
        let heading = format!("After step {} of {}", self.list.index() + 1, self.rows.len());
        let state = canvas.pane(state, title(heading, focused && self.in_pictures));
        self.gallery.draw(canvas, state, focused && self.in_pictures);
    }
}
