//! A stage before it has rules, and stages in a row.

use std::sync::Arc;

use crate::{Layer, Model, Passage, Program, RuleBook, RunError, StageId, Trace};

/// A stage's lexicon and models, built from the gold when first needed and then shared.
pub trait Stage: Send + Sync {
    fn id(&self) -> StageId;

    /// Compiles the stage's rules. This runs on every key, so it must not build any model.
    fn compile(
        self: Arc<Self>,
        book: &RuleBook,
        model: Model,
        pipeline_to: PipelineTo<'_>,
    ) -> Arc<dyn Program>;
}

/// Compiles the earlier stages that take raw text to a layer.
pub type PipelineTo<'a> = &'a dyn Fn(Layer) -> Pipeline;

/// Stages with their rules, in the order in which they run.
#[derive(Clone)]
pub struct Pipeline(pub Vec<Arc<dyn Program>>);

impl Pipeline {
    pub fn apply(
        &self,
        passage: &mut Passage,
        mut trace: Option<&mut Trace>,
    ) -> Result<(), RunError> {
        for (index, program) in self.0.iter().enumerate() {
            let next = program.stage().gives;
            self.0[index + 1..].iter().for_each(|later| later.prepare(next, passage));
            program.apply(passage, trace.as_deref_mut())?;
        }
        Ok(())
    }
}
