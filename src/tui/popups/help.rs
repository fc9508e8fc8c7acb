//! Pages that are only read: the keys, and the messages so far.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::tui::bench::{Bench, Request};
use crate::tui::input::{Command, Gesture, Keymap, Pointer};
use crate::tui::paint::{Canvas, Line, Role, inset};
use crate::tui::views::{STATUSES, View};

const KEY_CELLS: usize = 22;

/// Lines that scroll.
#[derive(Default)]
pub struct Page {
    pub lines: Vec<Line>,
    pub top: usize,
    /// How far the rest of a wrapped line is indented.
    hang: usize,
    rows: usize,
}

impl Page {
    pub fn obey(&mut self, command: Command) {
        self.top = match command {
            Command::Up => self.top.saturating_sub(1),
            Command::Down => self.top + 1,
            Command::PageUp => self.top.saturating_sub(self.rows),
            Command::PageDown => self.top + self.rows,
            Command::First => 0,
            _ => usize::MAX / 2,
        };
    }

    pub fn point(&mut self, pointer: Pointer) {
        if let Gesture::Wheel(rows) = pointer.gesture {
            self.top = self.top.saturating_add_signed(rows * 3);
        }
    }

    fn wrap(&self, line: &Line, cells: usize) -> Vec<Line> {
        let mut margin = line.slice(0, self.hang);
        let rest = line.slice(self.hang, line.width()).wrapped(cells.saturating_sub(self.hang));
        rest.into_iter()
            .map(|part| std::mem::replace(&mut margin, Line::default().gap(self.hang)).then(part))
            .collect()
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let lines = self
            .lines
            .iter()
            .flat_map(|line| self.wrap(line, inset(area).width.into()))
            .collect_vec();
        self.rows = area.height.into();
        self.top = self.top.min(lines.len().saturating_sub(self.rows));
        canvas.put_all(inset(area), &lines[self.top..]);
        canvas.scroll_bar(area, self.top, lines.len());
    }
}

pub struct Reader {
    title: &'static str,
    page: Page,
}

impl Reader {
    pub fn new(title: &'static str, lines: Vec<Line>) -> Self {
        Self { title, page: Page { lines, ..Page::default() } }
    }
}

impl View for Reader {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        Command::MOVES.into()
    }

    fn obey(&mut self, command: Command, _: &mut Bench) -> anyhow::Result<()> {
        self.page.obey(command);
        Ok(())
    }

    /// Pagers close on `q`, and help on the key that opened it.
    fn insert(&mut self, text: &str, bench: &mut Bench) -> anyhow::Result<()> {
        if matches!(text, "q" | "?") { bench.ask(Request::ClosePopup) } else { Ok(()) }
    }

    fn point(&mut self, pointer: Pointer, _: &mut Bench) {
        self.page.point(pointer);
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Bench) {
        let inside = canvas.popup(area, self.title, 96, self.page.lines.len() * 2);
        self.page.draw(canvas, inside);
    }
}

/// The keys for the commands that work `here`, the rule list's signs, and then all the others.
pub fn help(keymap: &Keymap, here: &[Command]) -> Reader {
    let entry = |keys: String, about: &str| {
        Line::of(keys, Role::Accent).gap(1).left_aligned(KEY_CELLS).and(about, Role::Plain)
    };
    let describe = |command: Command| {
        let binding = keymap.binding(command);
        entry(binding.key_list(), &binding.about)
    };
    let has_keys = |command: &Command| !keymap.binding(*command).keys.is_empty();
    let here = here
        .iter()
        .copied()
        .filter(|command| has_keys(command) && !Command::MOVES.contains(command));
    let mut lines = vec![Line::of("Here", Role::Heading)];
    lines.extend(here.unique().map(describe));
    for (index, (heading, bindings)) in keymap.groups.iter().enumerate() {
        lines.extend([Line::default(), Line::of(heading, Role::Heading)]);
        lines.extend(bindings.iter().map(|binding| binding.command).filter(has_keys).map(describe));
        if index == 0 {
            lines.extend([Line::default(), Line::of("Signs", Role::Heading)]);
            lines.extend(
                STATUSES.iter().skip(1).map(|status| entry(status.sign.to_owned(), status.name)),
            );
            lines.push(entry("*word".to_owned(), "differs from the gold"));
            lines.push(entry("(word)".to_owned(), "ruled out"));
        }
    }
    Reader { title: "Keys", page: Page { lines, hang: KEY_CELLS, ..Page::default() } }
}
