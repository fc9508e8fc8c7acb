//! Shows the progress of work that the user asked for, and goes on with its result.

use ratatui::layout::Rect;
use workbench::text::control::{Cancelled, Control};

use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::Command;
use crate::tui::paint::{Canvas, numbers};
use crate::tui::worker::Worker;

type Continuation<T> = Box<dyn FnOnce(T, &mut Bench) -> anyhow::Result<()>>;

pub struct Wait<T> {
    title: &'static str,
    worker: Worker<T>,
    continuation: Option<Continuation<T>>,
}

impl<T: Send + 'static> Wait<T> {
    /// Starts `job`, which closing the dialog cancels.
    pub fn start(
        bench: &mut Bench,
        title: &'static str,
        job: impl FnOnce(&Control) -> Result<T, Cancelled> + Send + 'static,
        continuation: impl FnOnce(T, &mut Bench) -> anyhow::Result<()> + 'static,
    ) {
        let mut worker = Worker::default();
        worker.apart().compute(&bench.waker, job);
        bench.pop_up(Self { title, worker, continuation: Some(Box::new(continuation)) });
    }
}

impl<T> View for Wait<T> {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        Vec::new()
    }

    fn obey(&mut self, _: Command, _: &mut Bench) -> anyhow::Result<()> {
        Ok(())
    }

    fn update(&mut self, bench: &mut Bench) {
        let result = self.worker.fetch();
        let Some(continuation) =
            self.continuation.take_if(|_| result.is_some() || !self.worker.is_busy())
        else {
            return;
        };
        bench.request(Request::ClosePopup);
        if let Some(Err(error)) = result.map(|result| continuation(result, bench)) {
            bench.messages.fail(&error);
        }
    }

    fn is_busy(&self) -> bool {
        true
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Bench) {
        const CELLS: usize = 40;
        let inside = canvas.popup(area, self.title, CELLS, 1);
        canvas.put(
            inside,
            0,
            &numbers::progress_bar(
                self.worker.progress().unwrap_or_default(),
                CELLS,
                canvas.glyphs,
            ),
        );
    }
}
