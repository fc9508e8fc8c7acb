//! A grammar with its models, and the stage contract for it.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::appraiser::Appraiser;
use super::beam::Keep;
use super::compiler::{Inventory, compile};
use super::constraint::Demand;
use super::frames::CASES;
use super::grammar::{Grammar, RuleIndex};
use super::input::{Input, Tagged};
use super::parse::Parse;
use super::parser::Parser;
use super::ranked::{Planter, Purpose, Ranked};
use super::scene::OWN_ATTRIBUTES;
use super::{Analysis, clues, judge, measures, pictures, proposals, reestimation, syntax};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases, Tree};
use crate::rules::{Clue, Diagnostic, RuleFile, RuleId};
use crate::stages::contract::attributes;
use crate::stages::picture::Picture;
use crate::stages::{
    Candidate, Engine, Excerpt, Firing, Measure, Mistake, Model, Outcome, Overlap, Passage,
    Pipeline, Program, Resources, RuleBook, StageKind, Syllabus, Trace, Vocabulary,
};
use crate::storage::fingerprint;
use crate::text::{Span, Symbol};

pub struct Analyser {
    pub(super) stage: Arc<Analysis>,
    pub file: Arc<RuleFile>,
    pub inventory: Inventory,
    pub grammar: Grammar,
    diagnostics: Vec<Diagnostic>,
    model: Model,
    scores: Vec<f32>,
    /// Without a treebank: the stages that tag raw text, and the probabilities estimated from it.
    pub tagger: Option<Pipeline>,
    estimates: OnceLock<Vec<(RuleId, f64)>>,
}

impl Analyser {
    pub(super) fn new(
        stage: Arc<Analysis>,
        book: &RuleBook,
        model: Model,
        engine: &Engine,
    ) -> Self {
        let model = model.among(super::MODELS, stage.resources.settings.analysis.model);
        let file = Arc::clone(book.file(StageKind::Analysis));
        let inventory = Inventory::gather(&file, &stage.resources, stage.labels());
        let (grammar, diagnostics) = compile(&file, &inventory);
        let needs_tagger = stage.treebank().is_empty() && !stage.resources.raw.is_empty();
        let tagger =
            needs_tagger.then(|| engine.pipeline(StageKind::Tagging.route(), book, Model::Default));
        let (scores, estimates) = (grammar.written_scores(), OnceLock::new());
        Self { stage, file, inventory, grammar, diagnostics, model, scores, tagger, estimates }
    }

    /// One with models of its own, for work that the stage contract has no place for.
    pub fn standalone(engine: &Engine, book: &RuleBook, model: Model) -> Self {
        Self::new(Arc::new(Analysis::new(Arc::clone(engine.resources()))), book, model, engine)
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
        let settings = &self.resources().settings.analysis;
        let is_scored = self.is_scored() && !self.grammar.rules.is_empty();
        let model = is_scored.then(|| self.stage.model(tagged.knowledge)).flatten();
        let bracketing = is_scored.then(|| self.stage.bracketing(tagged.knowledge)).flatten();
        let semantic_weight =
            if self.model == Model::Syntactic { 0.0 } else { settings.semantic_weight };
        tagged.pieces().into_iter().map(move |piece| {
            let input = Input::new(self.resources(), tagged, piece);
            let appraiser = model.map(|model| Appraiser::new(model, &input, semantic_weight));
            Parser::new(input, &self.grammar, scores, appraiser, bracketing)
        })
    }

    /// The best tree, with its features.
    pub fn analyse(&self, tagged: Tagged<'_>) -> Tree {
        let mut planter = Planter::new(&self.grammar);
        for mut parser in self.parsers(tagged) {
            let chart = parser.parse(Keep::Best, None);
            planter.add(&Parse::best(&chart), parser.input.piece, Some(&chart));
        }
        planter.finish()
    }

    /// The best tree, without features, from parsers that can be used again.
    pub fn reanalyse(&self, parsers: &mut [Parser<'_>], without: Option<RuleIndex>) -> Tree {
        let mut planter = Planter::new(&self.grammar);
        for parser in parsers {
            planter.add(&Parse::best(&parser.parse(Keep::Best, without)), parser.input.piece, None);
        }
        planter.finish()
    }

    /// As many of the best trees as the settings ask for.
    pub fn rank(&self, tagged: Tagged<'_>, purpose: Purpose) -> Ranked {
        Ranked::new(self, tagged, self.resources().settings.analysis.n_best, purpose)
    }
}

impl Program for Analyser {
    fn kind(&self) -> StageKind {
        StageKind::Analysis
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.grammar.rules.iter().map(|rule| rule.id).collect()
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()> {
        if passage.sentence.tree.is_some() || passage.sentence.words.is_empty() {
            return Ok(());
        }
        let tagged = Tagged::of_passage(passage);
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, tagged, None));
        }
        let tree = self.analyse(tagged);
        passage.sentence.tags =
            tree.nodes().filter(|(_, node)| node.is_word()).map(|(_, word)| word.label).collect();
        passage.sentence.tree = Some(tree);
        Ok(())
    }

    fn run(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        let standing = earlier.filter(|earlier| judge::still_holds(self, case, earlier));
        standing.cloned().unwrap_or_else(|| judge::run(self, case))
    }

    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        self.grammar.rule(rule).is_some_and(|rule| rule.may_apply(Tagged::of_case(case).pairs()))
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        judge::gains(self, case, outcome, only)
    }

    fn surroundings(&self) -> u64 {
        let Inventory { tags, word_tags, .. } = &self.inventory;
        let is_plain = self.grammar.is_plain && !self.is_scored();
        let also_phrases = tags.iter().filter(|tag| !word_tags.contains(tag));
        let texts = |symbols: &mut dyn Iterator<Item = &Symbol>| {
            symbols.map(|each| each.as_str()).collect_vec()
        };
        fingerprint(&(
            texts(&mut self.grammar.start.iter()),
            texts(&mut { also_phrases }),
            self.model,
            is_plain,
            is_plain && self.scores.iter().all(|&score| score <= 0.0),
        ))
    }

    fn probabilities(&self, outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
        match outcomes {
            [] => self.estimates.get_or_init(|| reestimation::from_sample(self)).clone(),
            _ => judge::probabilities(&self.grammar, outcomes),
        }
    }

    /// Phrases over the same words nest; they do not compete.
    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        Overlap::at_one_span(earlier, later).filter(|&overlap| overlap == Overlap::Repeats)
    }

    fn specificity(&self, rule: RuleId) -> usize {
        let Some(rule) = self.grammar.rule(rule) else { return 0 };
        let required = rule.slots.iter().filter(|slot| !slot.optional);
        let daughters = required.map(|slot| {
            let tests = slot
                .choices
                .iter()
                .map(|choice| choice.test.as_ref().map_or(0, |test| test.specificity()));
            1 + tests.min().unwrap_or(0)
        });
        let constraints = rule.constraints.iter().map(|constraint| match &constraint.demand {
            Demand::Test(test) => test.specificity(),
            Demand::Equation(..) | Demand::Branch { .. } => 1,
        });
        daughters.chain(constraints).sum()
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        measures::measures(self, cases, control)
    }

    fn excerpt_firing(&self, case: Case<'_>, _outcome: &Outcome, firing: &Firing) -> Excerpt {
        judge::excerpt(case, firing.span, firing.decision)
    }

    fn excerpt_mistake(&self, case: Case<'_>, _outcome: &Outcome, mistake: &Mistake) -> Excerpt {
        judge::excerpt(case, mistake.span, mistake.got)
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        pictures::comparison(self, case, focus)
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        pictures::trace(self, Tagged::of_case(case), Some(case.gold))
    }

    fn clues(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>> {
        clues::clues(self, rule, case, outcome)
    }

    fn propose(
        &self,
        cases: &Cases,
        syllabus: &Syllabus,
        control: &Control,
        offer: &mut dyn FnMut(Candidate),
    ) {
        proposals::propose(self, cases, syllabus, control).into_iter().for_each(offer);
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        pictures::frame(self.resources(), word).into_iter().collect()
    }

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary {
            keywords: &[syntax::WEIGHT],
            tags: self.inventory.categories().unique().collect(),
            attributes: attributes(&[OWN_ATTRIBUTES, &CASES].concat(), &self.inventory.features),
            snippets: syntax::SNIPPETS,
        }
    }
}
