//! The rules and a model together: the one engine behind scores, traces and `apply`.

use std::sync::Arc;

use itertools::Itertools;

use super::cascade::{Act, Selection, correct};
use super::decision::{Decision, Demands};
use super::rule::DependencyRule;
use super::scene::Situation;
use super::stretch::Stretch;
use super::syntax;
use super::tree::Tree;
use super::treebank::Treebank;
use crate::corpus::Knowledge;
use crate::rules::{Diagnostic, RuleFile, RuleId};
use crate::stages::Model;

/// After this many searches that each broke some new rule, the next one is given all the rules.
const PATIENCE: usize = 3;

pub struct Parser {
    pub treebank: Arc<Treebank>,
    pub file: Arc<RuleFile>,
    pub model: Model,
    pub selections: Vec<DependencyRule>,
    pub corrections: Vec<DependencyRule>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The model's best tree under some of the rules' decisions.
#[derive(Debug)]
pub struct Search {
    pub demands: Vec<Decision>,
    pub tree: Tree,
}

/// All that happened in one stretch.
#[derive(Debug)]
pub struct Parse {
    pub acts: Vec<Act>,
    pub searches: Vec<Arc<Search>>,
    pub tree: Tree,
}

/// One stretch to be parsed.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub stretch: Stretch<'a>,
    pub knowledge: Knowledge,
    /// The rule to leave out.
    pub without: Option<RuleId>,
    /// Searches of the same stretch with the same model, which need not be made again.
    pub searches: &'a [Arc<Search>],
}

impl<'a> Task<'a> {
    pub fn new(stretch: Stretch<'a>, knowledge: Knowledge) -> Self {
        Self { stretch, knowledge, without: None, searches: &[] }
    }
}

/// A step of the parse, for those who want to see more than its result.
pub enum Event<'a> {
    /// A rule is about to act on this situation.
    Matched(&'a DependencyRule, &'a Situation<'a>, &'a [Decision]),
    /// It has acted, and left this tree.
    Acted(&'a [Act], &'a Tree),
    /// The model has chosen this tree under the demands of its last search.
    Ranked(&'a [Decision], &'a Tree),
}

impl Parser {
    pub fn new(treebank: Arc<Treebank>, file: Arc<RuleFile>, model: Model) -> Self {
        let model = model.among(super::MODELS, treebank.settings().model);
        let (rules, diagnostics) = syntax::compile(&file, &treebank);
        let (selections, corrections) = rules.into_iter().partition(|rule| rule.verb.selects());
        Self { treebank, file, model, selections, corrections, diagnostics }
    }

    pub fn rules(&self) -> impl Iterator<Item = &DependencyRule> {
        self.selections.iter().chain(&self.corrections)
    }

    pub fn rule(&self, id: RuleId) -> Option<&DependencyRule> {
        self.rules().find(|rule| rule.id == id)
    }

    pub fn parse(&self, task: Task<'_>) -> Parse {
        self.parse_watched(task, &mut |_| {})
    }

    pub fn parse_watched(&self, task: Task<'_>, watch: &mut impl FnMut(Event<'_>)) -> Parse {
        let selection = self.select(task, watch);
        let searches = self.search(task, &selection);
        let last = &searches[searches.len() - 1];
        let mut tree = last.tree.clone();
        selection.impose(&mut tree);
        watch(Event::Ranked(&last.demands, &tree));
        let mut acts = selection.acts;
        for rule in &self.corrections {
            let start = acts.len();
            for decision in self.matches(rule, task, &tree, watch) {
                correct(&mut tree, &decision);
                acts.push(Act { rule: rule.id, decision, shadowed_by: None, removed: 0 });
            }
            watch(Event::Acted(&acts[start..], &tree));
        }
        Parse { acts, searches, tree }
    }

    pub fn select(&self, task: Task<'_>, watch: &mut impl FnMut(Event<'_>)) -> Selection {
        let mut selection = Selection::new(task.stretch.len());
        for rule in &self.selections {
            let start = selection.acts.len();
            for decision in self.matches(rule, task, &selection.tree, watch) {
                selection.add(rule.id, decision);
            }
            watch(Event::Acted(&selection.acts[start..], &selection.tree));
        }
        selection
    }

    pub fn situation<'a>(
        &'a self,
        stretch: Stretch<'a>,
        knowledge: Knowledge,
        tree: &'a Tree,
    ) -> Situation<'a> {
        Situation { stretch, tree, lexicon: self.treebank.resources.lexicon(knowledge) }
    }

    fn matches(
        &self,
        rule: &DependencyRule,
        task: Task<'_>,
        tree: &Tree,
        watch: &mut impl FnMut(Event<'_>),
    ) -> Vec<Decision> {
        if task.without == Some(rule.id) {
            return Vec::new();
        }
        let situation = self.situation(task.stretch, task.knowledge, tree);
        let decisions = rule.decisions(&situation);
        watch(Event::Matched(rule, &situation, &decisions));
        decisions
    }

    /// Searches until a tree obeys the selection, each time under just the decisions that earlier
    /// trees broke. Most decisions agree with the model anyway, so after an edit, or with one rule
    /// left out, the same searches come up again and are already done.
    fn search(&self, task: Task<'_>, selection: &Selection) -> Vec<Arc<Search>> {
        let mut searches = Vec::new();
        let mut demands: Vec<Decision> = Vec::new();
        loop {
            let search = self.search_under(task, &demands);
            let is_broken =
                |decision: &&Decision| decision.rules_out(search.tree.attachment(decision.word));
            let broken = selection.decisions().filter(is_broken).filter(|it| !demands.contains(it));
            let broken = broken.cloned().collect_vec();
            searches.push(search);
            match searches.len() {
                _ if broken.is_empty() => return searches,
                ..PATIENCE => demands.extend(broken),
                _ => demands = selection.decisions().cloned().collect(),
            }
        }
    }

    fn search_under(&self, task: Task<'_>, demands: &[Decision]) -> Arc<Search> {
        if let Some(search) = task.searches.iter().find(|search| search.demands == demands) {
            return Arc::clone(search);
        }
        let ranker = self.treebank.ranker(self.model, task.knowledge);
        let tree = ranker.best_tree(task.stretch, &Demands::new(task.stretch.len(), demands));
        Arc::new(Search { demands: demands.to_vec(), tree })
    }
}
