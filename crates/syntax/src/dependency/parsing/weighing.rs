//! The trees that weighed rules prefer to the model's first choice.

use itertools::Itertools;
use rulebench_corpus::Dependency;
use rulebench_engine::weighing::{Alternative, Challenge, JudgedChallenge};
use rulebench_rules::RuleId;

use super::parser::{Parser, Searches, Task};
use super::selection::{Act, Selection};
use super::stretch::Stretch;
use super::tree::Tree;
use crate::dependency::rules::decision::{Decision, Verb};

/// The best tree that meets a weighed rule's decision.
#[derive(Debug)]
pub struct Rival {
    pub rule: RuleId,
    /// The decision, as a selection would make it.
    pub demand: Decision,
    pub tree: Tree,
}

/// All that comes before the weights in one stretch.
#[derive(Debug)]
pub struct Weighed {
    /// The model's choice if no rule were weighed.
    pub first: Tree,
    /// Each spans the word that its decision is about.
    pub alternatives: Vec<Alternative<Rival>>,
}

impl Weighed {
    pub fn judge(
        &self,
        stretch: Stretch<'_>,
        gold: &[Dependency],
    ) -> impl Iterator<Item = JudgedChallenge> {
        let right = move |tree: &Tree| {
            stretch
                .words()
                .filter(|&word| tree.attachment(word) == stretch.attachment(gold, word))
                .count() as i64
        };
        self.alternatives.iter().map(move |Alternative { answer, challenge, .. }| JudgedChallenge {
            challenge: challenge.clone(),
            gain: right(&answer.tree) - right(&self.first),
        })
    }
}

impl Parser {
    /// The model chose `first` under the `selection`; weighed rules have made `corrections` to it.
    pub fn weigh(
        &self,
        task: Task<'_>,
        selection: &Selection,
        corrections: &[Act],
        first: Tree,
        searches: &mut Searches,
    ) -> Weighed {
        let acts = selection.acts.iter().chain(corrections);
        let favoured = acts.filter(|act| act.weighed && act.shadowed_by.is_none()).collect_vec();
        let meets =
            |tree: &Tree, act: &Act| act.decision.agrees_with(tree.attachment(act.decision.word));
        let mut rivals: Vec<Rival> = Vec::new();
        for act in favoured.iter().filter(|act| !meets(&first, act)) {
            let (mut obeying, demand) = (selection.clone(), as_selection(&act.decision));
            obeying.add(act.rule, demand.clone());
            let (_, tree) = self.best_tree(task, &obeying, searches);
            if meets(&tree, act) && rivals.iter().all(|rival| rival.tree != tree) {
                rivals.push(Rival { rule: act.rule, demand, tree });
            }
        }
        if rivals.is_empty() {
            return Weighed { first, alternatives: Vec::new() };
        }
        let trees = [&first].into_iter().chain(rivals.iter().map(|it| &it.tree)).collect_vec();
        let scores = self.treebank.ranker(self.model, task.knowledge).scores(task.stretch, &trees);
        let alternative = |(rival, score): (Rival, &f32)| {
            let decisions =
                favoured.iter().map(|act| (act.rule, meets(&first, act), meets(&rival.tree, act)));
            let challenge = Challenge::new(scores[0] - score, decisions);
            Alternative { span: task.stretch.span(rival.demand.word), answer: rival, challenge }
        };
        let alternatives = rivals.into_iter().zip(&scores[1..]).map(alternative).collect();
        Weighed { first, alternatives }
    }
}

/// A correction asks the model for the arc that it would have made.
fn as_selection(decision: &Decision) -> Decision {
    let verb = if decision.verb.selects() { decision.verb } else { Verb::Attach };
    Decision { verb, ..decision.clone() }
}
