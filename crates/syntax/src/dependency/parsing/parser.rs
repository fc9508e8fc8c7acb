//! The rules and a model together: the one engine behind scores, traces and `apply`.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::Knowledge;
use rulebench_engine::Model;
use rulebench_engine::weighing::{Fitting, Weighing, Weights};
use rulebench_rules::{Diagnostic, RuleFile, RuleId};

use super::selection::{Act, Selection, correct};
use super::stretch::Stretch;
use super::tree::Tree;
use super::weighing::{Rival, Weighed};
use crate::dependency::STAGE;
use crate::dependency::model::treebank::Treebank;
use crate::dependency::rules::context::Situation;
use crate::dependency::rules::decision::{Decision, Demands};
use crate::dependency::rules::rule::DependencyRule;
use crate::dependency::rules::syntax;

/// After this many searches that each broke some new rule, the next one is given all the rules.
const PATIENCE: usize = 3;

pub struct Parser {
    pub treebank: Arc<Treebank>,
    pub file: Arc<RuleFile>,
    pub model: Model,
    pub selections: Vec<DependencyRule>,
    pub corrections: Vec<DependencyRule>,
    pub diagnostics: Vec<Diagnostic>,
    pub fitting: Fitting,
}

/// The model's best tree under some of the rules' decisions.
#[derive(Debug)]
pub struct Search {
    pub demands: Vec<Decision>,
    pub tree: Tree,
}

pub type Searches = Vec<Arc<Search>>;

/// All that happened in one stretch.
#[derive(Debug)]
pub struct Parse {
    pub acts: Vec<Act>,
    pub searches: Searches,
    /// `None` unless some rule is weighed.
    pub weighed: Option<Weighed>,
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
    /// The weights to use in place of the fitted ones.
    pub weights: Option<&'a Weights>,
}

impl<'a> Task<'a> {
    pub fn new(stretch: Stretch<'a>, knowledge: Knowledge) -> Self {
        Self { stretch, knowledge, without: None, searches: &[], weights: None }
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
    /// The weights have made this tree of the model's choice.
    Weighed(&'a Weighed, &'a Tree),
}

impl Parser {
    pub fn new(treebank: Arc<Treebank>, file: Arc<RuleFile>, model: Model) -> Self {
        let model = model.among(crate::dependency::MODELS, treebank.settings().model);
        let (rules, diagnostics) = syntax::compile(&file, &treebank);
        Self { diagnostics, ..Self::of_rules(treebank, file, model, rules) }
    }

    /// This parser with `rule` switched off.
    pub fn without_rule(&self, rule: RuleId) -> Self {
        let rules = self.rules().filter(|it| it.id != rule).cloned().collect();
        Self::of_rules(Arc::clone(&self.treebank), Arc::clone(&self.file), self.model, rules)
    }

    fn of_rules(
        treebank: Arc<Treebank>,
        file: Arc<RuleFile>,
        model: Model,
        rules: Vec<DependencyRule>,
    ) -> Self {
        let (selections, corrections): (Vec<_>, Vec<_>) =
            rules.into_iter().partition(|rule| rule.verb.selects());
        let inputs = selections.iter().chain(corrections.iter().filter(|rule| rule.weighed));
        let inputs = inputs.map(|rule| rule.id);
        let fitting =
            Fitting::new(&treebank.resources, STAGE, model, treebank.settings(), &file, inputs);
        Self { treebank, file, model, selections, corrections, diagnostics: Vec::new(), fitting }
    }

    pub fn weights(&self, knowledge: Knowledge) -> &Weights {
        <dyn Weighing>::weights(self, knowledge)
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
        let (mut selection, mut searches) = (self.select(task, watch), Searches::new());
        let (last, mut tree) = self.best_tree(task, &selection, &mut searches);
        watch(Event::Ranked(&last.demands, &tree));
        let (mut weighed, mut acts) = (None, Vec::new());
        if self.fitting.is_needed() {
            let rules = self.corrections.iter().filter(|rule| rule.weighed);
            self.correct(rules, task, &mut tree, &mut acts, watch);
            let found = weighed.insert(self.weigh(task, &selection, &acts, tree, &mut searches));
            let weights = task.weights.unwrap_or_else(|| self.weights(task.knowledge));
            let mut obeying = selection.clone();
            for place in weights.choose(&found.alternatives) {
                let Rival { rule, demand, .. } = &found.alternatives[place].answer;
                obeying.add(*rule, demand.clone());
            }
            (_, tree) = self.best_tree(task, &obeying, &mut searches);
            watch(Event::Weighed(found, &tree));
        }
        let rules = self.corrections.iter().filter(|rule| !rule.weighed);
        self.correct(rules, task, &mut tree, &mut acts, watch);
        selection.acts.append(&mut acts);
        Parse { acts: selection.acts, searches, weighed, tree }
    }

    fn correct<'a>(
        &self,
        rules: impl Iterator<Item = &'a DependencyRule>,
        task: Task<'_>,
        tree: &mut Tree,
        acts: &mut Vec<Act>,
        watch: &mut impl FnMut(Event<'_>),
    ) {
        for rule @ &DependencyRule { id, weighed, .. } in rules {
            let start = acts.len();
            for decision in self.matches(rule, task, tree, watch) {
                if !weighed {
                    correct(tree, &decision);
                }
                acts.push(Act { rule: id, decision, shadowed_by: None, removed: 0, weighed });
            }
            watch(Event::Acted(&acts[start..], tree));
        }
    }

    pub fn select(&self, task: Task<'_>, watch: &mut impl FnMut(Event<'_>)) -> Selection {
        let mut selection = Selection::new(task.stretch.len());
        for rule in &self.selections {
            let start = selection.acts.len();
            for decision in self.matches(rule, task, &selection.tree, watch) {
                selection.record(rule.id, decision, rule.weighed);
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

    /// The model's best tree with the `selection` imposed, and the search that found it.
    ///
    /// Searches until a tree obeys the selection, each time under just the decisions that earlier
    /// trees broke. Most decisions agree with the model anyway, so after an edit, or with one rule
    /// left out, the same searches come up again and are already done.
    pub fn best_tree(
        &self,
        task: Task<'_>,
        selection: &Selection,
        searches: &mut Searches,
    ) -> (Arc<Search>, Tree) {
        let (mut demands, mut tries) = (Vec::new(), 0);
        loop {
            let search = self.search_under(task, &demands, searches);
            let is_broken =
                |decision: &&Decision| decision.rules_out(search.tree.attachment(decision.word));
            let broken =
                selection.decisions().filter(is_broken).filter(|it| !demands.contains(*it));
            let broken = broken.cloned().collect_vec();
            tries += 1;
            match tries {
                _ if broken.is_empty() => {
                    let mut tree = search.tree.clone();
                    selection.impose(&mut tree);
                    return (search, tree);
                }
                ..PATIENCE => demands.extend(broken),
                _ => demands = selection.decisions().cloned().collect(),
            }
        }
    }

    /// Adds the search to those `made` for this parse, unless it is among them.
    fn search_under(
        &self,
        task: Task<'_>,
        demands: &[Decision],
        made: &mut Searches,
    ) -> Arc<Search> {
        let among = |searches: &[Arc<Search>]| {
            searches.iter().find(|search| search.demands == demands).cloned()
        };
        if let Some(search) = among(made) {
            return search;
        }
        let search = among(task.searches).unwrap_or_else(|| {
            let ranker = self.treebank.ranker(self.model, task.knowledge);
            let tree = ranker.best_tree(task.stretch, &Demands::new(task.stretch.len(), demands));
            Arc::new(Search { demands: demands.to_vec(), tree })
        });
        made.push(Arc::clone(&search));
        search
    }
}
