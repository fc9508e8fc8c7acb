//! Pages that are only read: the keys, and the messages so far.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::{Command, Keymap, Pointer, Topic};
use crate::tui::paint::{Canvas, Line, Role};
use crate::tui::widgets::{Page, RATINGS};

const KEY_CELLS: usize = 22;
const WIDEST: usize = 96;

pub struct Reader {
    title: &'static str,
    page: Page,
}

impl Reader {
    pub fn new(title: &'static str, lines: Vec<Line>) -> Self {
        Self { title, page: Page::new(lines, 0) }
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
        let cells = usize::from(area.width).saturating_sub(4).min(WIDEST);
        let inside = canvas.popup(area, self.title, cells, self.page.height(cells));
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
    for (topic, bindings) in &keymap.groups {
        lines.extend([Line::default(), Line::of(topic.to_string(), Role::Heading)]);
        lines.extend(bindings.iter().map(|binding| binding.command).filter(has_keys).map(describe));
        if *topic == Topic::Everywhere {
            lines.extend([Line::default(), Line::of("Signs", Role::Heading)]);
            lines.extend(
                RATINGS.iter().skip(1).map(|status| entry(status.sign.to_owned(), status.name)),
            );
            lines.push(entry("*word".to_owned(), "differs from the gold"));
            lines.push(entry("(word)".to_owned(), "ruled out"));
        }
    }
    Reader { title: "Keys", page: Page::new(lines, KEY_CELLS) }
}
