//! The user's word on equivalents, written to the memory at once and undone like any other edit.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Reversible, Workspace};
use crate::stages::bilingual::{Glossary, Memory, Pair, Review};
use crate::text::Symbol;

impl Workspace {
    /// `None` puts the pairs back in the review queue.
    pub fn review_equivalents(
        &mut self,
        pairs: &[Pair],
        review: Option<Review>,
    ) -> anyhow::Result<()> {
        let reviews = pairs.iter().map(|&pair| (pair, review)).collect();
        self.amend_memory("review equivalents", Amendment::Reviews(reviews)).map(drop)
    }

    /// Gives whether the pair was pinned before.
    pub fn pin_equivalent(
        &mut self,
        pair: Pair,
        domain: Symbol,
        pinned: bool,
    ) -> anyhow::Result<bool> {
        let label = if pinned { "pin an equivalent" } else { "unpin an equivalent" };
        let inverse = self.amend_memory(label, Amendment::Pin { pair, domain, pinned })?;
        Ok(matches!(inverse, Amendment::Pin { pinned: true, .. }))
    }

    fn amend_memory(&mut self, label: &str, next: Amendment) -> anyhow::Result<Amendment> {
        let glossary = Arc::clone(self.engine().resources().glossary());
        let mut swap = Swap { folder: self.folder().to_owned(), glossary, next };
        swap.redo()?;
        let inverse = swap.next.clone();
        self.record_data_change(label, Box::new(swap));
        Ok(inverse)
    }
}

#[derive(Clone, Debug)]
enum Amendment {
    Reviews(Vec<(Pair, Option<Review>)>),
    Pin { pair: Pair, domain: Symbol, pinned: bool },
}

impl Amendment {
    /// Gives the amendment that takes this one back.
    fn apply(&self, memory: &mut Memory) -> Self {
        match *self {
            Self::Reviews(ref reviews) => {
                let swap = |&(pair, review)| (pair, memory.review(pair, review));
                let mut earlier: Vec<_> = reviews.iter().map(swap).collect();
                earlier.reverse();
                Self::Reviews(earlier)
            }
            Self::Pin { pair, domain, pinned } => {
                Self::Pin { pair, domain, pinned: memory.pin(pair, domain, pinned) }
            }
        }
    }
}

/// Each step, in either direction, makes its amendment and keeps the inverse for the next.
#[derive(Debug)]
struct Swap {
    folder: PathBuf,
    glossary: Arc<Glossary>,
    next: Amendment,
}

impl Reversible for Swap {
    fn undo(&mut self) -> anyhow::Result<()> {
        self.redo()
    }

    fn redo(&mut self) -> anyhow::Result<()> {
        self.next = Memory::update(&self.folder, &self.glossary, |memory| self.next.apply(memory))?;
        Ok(())
    }
}
