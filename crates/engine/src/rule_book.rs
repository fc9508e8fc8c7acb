//! The rules of all stages at one moment.

use std::sync::Arc;

use rulebench_rules::RuleFile;

use crate::{Layer, PerLayer};

/// The rule file of every stage. An edit makes a new book, which shares the other files.
#[derive(Clone, Debug, Default)]
pub struct RuleBook(PerLayer<Arc<RuleFile>>);

impl RuleBook {
    pub fn file(&self, stage: impl Into<Layer>) -> &Arc<RuleFile> {
        &self.0[stage]
    }

    /// This book with `source` as the rules of `stage`.
    pub fn with(&self, stage: impl Into<Layer>, source: &str) -> Self {
        let mut book = self.clone();
        book.0[stage] = Arc::new(RuleFile::parse(source));
        book
    }
}
