//! All that is learned from the gold trees, built when first needed and then shared.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rulebench_corpus::{Knowledge, PerKnowledge, Tag};
use rulebench_engine::stats::commonest_first;
use rulebench_engine::{Gold, Layer, Model, Resources};
use rulebench_text::Symbol;

use super::collocations::Collocations;
use super::frames::{Affinities, FrameParser, Frames};
use super::perceptron::{Perceptron, PerceptronParser};
use super::ranker::Ranker;
use crate::dependency::Settings;
use crate::dependency::parsing::axioms::Axioms;
use crate::dependency::rules::root_relations::RootRelations;

#[derive(Debug)]
pub struct Treebank {
    pub resources: Arc<Resources>,
    settings: Settings,
    frames: PerKnowledge<Frames>,
    affinities: PerKnowledge<Affinities>,
    perceptrons: PerKnowledge<Perceptron>,
    collocations: OnceLock<Collocations>,
    relations: OnceLock<Vec<Symbol>>,
    root_relations: OnceLock<RootRelations>,
    tags: OnceLock<Vec<Tag>>,
}

impl Treebank {
    pub fn new(resources: Arc<Resources>, settings: Settings) -> Self {
        Self {
            resources,
            settings,
            frames: PerKnowledge::default(),
            affinities: PerKnowledge::default(),
            perceptrons: PerKnowledge::default(),
            collocations: OnceLock::new(),
            relations: OnceLock::new(),
            root_relations: OnceLock::new(),
            tags: OnceLock::new(),
        }
    }

    pub fn gold(&self) -> &Gold {
        self.resources.gold(Layer::Arcs)
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn axioms(&self) -> Axioms {
        Axioms::without(&self.settings().relaxed)
    }

    /// The gold's relations, most frequent first.
    pub fn relations(&self) -> &[Symbol] {
        self.relations.get_or_init(|| {
            let arcs =
                self.gold().known_to(Knowledge::Whole).flat_map(|sentence| &sentence.dependencies);
            let counts = arcs.map(|arc| arc.relation).counts();
            commonest_first(counts).map(|(name, _)| name).collect()
        })
    }

    pub fn root_relations(&self) -> &RootRelations {
        self.root_relations
            .get_or_init(|| RootRelations::of(self.gold().known_to(Knowledge::Whole)))
    }

    /// The rule base's tags, and any that only the treebank has.
    pub fn tags(&self) -> &[Tag] {
        self.tags.get_or_init(|| {
            let own = self.gold().known_to(Knowledge::Whole).flat_map(|sentence| &sentence.tags);
            self.resources.tags().iter().chain(own).copied().unique().collect()
        })
    }

    pub fn collocations(&self) -> &Collocations {
        self.collocations
            .get_or_init(|| Collocations::count(self.gold().known_to(Knowledge::Whole)))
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
            let inputs = (self.gold().fingerprint(), axioms, passes);
            self.resources.cached("dependency", knowledge, inputs, || {
                let gold = self.gold().known_to(knowledge).collect_vec();
                Perceptron::train(&gold, self.frames(knowledge), axioms, passes.into())
            })
        })
    }
}
