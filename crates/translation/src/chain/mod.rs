//! Transfer and synthesis as stages. Each is judged by the finished translation, so both run the
//! whole chain from source text to target text.

mod analyser;
mod judge;
mod learned;
mod measures;
mod pictures;
mod program;
mod proposals;
mod trace;
mod translator;

use std::sync::Arc;

use rulebench_engine::{Declaration, Layer, PipelineTo, StageId};
use serde::{Deserialize, Serialize};

use self::translator::Translator;
use crate::TranslationResources;

pub use learned::LatestModels;

use rulebench_engine::{Model, Program, RuleBook, Stage};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Whether Chinese in traditional script is read as simplified.
    pub fold_script: bool,
    /// Whether readings that the domain does not attest are kept from the parser.
    pub prune_readings: bool,
    pub choice: crate::transfer::Settings,
    pub ranking: crate::synthesis::Settings,
}

impl Default for Settings {
    fn default() -> Self {
        let (choice, ranking) = Default::default();
        Self { fold_script: false, prune_readings: true, choice, ranking }
    }
}

struct Translation {
    stage: StageId,
    resources: Arc<TranslationResources>,
}

const MODELS: &[Model] = &[Model::None, Model::Window, Model::Context];
/// A reference is one of many good translations, so a sound rule often misses it.
const THRESHOLD: Option<f64> = Some(0.5);

pub const TRANSFER: StageId = StageId(&Declaration {
    name: "transfer",
    needs: &[Layer::Tree],
    gives: Layer::TargetTree,
    models: MODELS,
    headline: "mean chrF",
    can_weigh: false,
    threshold: THRESHOLD,
});

pub const SYNTHESIS: StageId = StageId(&Declaration {
    name: "synthesis",
    needs: &[Layer::TargetTree],
    gives: Layer::Lexemes,
    models: MODELS,
    headline: "mean chrF",
    can_weigh: false,
    threshold: THRESHOLD,
});

/// `stage` is [`TRANSFER`] or [`SYNTHESIS`].
pub fn stage(stage: StageId, resources: Arc<TranslationResources>) -> Arc<dyn Stage> {
    Arc::new(Translation { stage, resources })
}

impl Stage for Translation {
    fn id(&self) -> StageId {
        self.stage
    }

    fn compile(
        self: Arc<Self>,
        book: &RuleBook,
        model: Model,
        pipeline_to: PipelineTo<'_>,
    ) -> Arc<dyn Program> {
        Arc::new(Translator::new(self.stage, Arc::clone(&self.resources), book, model, pipeline_to))
    }
}
