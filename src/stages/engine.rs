//! Builds stages on demand and chains them.

use std::sync::{Arc, OnceLock};

use strum::EnumCount;

use super::{Model, Passage, Program, Resources, Stage, StageKind, Trace};
use crate::corpus::Cases;
use crate::rules::RuleFile;

/// The rule file of every stage. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct RuleBook([Arc<RuleFile>; StageKind::COUNT]);

impl RuleBook {
    pub fn file(&self, stage: StageKind) -> &Arc<RuleFile> {
        &self.0[stage as usize]
    }

    /// This book with `source` as the rules of `stage`.
    pub fn with(&self, stage: StageKind, source: &str) -> Self {
        let mut book = self.clone();
        book.0[stage as usize] = Arc::new(RuleFile::parse(source));
        book
    }
}

pub struct Engine {
    resources: Arc<Resources>,
    stages: [OnceLock<Arc<dyn Stage>>; StageKind::COUNT],
}

impl Engine {
    pub fn new(resources: Resources) -> Self {
        Self { resources: Arc::new(resources), stages: Default::default() }
    }

    pub fn resources(&self) -> &Arc<Resources> {
        &self.resources
    }

    /// The manifest's gold for `stage`, each sentence to be judged with the other folds' knowledge.
    pub fn gold_cases(&self, stage: StageKind) -> Cases {
        Cases::cross_validated(Arc::clone(self.resources.gold(stage)))
    }

    pub fn stage(&self, kind: StageKind) -> &Arc<dyn Stage> {
        self.stages[kind as usize].get_or_init(|| {
            let resources = Arc::clone(&self.resources);
            match kind {
                StageKind::Segmentation => super::segmentation::stage(resources),
                StageKind::Tagging => super::tagging::stage(resources),
                StageKind::Analysis => super::analysis::stage(resources),
                StageKind::Dependency => super::dependency::stage(resources),
                StageKind::Transfer | StageKind::Synthesis => super::translation::stage(kind),
                StageKind::Morphology => super::morphology::stage(resources),
            }
        })
    }

    pub fn compile(&self, kind: StageKind, book: &RuleBook, model: Model) -> Arc<dyn Program> {
        Arc::clone(self.stage(kind)).compile(book, model, self)
    }

    /// Chains `stages`, which are usually a [`StageKind::route`] or its tail.
    pub fn pipeline(&self, stages: &[StageKind], book: &RuleBook, model: Model) -> Pipeline {
        Pipeline(stages.iter().map(|&kind| self.compile(kind, book, model)).collect())
    }
}

#[derive(Clone)]
pub struct Pipeline(pub Vec<Arc<dyn Program>>);

impl Pipeline {
    pub fn apply(
        &self,
        passage: &mut Passage,
        mut trace: Option<&mut Trace>,
    ) -> anyhow::Result<()> {
        passage.wants_alternatives |=
            self.0.iter().any(|program| program.kind() == StageKind::Analysis);
        for (index, program) in self.0.iter().enumerate() {
            self.0[index + 1..].iter().for_each(|later| later.prepare(program.kind(), passage));
            program.apply(passage, trace.as_deref_mut())?;
        }
        Ok(())
    }
}
