//! What the app needs of a screen or a dialog.

use ratatui::layout::Rect;

use super::Bench;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::Canvas;

pub trait View {
    /// The commands that the view takes just now, the most useful first.
    fn commands(&self, bench: &Bench) -> Vec<Command>;

    /// The commands to hint at, as far as there is room.
    fn hints(&self, bench: &Bench) -> Vec<Command> {
        self.commands(bench)
    }

    /// Whether letters are text rather than commands.
    fn is_typing(&self) -> bool {
        false
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()>;

    /// Takes typed or pasted text, or a letter that is no command.
    fn insert(&mut self, _text: &str, _bench: &mut Bench) -> anyhow::Result<()> {
        Ok(())
    }

    fn point(&mut self, _pointer: Pointer, _bench: &mut Bench) {}

    /// Catches up with the bench and with the view's own workers, before each key and frame.
    fn update(&mut self, _bench: &mut Bench) {}

    /// Whether there is progress to redraw.
    fn is_busy(&self) -> bool {
        false
    }

    /// Another view has come to the front.
    fn leave(&mut self) {}

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench);
}
