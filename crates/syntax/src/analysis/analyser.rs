//! A grammar with its models.

use std::sync::{Arc, OnceLock};

use rulebench_corpus::Tree;
use rulebench_engine::{Layer, Model, Passage, Pipeline, PipelineTo, Resources, RuleBook};
use rulebench_rules::{Diagnostic, RuleFile, RuleId};

use super::model::step_scorer::StepScorer;
use super::parsing::beam::Keep;
use super::parsing::input::{Input, Tagged};
use super::parsing::parse::Parse;
use super::parsing::parser::Parser;
use super::parsing::ranked::{Purpose, Ranked, TreeBuilder};
use super::rules::compiler::{Inventory, compile};
use super::rules::grammar::{Grammar, RuleIndex};
use super::{Analysis, STAGE};

pub struct Analyser {
    pub stage: Arc<Analysis>,
    pub file: Arc<RuleFile>,
    pub inventory: Inventory,
    pub grammar: Grammar,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) model: Model,
    pub(super) scores: Vec<f32>,
    /// Without a treebank: the stages that tag raw text, and the probabilities estimated from it.
    pub tagger: Option<Pipeline>,
    pub(super) estimates: OnceLock<Vec<(RuleId, f64)>>,
}

impl Analyser {
    pub fn new(
        stage: Arc<Analysis>,
        book: &RuleBook,
        model: Model,
        pipeline_to: PipelineTo<'_>,
    ) -> Self {
        let model = model.among(super::MODELS, stage.settings.model);
        let file = Arc::clone(book.file(STAGE));
        let inventory = Inventory::gather(&file, &stage.resources, stage.labels());
        let (grammar, diagnostics) = compile(&file, &inventory);
        let needs_tagger = stage.treebank().is_empty() && !stage.resources.raw.is_empty();
        let tagger = needs_tagger.then(|| pipeline_to(Layer::Tags));
        let (scores, estimates) = (grammar.written_scores(), OnceLock::new());
        Self { stage, file, inventory, grammar, diagnostics, model, scores, tagger, estimates }
    }

    /// Up to `most` trees of tagged text, with their features and scores, the best first.
    pub fn best_trees(&self, passage: &Passage, most: usize) -> Vec<(Tree, f32)> {
        Ranked::new(self, Tagged::of_passage(passage), most, Purpose::Showing).trees
    }

    pub fn resources(&self) -> &Resources {
        &self.stage.resources
    }

    /// Whether the treebank's figures rank the trees.
    pub fn is_scored(&self) -> bool {
        self.model != Model::None && !self.stage.treebank().is_empty()
    }

    /// A parser for each piece of the sentence.
    pub fn parsers<'a>(&'a self, tagged: Tagged<'a>) -> impl Iterator<Item = Parser<'a>> {
        self.parsers_with(tagged, &self.scores)
    }

    /// The same, with `scores` in place of the rules' weights.
    pub fn parsers_with<'a>(
        &'a self,
        tagged: Tagged<'a>,
        scores: &'a [f32],
    ) -> impl Iterator<Item = Parser<'a>> {
        let settings = &self.stage.settings;
        let is_scored = self.is_scored() && !self.grammar.rules.is_empty();
        let model = is_scored.then(|| self.stage.model(tagged.knowledge)).flatten();
        let bracketing = is_scored.then(|| self.stage.bracketing(tagged.knowledge)).flatten();
        let semantic_weight =
            if self.model == Model::Syntactic { 0.0 } else { settings.semantic_weight };
        tagged.pieces().into_iter().map(move |piece| {
            let input = Input::new(&self.stage, tagged, piece);
            let step_scorer = model.map(|model| StepScorer::new(model, &input, semantic_weight));
            Parser::new(input, &self.grammar, scores, step_scorer, bracketing)
        })
    }

    /// The best tree, with its features.
    pub fn analyse(&self, tagged: Tagged<'_>) -> Tree {
        let mut builder = TreeBuilder::new(&self.grammar);
        for mut parser in self.parsers(tagged) {
            let chart = parser.parse(Keep::Best, None);
            builder.add(&Parse::best(&chart), parser.input.piece, Some(&chart));
        }
        builder.finish()
    }

    /// The best tree, without features, from parsers that can be used again.
    pub fn reanalyse(&self, parsers: &mut [Parser<'_>], without: Option<RuleIndex>) -> Tree {
        let mut builder = TreeBuilder::new(&self.grammar);
        for parser in parsers {
            builder.add(&Parse::best(&parser.parse(Keep::Best, without)), parser.input.piece, None);
        }
        builder.finish()
    }

    /// As many of the best trees as the settings ask for.
    pub fn rank(&self, tagged: Tagged<'_>, purpose: Purpose) -> Ranked {
        Ranked::new(self, tagged, self.stage.settings.n_best, purpose)
    }
}
