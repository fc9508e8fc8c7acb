use super::View;
use crate::tui::{bench::Bench, input::Command, paint::Canvas};
#[derive(Default)]
pub struct Search;
impl Search {
    pub fn invite(&mut self) {}
}
impl View for Search {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        Vec::new()
    }
    fn obey(&mut self, _: Command, _: &mut Bench) -> anyhow::Result<()> {
        Ok(())
    }
    fn draw(&mut self, _: &mut Canvas, _: ratatui::layout::Rect, _: &Bench) {}
}
