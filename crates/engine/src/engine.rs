//! Holds the stages of one rule base, and chains them.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Cases, Corpus};

use crate::{Layer, Model, Pipeline, Program, Resources, RuleBook, Stage, StageId, route};

/// The stages with their data. It never changes, so threads share it; only the rules are edited.
pub struct Engine {
    resources: Arc<Resources>,
    stages: Vec<Arc<dyn Stage>>,
}

impl Engine {
    /// `stages` must give each layer that is ever asked for.
    pub fn new(resources: Arc<Resources>, stages: Vec<Arc<dyn Stage>>) -> Self {
        Self { resources, stages }
    }

    pub fn resources(&self) -> &Arc<Resources> {
        &self.resources
    }

    /// The manifest's gold for `layer`, with its answers.
    pub fn gold(&self, layer: impl Into<Layer>) -> &Arc<Corpus> {
        &self.resources.gold(layer).0
    }

    /// The gold that has `layer`, even if it cannot judge it.
    pub fn annotated(&self, layer: impl Into<Layer>) -> &Arc<Corpus> {
        &self.resources.annotated(layer).0
    }

    /// The gold for `layer`, each sentence to be judged with the other folds' knowledge.
    pub fn gold_cases(&self, layer: impl Into<Layer>) -> Cases {
        Cases::cross_validated(Arc::clone(self.gold(layer)))
    }

    /// The stage that gives `layer`, with its rules from `book`.
    pub fn compile(
        &self,
        layer: impl Into<Layer>,
        book: &RuleBook,
        model: Model,
    ) -> Arc<dyn Program> {
        self.compile_layer(layer.into(), book, model)
    }

    fn compile_layer(&self, layer: Layer, book: &RuleBook, model: Model) -> Arc<dyn Program> {
        Arc::clone(self.giving(layer))
            .compile(book, model, &|needed| self.pipeline_to(needed, book, Model::Default))
    }

    /// The stage that gives `layer`.
    pub fn stage(&self, layer: Layer) -> StageId {
        self.giving(layer).id()
    }

    fn giving(&self, layer: Layer) -> &Arc<dyn Stage> {
        let stage = self.stages.iter().find(|stage| stage.id().gives == layer);
        stage.expect("the engine has a stage for every layer")
    }

    /// Chains the stages that give `layers`, in this order.
    pub fn pipeline(
        &self,
        layers: &[impl Into<Layer> + Copy],
        book: &RuleBook,
        model: Model,
    ) -> Pipeline {
        Pipeline(layers.iter().map(|&layer| self.compile(layer, book, model)).collect())
    }

    /// Chains the stages that take raw text to `layer`.
    pub fn pipeline_to(&self, layer: Layer, book: &RuleBook, model: Model) -> Pipeline {
        let stages = self.stages.iter().map(|stage| stage.id()).collect_vec();
        self.pipeline(&route(&stages, layer), book, model)
    }
}
