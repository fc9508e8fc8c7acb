//! Asks for one of several choices, each with a preview of what it would do.

use std::cell::Cell;
use std::rc::Rc;

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_bottom, cut_top};
use crate::tui::widgets::{Editor, List, MouseAction, fuzzy_matches, title};

type Action = Box<dyn FnOnce(&mut Bench) -> anyhow::Result<()>>;

pub struct Choice {
    label: Line,
    /// A letter that takes the choice at once.
    key: Option<char>,
    preview: Vec<Line>,
    action: Option<Action>,
}

impl Choice {
    pub fn new(
        label: Line,
        action: impl FnOnce(&mut Bench) -> anyhow::Result<()> + 'static,
    ) -> Self {
        Self { label, key: None, preview: Vec::new(), action: Some(Box::new(action)) }
    }

    pub fn keyed(
        key: char,
        label: &str,
        action: impl FnOnce(&mut Bench) -> anyhow::Result<()> + 'static,
    ) -> Self {
        let label = Line::of(key.to_string(), Role::Accent).gap(2).and(label, Role::Plain);
        Self { key: Some(key), ..Self::new(label, action) }
    }

    /// A choice that gives `value` to a `cell` shared with the view beneath.
    pub fn setting<T: 'static>(label: Line, cell: &Rc<Cell<T>>, value: T) -> Self {
        let cell = Rc::clone(cell);
        Self::new(label, move |_| {
            cell.set(value);
            Ok(())
        })
    }

    pub fn previewing(self, preview: Vec<Line>) -> Self {
        Self { preview, ..self }
    }
}

pub struct Picker {
    title: String,
    preface: Vec<Line>,
    choices: Vec<Choice>,
    filter: Option<Editor>,
    /// The places of the choices that match the filter.
    shown: Vec<usize>,
    list: List,
}

impl Picker {
    pub fn menu(title: impl Into<String>, choices: Vec<Choice>) -> Self {
        let mut list = List::default();
        list.set_length(choices.len());
        Self {
            title: title.into(),
            preface: Vec::new(),
            shown: (0..choices.len()).collect(),
            choices,
            filter: None,
            list,
        }
    }

    /// A picker whose choices are narrowed by typing.
    pub fn finder(title: impl Into<String>, choices: Vec<Choice>) -> Self {
        Self { filter: Some(Editor::default()), ..Self::menu(title, choices) }
    }

    pub fn prefaced(self, preface: Vec<Line>) -> Self {
        Self { preface, ..self }
    }

    fn narrow(&mut self) {
        let pattern = self.filter.as_ref().map_or("", Editor::text);
        self.shown = fuzzy_matches(pattern, self.choices.iter().map(|choice| choice.label.text()));
        self.list.set_length(self.shown.len());
        self.list.select(0);
    }

    fn take(&mut self, place: Option<usize>, bench: &mut Bench) -> anyhow::Result<()> {
        let Some(action) = place.and_then(|place| self.choices[place].action.take()) else {
            return Ok(());
        };
        bench.request(Request::ClosePopup);
        action(bench)
    }

    fn selected(&self) -> Option<usize> {
        self.shown.get(self.list.index()).copied()
    }
}

impl View for Picker {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        let typing = self.filter.iter().flat_map(Editor::commands);
        [Command::Choose].into_iter().chain(typing).chain(Command::MOVES).collect()
    }

    fn is_typing(&self) -> bool {
        self.filter.is_some()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match &mut self.filter {
            _ if command == Command::Choose => return self.take(self.selected(), bench),
            Some(filter) if !Command::MOVES.contains(&command) => {
                filter.obey(command);
                self.narrow();
            }
            _ => self.list.obey(command),
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, bench: &mut Bench) -> anyhow::Result<()> {
        let Some(filter) = &mut self.filter else {
            let key = text.parse().ok();
            return self.take(
                self.choices.iter().position(|choice| key.is_some() && choice.key == key),
                bench,
            );
        };
        filter.insert(text);
        self.narrow();
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        if self.list.point(pointer) == Some(MouseAction::Opened) {
            bench.request(Request::Run(Command::Choose));
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Bench) {
        let lines =
            self.choices.iter().flat_map(|choice| choice.preview.iter().chain([&choice.label]));
        let widest = lines.chain(&self.preface).map(Line::width).max().unwrap_or(0) + 3;
        let cells = widest.clamp(40, 120).min(usize::from(area.width).saturating_sub(4));
        let wrap = |lines: &[Line]| lines.iter().flat_map(|line| line.wrapped(cells)).collect_vec();
        let preface = wrap(&self.preface);
        let tallest =
            self.choices.iter().map(|choice| wrap(&choice.preview).len()).max().unwrap_or(0);
        let head = preface.len() + usize::from(self.filter.is_some());
        let listed = self.choices.len().clamp(1, 18);
        let inside = canvas.popup(
            area,
            &self.title,
            cells,
            head + listed + tallest + usize::from(tallest > 0),
        );
        canvas.put_all(inside, &preface);
        let (top, rest) = cut_top(inside, head);
        if let Some(filter) = &mut self.filter {
            filter.draw_labelled(canvas, cut_bottom(top, 1).1, ">", "type to find", true);
        }
        let room = usize::from(rest.height);
        let (rows, below) = cut_top(
            rest,
            if tallest == 0 {
                room
            } else {
                listed.min(room.saturating_sub(tallest + 1).max(room / 2))
            },
        );
        self.list.draw(canvas, rows, true, |row| {
            Line::plain(" ").then(self.choices[self.shown[row]].label.clone())
        });
        match self.selected() {
            Some(place) if tallest > 0 => {
                let below = canvas.pane(below, title("Preview", false));
                canvas.put_all(below, &wrap(&self.choices[place].preview));
            }
            Some(_) => {}
            None => canvas.put(rows, 0, &Line::faint("  Nothing matches.")),
        }
    }
}
