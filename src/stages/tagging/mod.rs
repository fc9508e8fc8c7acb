//! Tagging: the lexicon offers tags, selections narrow them, a model chooses, corrections mend.

mod agenda;
mod cascade;
mod chooser;
mod cohorts;
mod exercise;
mod gains;
mod judge;
mod pictures;
mod program;
mod rule;
mod sieve;
mod syntax;
mod tagger;
mod weighing;

use std::sync::Arc;

use super::{Engine, Model, Program, Resources, RuleBook, Stage, StageKind};

/// The rule base's fault, and no sentence's.
#[derive(Debug, thiserror::Error)]
#[error("there are no tags to give: add tagged gold or a lexicon with tags to the rule base")]
pub struct NoTags;

struct Tagging(Arc<Resources>);

pub fn stage(resources: Arc<Resources>) -> Arc<dyn Stage> {
    Arc::new(Tagging(resources))
}

impl Stage for Tagging {
    fn compile(self: Arc<Self>, book: &RuleBook, model: Model, _: &Engine) -> Arc<dyn Program> {
        let file = Arc::clone(book.file(StageKind::Tagging));
        Arc::new(tagger::Tagger::new(Arc::clone(&self.0), file, model))
    }

    fn models(&self) -> &'static [Model] {
        super::lexical::MODELS
    }
}
