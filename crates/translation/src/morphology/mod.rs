//! Morphology: from a lemma and its features to a form, and back.
//!
//! A listed exception stands as it is. Otherwise the first rule that matches makes the form, and a
//! rule marked `INSTEAD` can make it anew. Where the gold has the lemma with the same features, the
//! result must be one of the forms that it has.

mod context;
mod exceptions;
mod features;
mod inflector;
mod judge;
mod paradigms;
mod pictures;
mod program;
mod reverse;
mod rewrite;
mod rhymes;
mod rule;
mod syntax;
mod training_set;

use std::sync::Arc;

use rulebench_engine::{Declaration, Layer, PipelineTo, StageId};

use crate::TranslationResources;

pub use exceptions::Exceptions;
pub use inflector::{Form, Inflector, Lexeme, Source, spell};
pub use paradigms::Paradigms;

use rulebench_engine::{Model, Program, RuleBook, Stage};

struct Morphology(Arc<TranslationResources>);

pub const STAGE: StageId = StageId(&Declaration {
    name: "morphology",
    needs: &[Layer::Lexemes],
    gives: Layer::Forms,
    models: &[Model::None],
    headline: "accuracy",
    can_weigh: false,
    threshold: None,
});

pub fn stage(resources: Arc<TranslationResources>) -> Arc<dyn Stage> {
    Arc::new(Morphology(resources))
}

impl Stage for Morphology {
    fn id(&self) -> StageId {
        STAGE
    }

    fn compile(self: Arc<Self>, book: &RuleBook, _: Model, _: PipelineTo<'_>) -> Arc<dyn Program> {
        Arc::new(Inflector::compile(book, &self.0))
    }
}
