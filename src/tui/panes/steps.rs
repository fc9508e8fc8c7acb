//! A trace: the steps that a sentence went through, and its state after the selected one.

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::engine::picture::Link;
use workbench::engine::{Layer, Trace, TraceStep};
use workbench::rules::RuleId;

use super::Gallery;
use crate::tui::bench::{Bench, Request};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, width};
use crate::tui::widgets::{List, MouseAction, title};

/// From this width on, the steps' summaries line up after their rules' names.
const WIDE: u16 = 110;

#[derive(Debug, Default)]
pub struct Steps {
    trace: Trace,
    list: List,
    gallery: Gallery,
    /// Whether the pictures have the keys, rather than the list.
    pub in_pictures: bool,
}

fn row(step: &TraceStep, names_stage: bool, name_cells: usize) -> Line {
    let stage =
        if names_stage { format!("{:.3}  ", step.stage.to_string()) } else { String::new() };
    let name = Line::of(step.rule.map_or("", |rule| rule.as_str()), Role::Link);
    let name = name.left_aligned(name_cells);
    let gap = if name.width() > 0 { 2 } else { 0 };
    Line::faint(stage).then(name).gap(gap).and(&step.summary, Role::Plain)
}

impl Steps {
    /// Shows `trace` at the first step of `rule`, or else at the last that shows the whole sentence.
    pub fn show(&mut self, trace: Trace, rule: Option<RuleId>) {
        let of_rule = trace.iter().position(|step| rule.is_some() && step.rule == rule);
        let last = trace.iter().rposition(|step| step.stage.gives != Layer::Forms);
        self.list.set_length(trace.len());
        self.list.select(of_rule.or(last).unwrap_or(usize::MAX));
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
        let opening = Vec::from_iter(self.link().map(|_| Command::GoToRule));
        [opening, self.gallery.paging_commands(), Command::MOVES.into()].concat()
    }

    pub fn obey(&mut self, command: Command, bench: &mut Bench) {
        match command {
            Command::GoToRule if let Some(link) = self.link() => {
                bench.request(Request::Follow(link))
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
            Some(MouseAction::Opened) if !self.in_pictures => self.obey(Command::GoToRule, bench),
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
        let (steps, state) = cut_top(area, self.trace.len().min(share).max(1));
        let names = self.trace.iter().filter_map(|step| Some(width(step.rule?.as_str())));
        let name_cells = names.max().filter(|_| area.width >= WIDE).unwrap_or(0);
        let names_stages = !self.trace.iter().map(|step| step.stage).all_equal();
        self.list.draw(canvas, steps, focused && !self.in_pictures, |index| {
            row(&self.trace[index], names_stages, name_cells)
        });
        let heading = format!("After step {} of {}", self.list.index() + 1, self.trace.len());
        let state = canvas.pane(state, title(heading, focused && self.in_pictures));
        self.gallery.draw(canvas, state, focused && self.in_pictures);
    }
}
