//! All that is learned from the gold trees, built when first needed and then shared.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::Settings;
use super::axioms::Axioms;
use super::collocations::Collocations;
use super::frames::{Affinities, FrameParser, Frames};
use super::perceptron::{self, Perceptron, PerceptronParser};
use super::ranker::Ranker;
use super::root_relations::RootRelations;
use crate::corpus::{Corpus, Knowledge, PerKnowledge, Tag};
use crate::stages::{Model, Resources, StageKind};

use crate::stats::commonest_first;
use crate::text::Symbol;

#[derive(Debug)]
pub struct Treebank {
    pub resources: Arc<Resources>,
    frames: PerKnowledge<Frames>,
    affinities: PerKnowledge<Affinities>,
    perceptrons: PerKnowledge<Perceptron>,
    collocations: OnceLock<Collocations>,
    relations: OnceLock<Vec<Symbol>>,
    root_relations: OnceLock<RootRelations>,
    tags: OnceLock<Vec<Tag>>,
}

impl Treebank {
    pub fn new(resources: Arc<Resources>) -> Self {
        Self {
            resources,
            frames: PerKnowledge::default(),
            affinities: PerKnowledge::default(),
            perceptrons: PerKnowledge::default(),
            collocations: OnceLock::new(),
            relations: OnceLock::new(),
            root_relations: OnceLock::new(),
            tags: OnceLock::new(),
        }
    }

    pub fn gold(&self) -> &Corpus {
        self.resources.gold(StageKind::Dependency)
    }

    pub fn settings(&self) -> &Settings {
        &self.resources.settings.dependency
    }

    pub fn axioms(&self) -> Axioms {
        Axioms::without(&self.settings().relaxed)
    }

    /// The gold's relations, most frequent first.
    pub fn relations(&self) -> &[Symbol] {
        self.relations.get_or_init(|| {
            let arcs = self.gold().sentences().flat_map(|sentence| &sentence.dependencies);
            let counts = arcs.map(|arc| arc.relation).counts();
            commonest_first(counts).map(|(name, _)| name).collect()
        })
    }

    pub fn root_relations(&self) -> &RootRelations {
        self.root_relations.get_or_init(|| RootRelations::of(self.gold()))
    }

    /// The rule base's tags, and any that only the treebank has.
    pub fn tags(&self) -> &[Tag] {
        self.tags.get_or_init(|| {
            let own = self.gold().sentences().flat_map(|sentence| &sentence.tags);
            self.resources.tags().iter().chain(own).copied().unique().collect()
        })
    }

    pub fn collocations(&self) -> &Collocations {
        self.collocations.get_or_init(|| Collocations::count(self.gold()))
    }

    pub fn ranker(&self, model: Model, knowledge: Knowledge) -> Box<dyn Ranker + '_> {
        let axioms = self.axioms();
        match model {
            Model::None => Box::new(self.affinities(knowledge)),
            Model::Frames => Box::new(FrameParser {
                frames: self.frames(knowledge),
                affinities: self.affinities(knowledge),
                axioms,
                rare: self.settings().rare,
            }),
            _ => Box::new(PerceptronParser {
                model: self.perceptron(knowledge),
                frames: self.frames(knowledge),
                axioms,
            }),
        }
    }

    fn frames(&self, knowledge: Knowledge) -> &Frames {
        self.frames.get_or_build(knowledge, || Frames::count(self.gold().known_to(knowledge)))
    }

    fn affinities(&self, knowledge: Knowledge) -> &Affinities {
        self.affinities
            .get_or_build(knowledge, || Affinities::count(self.gold().known_to(knowledge)))
    }

    fn perceptron(&self, knowledge: Knowledge) -> &Perceptron {
        self.perceptrons.get_or_build(knowledge, || {
            let (axioms, passes) = (self.axioms(), self.settings().passes);
            let inputs = (self.gold().fingerprint(), axioms, passes, perceptron::REVISION);
            self.resources.cached("dependency", knowledge, inputs, || {
                let gold = self.gold().known_to(knowledge).collect_vec();
                Perceptron::train(&gold, self.frames(knowledge), axioms, passes.into())
            })
        })
    }
}
