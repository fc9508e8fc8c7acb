//! Morphology: from a lemma and its features to a form, and back.
//!
//! A listed exception stands as it is. Otherwise the first rule that matches makes the form, and a
//! rule marked `INSTEAD` can make it anew. Where the gold has the lemma with the same features, the
//! result must be one of the forms that it has.

mod exceptions;
mod exercise;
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
mod scene;
mod syntax;

use std::sync::Arc;

pub use exceptions::Exceptions;
pub use inflector::{Form, Inflector, Lexeme, Source};
pub use paradigms::Paradigms;

use super::{Engine, Model, Program, Resources, RuleBook, Stage};

struct Morphology(Arc<Resources>);

pub fn stage(resources: Arc<Resources>) -> Arc<dyn Stage> {
    Arc::new(Morphology(resources))
}

impl Stage for Morphology {
    fn compile(self: Arc<Self>, book: &RuleBook, _: Model, _: &Engine) -> Arc<dyn Program> {
        Arc::new(Inflector::compile(book, &self.0))
    }

    fn models(&self) -> &'static [Model] {
        &[Model::None]
    }
}
