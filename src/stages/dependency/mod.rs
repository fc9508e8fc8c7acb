//! Dependency parsing: rules attach and forbid, a model finds the best tree that obeys them, and
//! rules reattach and relabel. Every output is a tree with one root.

mod axioms;
mod cascade;
mod collocations;
mod decision;
mod draft;
mod exercise;
mod frames;
mod judge;
mod measures;
mod parser;
mod perceptron;
mod pictures;
mod program;
mod proposals;
mod ranker;
mod root_relations;
mod rule;
mod scene;
mod search;
mod set;
mod stretch;
mod syntax;
mod tree;
mod treebank;
mod weighing;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::axioms::Relaxation;
pub use self::collocations::{Collocation, Collocations};
use self::treebank::Treebank;
use super::{Engine, Model, Program, Resources, RuleBook, Stage, StageKind};

const MODELS: &[Model] = &[Model::None, Model::Frames, Model::Perceptron];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What ranks the trees unless a command names another model.
    pub model: Model,
    /// The axioms to give up for a non-projective treebank: `[IV, V]` or one of them.
    pub relaxed: Vec<Relaxation>,
    /// In the matrix, a word seen less often than this backs off to its tag's frame.
    pub rare: u32,
    /// How often the perceptron goes through the treebank.
    pub passes: u8,
}

impl Default for Settings {
    fn default() -> Self {
        Self { model: Model::Perceptron, relaxed: Vec::new(), rare: 20, passes: 4 }
    }
}

pub fn stage(resources: Arc<Resources>) -> Arc<dyn Stage> {
    Arc::new(Treebank::new(resources))
}

impl Stage for Treebank {
    fn compile(self: Arc<Self>, book: &RuleBook, model: Model, _: &Engine) -> Arc<dyn Program> {
        let file = Arc::clone(book.file(StageKind::Dependency));
        Arc::new(parser::Parser::new(self, file, model))
    }

    fn models(&self) -> &'static [Model] {
        MODELS
    }
}
