//! The lexicon with its memory, opened again whenever the data has been read again.

use std::sync::Arc;

use workbench::tools::bilingual::Browser;

use crate::tui::bench::Bench;
use crate::tui::worker::Memo;

#[derive(Default)]
pub struct MemoryLoader {
    opening: Memo<u64, anyhow::Result<Browser>>,
    pub browser: Option<Arc<Browser>>,
    /// Goes up with each new browser.
    pub serial: u64,
}

impl MemoryLoader {
    pub fn update(&mut self, bench: &mut Bench) {
        if let Some(worker) = self.opening.renew(bench.reloads) {
            let resources = Arc::clone(bench.workspace.translation());
            worker
                .compute(&bench.waker, move |_| Ok(Browser::open(&resources).map_err(Into::into)));
        }
        match self.opening.worker.latest() {
            Some(Ok(browser)) => {
                (self.browser, self.serial) = (Some(Arc::new(browser)), self.serial + 1)
            }
            Some(Err(error)) => bench.messages.fail(&error),
            None => {}
        }
    }

    pub fn is_busy(&self) -> bool {
        self.opening.worker.is_busy()
    }
}
