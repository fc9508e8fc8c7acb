//! Scores versions of one stage's rules while all else stays as it is.

use std::sync::Arc;

use rulebench_corpus::Cases;
use rulebench_rules::RuleFile;
use rulebench_text::control::{Cancelled, Control};

use super::Scorer;
use crate::{Engine, Model, Program, RuleBook, StageId};

/// One stage with its data, its model and the rules of all stages.
#[derive(Clone, Copy)]
pub struct StageSetup<'a> {
    pub engine: &'a Engine,
    pub book: &'a RuleBook,
    pub stage: StageId,
    pub model: Model,
}

impl<'a> StageSetup<'a> {
    pub fn file(&self) -> &'a Arc<RuleFile> {
        self.book.file(self.stage)
    }

    pub fn program(&self) -> Arc<dyn Program> {
        self.engine.compile(self.stage, self.book, self.model)
    }

    /// The stage with `source` in place of its rules.
    pub fn compile(&self, source: &str) -> (Arc<RuleFile>, Arc<dyn Program>) {
        let book = self.book.with(self.stage, source);
        (Arc::clone(book.file(self.stage)), self.engine.compile(self.stage, &book, self.model))
    }

    pub fn score(
        &self,
        source: &str,
        cases: Cases,
        control: &Control,
    ) -> Result<Scorer, Cancelled> {
        let (file, program) = self.compile(source);
        Scorer::new(cases, file, program, control)
    }

    /// Scores `source` on the cases of `earlier`, redoing only what differs.
    pub fn rescore(
        &self,
        source: &str,
        earlier: &Scorer,
        control: &Control,
    ) -> Result<Scorer, Cancelled> {
        let (file, program) = self.compile(source);
        earlier.revise(file, program, control, &mut |_| {})
    }
}
