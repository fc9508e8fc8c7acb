//! Segmentation: the lexicon offers a lattice of words, selections constrain its gaps, a model
//! chooses a path, and corrections join and split.

mod judge;
mod model;
mod pictures;
mod program;
mod rules;
mod running;
mod training_set;

use std::sync::{Arc, OnceLock};

use rulebench_corpus::{Knowledge, PerKnowledge};
use rulebench_engine::{
    Declaration, Layer, Model, PipelineTo, Program, Resources, RuleBook, Stage, StageId,
};

use self::model::position::PositionModel;
use self::model::usage::Usage;
use self::running::lattice::Lattice;
use self::running::segmenter::Segmenter;
use self::running::trie::Trie;
use crate::lexical::{LexicalModels, MODELS};

struct Segmentation {
    resources: Arc<Resources>,
    lexical: Arc<LexicalModels>,
    /// Every word of any fold; a lattice keeps those that its [`Usage`] knows.
    trie: OnceLock<Trie>,
    usages: PerKnowledge<Usage>,
    positions: PerKnowledge<PositionModel>,
}

pub const STAGE: StageId = StageId(&Declaration {
    name: "segmentation",
    needs: &[],
    gives: Layer::Words,
    models: MODELS,
    headline: "F1",
    can_weigh: true,
    threshold: None,
});

pub fn stage(lexical: Arc<LexicalModels>) -> Arc<dyn Stage> {
    Arc::new(Segmentation::new(lexical))
}

impl Segmentation {
    fn new(lexical: Arc<LexicalModels>) -> Self {
        let resources = Arc::clone(&lexical.resources);
        let (usages, positions) = Default::default();
        Self { resources, lexical, trie: OnceLock::new(), usages, positions }
    }

    fn lattice(&self, text: &str, knowledge: Knowledge) -> Lattice {
        let words = || self.resources.lexicon(Knowledge::Whole).words();
        Lattice::new(text, self.trie.get_or_init(|| Trie::new(words())), self.usage(knowledge))
    }

    fn usage(&self, knowledge: Knowledge) -> &Usage {
        self.usages.get_or_build(knowledge, || Usage::of(self.resources.lexicon(knowledge)))
    }

    fn positions(&self, knowledge: Knowledge) -> &PositionModel {
        self.positions.get_or_build(knowledge, || {
            let gold = self.resources.gold(Layer::Words);

            let train = || PositionModel::train(gold.known_to(knowledge));
            self.resources.cached("positions", knowledge, gold.fingerprint(), train)
        })
    }
}

impl Stage for Segmentation {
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
        Arc::new(Segmenter::new(self, file, model))
    }
}
