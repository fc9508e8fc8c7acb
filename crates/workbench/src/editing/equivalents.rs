//! The user's word on equivalents, written to the memory at once and undone like any other edit.

use std::path::PathBuf;

use rulebench_text::{Result, Symbol};
use rulebench_translation::bilingual::{Memory, Pair, Review};

use crate::{Reversible, Workspace};

impl Workspace {
    /// `None` puts the pairs back in the review queue.
    pub fn review_equivalents(&mut self, pairs: &[Pair], review: Option<Review>) -> Result<()> {
        let reviews = pairs.iter().map(|&pair| (pair, review)).collect();
        self.amend_memory("review equivalents", Amendment::Reviews(reviews)).map(drop)
    }

    /// Gives whether the pair was pinned before.
    pub fn pin_equivalent(&mut self, pair: Pair, domain: Symbol, pinned: bool) -> Result<bool> {
        let label = if pinned { "pin an equivalent" } else { "unpin an equivalent" };
        let inverse = self.amend_memory(label, Amendment::Pin { pair, domain, pinned })?;
        Ok(matches!(inverse, Amendment::Pin { pinned: true, .. }))
    }

    /// Compiles those decisions now, which the next reading of the rule base would do otherwise.
    pub fn compile_decisions(&self) -> Result<()> {
        if !Memory::is_in_arrears(self.folder()) {
            return Ok(());
        }
        Memory::catch_up(self.folder(), self.translation().glossary())
    }

    fn amend_memory(&mut self, label: &str, next: Amendment) -> Result<Amendment> {
        let mut swap = Swap { folder: self.folder().to_owned(), next };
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
    next: Amendment,
}

impl Reversible for Swap {
    fn undo(&mut self) -> Result<()> {
        self.redo()
    }

    fn redo(&mut self) -> Result<()> {
        self.next = Memory::decide(&self.folder, |memory| self.next.apply(memory))?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::OpenOptions;

    #[test]
    fn a_decision_keeps_the_counts_and_is_compiled_by_the_next_reading() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let memory =
            include_str!("../../../../tests/fixtures/memory-version-1.tsv").replace("\r\n", "\n");
        fs::write(path("rulebase.ron"), "(version: 1)").unwrap();
        fs::write(path("memory.tsv"), &memory).unwrap();
        let open = || Workspace::open(folder.path(), OpenOptions::default()).unwrap();
        let pair = Pair::new("猫", "moggy").unwrap();
        let is_listed = || open().translation().glossary().lists(pair);

        let mut workspace = open();
        workspace.review_equivalents(&[pair], Some(Review::Accepted)).unwrap();
        assert!(!path("preferences.tsv").exists());
        assert!(is_listed() && !Memory::is_in_arrears(folder.path()));

        workspace.undo().unwrap();
        assert_eq!(fs::read_to_string(path("memory.tsv")).unwrap(), memory);
        assert!(!is_listed());
    }
}
