//! How long work is stopped and reports its progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::parallel;

/// Work was stopped before it finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped")]
pub struct Cancelled;

/// A handle that a worker and its observer share. The worker polls it and counts its steps; the
/// observer reads the count and may cancel.
#[derive(Clone, Debug, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    steps: Arc<Steps>,
}

#[derive(Debug, Default)]
struct Steps {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Control {
    /// For a part of the work, which is cancelled with the whole but whose steps nobody sees.
    pub fn unobserved(&self) -> Self {
        Self { cancelled: Arc::clone(&self.cancelled), steps: Arc::default() }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    /// Starts counting a new piece of work of `total` steps.
    pub fn begin(&self, total: usize) {
        self.steps.done.store(0, Ordering::Relaxed);
        self.steps.total.store(total, Ordering::Relaxed);
    }

    pub fn advance(&self, steps: usize) {
        self.steps.done.fetch_add(steps, Ordering::Relaxed);
    }

    /// Does `work` for each index below `count` in parallel, as a new piece of work of so many steps.
    pub fn map<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        self.begin(count);
        let step = |index| {
            self.check()?;
            let result = work(index);
            self.advance(1);
            Ok(result)
        };
        parallel::map_indices(count, step).into_iter().collect()
    }

    /// Steps done and steps in all.
    pub fn progress(&self) -> (usize, usize) {
        (self.steps.done.load(Ordering::Relaxed), self.steps.total.load(Ordering::Relaxed))
    }
}
