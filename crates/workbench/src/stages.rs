//! The stages that the product has. Only this file names them all.

use std::sync::Arc;

use rulebench_corpus::Sentence;
use rulebench_engine::{Engine, Layer, Model, Resources, Stage, StageId, route};
use rulebench_syntax::analysis::{self, Analysis};
use rulebench_syntax::dependency;
use rulebench_translation::{TranslationResources, bilingual, chain, morphology};
use rulebench_words::lexical::{self, LexicalModels};
use rulebench_words::{segmentation, tagging};
use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, EnumString, IntoStaticStr};

/// A stage as users and stored files name it, in the order in which screens list them.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumIter,
    EnumString,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum StageKind {
    Segmentation,
    Tagging,
    Analysis,
    Dependency,
    Transfer,
    Synthesis,
    Morphology,
}

impl StageKind {
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        <Self as strum::IntoEnumIterator>::iter()
    }

    /// What the stage declares of itself.
    pub fn id(self) -> StageId {
        match self {
            Self::Segmentation => segmentation::STAGE,
            Self::Tagging => tagging::STAGE,
            Self::Analysis => analysis::STAGE,
            Self::Dependency => dependency::STAGE,
            Self::Transfer => chain::TRANSFER,
            Self::Synthesis => chain::SYNTHESIS,
            Self::Morphology => morphology::STAGE,
        }
    }

    pub fn gives(self) -> Layer {
        self.id().gives
    }

    pub fn models(self) -> &'static [Model] {
        self.id().0.models
    }

    pub fn headline(self) -> &'static str {
        self.id().0.headline
    }

    pub fn can_weigh(self) -> bool {
        self.id().can_weigh
    }

    /// Whether `sentence` has the annotation that this stage is judged against.
    pub fn can_judge(self, sentence: &Sentence) -> bool {
        self.gives().is_annotated_in(sentence)
    }

    /// The stages that raw text passes through up to and including this one.
    pub fn route(self) -> Vec<Self> {
        let all: Vec<_> = Self::all().map(Self::id).collect();
        route(&all, self.gives()).into_iter().map(Self::from).collect()
    }
}

impl From<StageKind> for Layer {
    fn from(stage: StageKind) -> Self {
        stage.gives()
    }
}

impl From<Layer> for StageKind {
    fn from(layer: Layer) -> Self {
        Self::all().find(|stage| stage.gives() == layer).expect("every layer has a stage here")
    }
}

impl From<StageId> for StageKind {
    fn from(id: StageId) -> Self {
        id.gives.into()
    }
}

/// The manifest's settings for the stages' models.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub lexical: lexical::Settings,
    pub analysis: analysis::Settings,
    pub dependency: dependency::Settings,
    pub memory: bilingual::Settings,
    pub translation: chain::Settings,
}

/// Every stage over one rule base's data. No model is built until it is needed.
pub(crate) fn engine(translation: &Arc<TranslationResources>, settings: &Settings) -> Engine {
    let shared = || -> Arc<Resources> { Arc::clone(&translation.shared) };
    let lexical = Arc::new(LexicalModels::new(shared(), settings.lexical.clone()));
    let build = |stage: StageKind| -> Arc<dyn Stage> {
        match stage {
            StageKind::Segmentation => segmentation::stage(Arc::clone(&lexical)),
            StageKind::Tagging => tagging::stage(Arc::clone(&lexical)),
            StageKind::Analysis => Arc::new(Analysis::new(shared(), settings.analysis.clone())),
            StageKind::Dependency => dependency::stage(shared(), settings.dependency.clone()),
            StageKind::Transfer | StageKind::Synthesis => {
                chain::stage(stage.id(), Arc::clone(translation))
            }
            StageKind::Morphology => morphology::stage(Arc::clone(translation)),
        }
    };
    Engine::new(shared(), StageKind::all().map(build).collect())
}

/// Every stage with its default settings, and no memory.
pub(crate) fn plain_engine(resources: Resources) -> Engine {
    let translation = TranslationResources { shared: Arc::new(resources), ..Default::default() };
    engine(&Arc::new(translation), &Settings::default())
}
