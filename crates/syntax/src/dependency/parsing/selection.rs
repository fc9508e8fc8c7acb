//! How rules act on one stretch, before the model and after it.

use rulebench_rules::RuleId;
use smallvec::SmallVec;

use super::set::Set;
use super::tree::{Attachment, ROOT, Tree};
use crate::dependency::rules::decision::{Decision, Verb};

/// A rule's decision at one word, and what came of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Act {
    pub rule: RuleId,
    pub decision: Decision,
    /// The earlier rule that had decided otherwise, in which case this one did nothing.
    pub shadowed_by: Option<RuleId>,
    /// How many governors it ruled out that were still possible.
    pub removed: u8,
    /// Whether it only speaks for its decision, and is not carried out.
    pub weighed: bool,
}

/// What the selecting rules have decided so far. The decisions that stand can all be met at once,
/// in that they give no word two governors, and make no cycle and no second root.
#[derive(Clone, Debug)]
pub struct Selection {
    /// The arcs that rules have attached.
    pub tree: Tree,
    pub acts: Vec<Act>,
    /// By word: the places in `acts` of the decisions that stand.
    standing: Vec<SmallVec<[u32; 4]>>,
    /// By word: the governors that are still possible.
    possible: Vec<Set>,
}

impl Selection {
    pub fn new(words: usize) -> Self {
        Self {
            tree: Tree::unattached(words),
            acts: Vec::new(),
            standing: vec![SmallVec::new(); words + 1],
            possible: (0..=words).map(|word| Set::range(0..words + 1).without(word)).collect(),
        }
    }

    pub fn add(&mut self, rule: RuleId, decision: Decision) {
        self.record(rule, decision, false);
    }

    /// Notes what `decision` would do, and lets it stand unless it is `weighed`.
    pub fn record(&mut self, rule: RuleId, decision: Decision, weighed: bool) {
        let (word, before) = (decision.word, self.possible[decision.word]);
        let is_moot =
            self.tree.governor(word).is_some_and(|node| !decision.governors.contains(node));
        let left = match decision.verb {
            Verb::Forbid if is_moot => return,
            Verb::Forbid if decision.relations.is_empty() => before - decision.governors,
            Verb::Forbid => before,
            _ => decision.governors,
        };
        let last_word = || self.standing_at(word).last().map_or(rule, |act| act.rule);
        let shadowed_by = self.objector(&decision).or_else(|| left.is_empty().then(last_word));
        if shadowed_by.is_none() && !weighed {
            self.standing[word].push(self.acts.len() as u32);
            self.possible[word] = left;
            if decision.verb == Verb::Attach {
                let relation = decision.relation().unwrap_or(self.tree.relation(word));
                self.tree.attach(word, Attachment { governor: decision.governor(), relation });
            }
        }
        let removed = if shadowed_by.is_none() { (before - left).len() as u8 } else { 0 };
        self.acts.push(Act { rule, decision, shadowed_by, removed, weighed });
    }

    fn standing_at(&self, word: usize) -> impl Iterator<Item = &Act> {
        self.standing[word].iter().map(|&place| &self.acts[place as usize])
    }

    /// The rule that has decided something that `decision` cannot stand with.
    fn objector(&self, decision: &Decision) -> Option<RuleId> {
        let word = decision.word;
        if let Some(act) = self.standing_at(word).find(|act| act.decision.contradicts(decision)) {
            return Some(act.rule);
        }
        let rival = match (decision.verb, decision.governor()) {
            (Verb::Forbid, _) => None,
            (_, ROOT) => self.tree.dependents(ROOT).without(word).first(),
            (_, governor) => self.tree.dominates(word, governor).then_some(governor),
        };
        self.standing_at(rival?).find(|act| act.decision.verb == Verb::Attach).map(|act| act.rule)
    }

    pub fn decisions(&self) -> impl Iterator<Item = &Decision> {
        let standing = self.acts.iter().filter(|act| act.shadowed_by.is_none() && !act.weighed);
        standing.map(|act| &act.decision)
    }

    /// Writes the attached arcs into the model's `tree`. The model has put in those that it could,
    /// but rules outrank the axioms of projectivity, and may name relations that it lacks.
    pub fn impose(&self, tree: &mut Tree) {
        for word in tree.words() {
            let Some(governor) = self.tree.governor(word) else { continue };
            if tree.governor(word) != Some(governor) {
                let fixed = tree
                    .words()
                    .filter(|&it| tree.governor(it) == self.tree.governor(it))
                    .collect();
                tree.reattach(word, governor, fixed);
            }
        }
        for word in tree.words().filter(|&word| !self.tree.relation(word).is_empty()) {
            tree.relabel(word, self.tree.relation(word));
        }
    }
}

/// Carries out a correction.
pub fn correct(tree: &mut Tree, decision: &Decision) {
    if decision.verb == Verb::Reattach {
        tree.reattach(decision.word, decision.governor(), Set::EMPTY);
    }
    if let Some(relation) = decision.relation() {
        tree.relabel(decision.word, relation);
    }
}
