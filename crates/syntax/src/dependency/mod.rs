//! Dependency parsing: rules attach and forbid, a model finds the best tree that obeys them, and
//! rules reattach and relabel. Every output is a tree with one root.

mod judging;
mod learning;
mod model;
mod parsing;
mod pictures;
mod program;
mod rules;

use std::sync::Arc;

use rulebench_engine::{Declaration, Layer, PipelineTo, StageId};
use serde::{Deserialize, Serialize};

use self::parsing::parser::Parser;

pub use self::model::collocations::{Collocation, Collocations};
use rulebench_engine::{Model, Program, Resources, RuleBook, Stage};

use self::model::treebank::Treebank;
use self::parsing::axioms::Relaxation;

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

pub const STAGE: StageId = StageId(&Declaration {
    name: "dependency",
    needs: &[Layer::Words, Layer::Tags],
    gives: Layer::Arcs,
    models: MODELS,
    headline: "LAS",
    can_weigh: true,
    threshold: None,
});

pub fn stage(resources: Arc<Resources>, settings: Settings) -> Arc<dyn Stage> {
    Arc::new(Treebank::new(resources, settings))
}

impl Stage for Treebank {
    fn id(&self) -> StageId {
        STAGE
    }

    fn compile(
        self: Arc<Self>,
        book: &RuleBook,
        model: Model,
        _: PipelineTo<'_>,
    ) -> Arc<dyn Program> {
        let file = Arc::clone(book.file(STAGE));
        Arc::new(Parser::new(self, file, model))
    }
}
