//! Tagging: the lexicon offers tags, selections narrow them, a model chooses, corrections mend.

mod gains;
mod judge;
mod pictures;
mod program;
mod rules;
mod running;
mod training_set;

use std::sync::Arc;

use rulebench_engine::{Declaration, Layer, Model, PipelineTo, Program, RuleBook, Stage, StageId};

use self::running::tagger::Tagger;
use crate::lexical::{LexicalModels, MODELS};

struct Tagging(Arc<LexicalModels>);

pub const STAGE: StageId = StageId(&Declaration {
    name: "tagging",
    needs: &[Layer::Words],
    gives: Layer::Tags,
    models: MODELS,
    headline: "accuracy",
    can_weigh: true,
    threshold: None,
});

pub fn stage(lexical: Arc<LexicalModels>) -> Arc<dyn Stage> {
    Arc::new(Tagging(lexical))
}

impl Stage for Tagging {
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
        Arc::new(Tagger::new(Arc::clone(&self.0), file, model))
    }
}
