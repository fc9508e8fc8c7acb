//! Segmentation: the lexicon offers a lattice of words, selections constrain its gaps, a model
//! chooses a path, and corrections join and split.

mod candidates;
mod correction;
mod division;
mod exercise;
mod judge;
mod lattice;
mod pattern;
mod pictures;
mod position;
mod program;
mod ranking;
mod rule;
mod scene;
mod search;
mod segmenter;
mod selection;
mod sieve;
mod sites;
mod syntax;
mod trie;
mod usage;
mod weighing;

use std::sync::{Arc, OnceLock};

use self::lattice::Lattice;
use self::position::PositionModel;
use self::trie::Trie;
use self::usage::Usage;
use super::{Engine, Model, Program, Resources, RuleBook, Stage, StageKind};
use crate::corpus::{Knowledge, PerKnowledge};

struct Segmentation {
    resources: Arc<Resources>,
    /// Every word of any fold; a lattice keeps those that its [`Usage`] knows.
    trie: OnceLock<Trie>,
    usages: PerKnowledge<Usage>,
    positions: PerKnowledge<PositionModel>,
}

pub fn stage(resources: Arc<Resources>) -> Arc<dyn Stage> {
    Arc::new(Segmentation::new(resources))
}

impl Segmentation {
    fn new(resources: Arc<Resources>) -> Self {
        let (usages, positions) = Default::default();
        Self { resources, trie: OnceLock::new(), usages, positions }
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
            let gold = self.resources.gold(StageKind::Segmentation);
            let inputs = (gold.fingerprint(), position::REVISION);
            let train = || PositionModel::train(gold.known_to(knowledge));
            self.resources.cached("positions", knowledge, inputs, train)
        })
    }
}

impl Stage for Segmentation {
    fn compile(self: Arc<Self>, book: &RuleBook, model: Model, _: &Engine) -> Arc<dyn Program> {
        let file = Arc::clone(book.file(StageKind::Segmentation));
        Arc::new(segmenter::Segmenter::new(self, file, model))
    }

    fn models(&self) -> &'static [Model] {
        super::lexical::MODELS
    }
}
