//! A compiled rule, and where it matches.

use std::cell::LazyCell;

use rulebench_corpus::{Tag, Words};
use rulebench_rules::{Attribute, Need, Offsets, Predicate, RuleId};

use super::context::{Role, Situation};
use super::decision::{Decision, Relations, Verb};
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::ROOT;

/// Where a rule looks for governors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Around(Offsets),
    Root,
    Held(Role),
}

impl Place {
    pub const ANYWHERE: Self = Self::Around(Offsets { first: -Offsets::FAR, last: Offsets::FAR });

    /// Whether the place can ever hold one of `nodes`.
    pub fn can_reach(self, nodes: Set) -> bool {
        match self {
            Self::Root => nodes.contains(ROOT),
            Self::Held(Role::Head | Role::Grand) => true,
            _ => !nodes.without(ROOT).is_empty(),
        }
    }

    #[inline]
    pub fn nodes(self, situation: &Situation<'_>, word: usize) -> Set {
        match self {
            Self::Around(Offsets { first, last }) => {
                let at = |offset: i32| word.saturating_add_signed(offset as isize);
                Set::range(at(first)..at(last + 1)) & Set::range(situation.stretch.words())
            }
            Self::Root => Set::of(ROOT),
            Self::Held(role) => situation.as_attached(word).nodes(role),
        }
    }
}

/// A condition split by the words that it reads, so that few pairs have to be tried.
#[derive(Clone, Debug)]
pub struct Tests {
    pub of_word: Predicate,
    pub of_governor: Predicate,
    pub of_pair: Predicate,
}

#[derive(Clone, Debug)]
pub struct DependencyRule {
    pub id: RuleId,
    pub verb: Verb,
    /// The relations that a correction applies to; all if empty.
    pub from: Relations,
    pub places: Vec<Place>,
    pub relations: Relations,
    /// The nodes that can govern by those relations.
    pub governors: Set,
    pub tests: Tests,
    pub guard: Predicate,
    pub weighed: bool,
}

impl DependencyRule {
    /// What the rule decides at each word, all on the tree as it stands.
    pub fn decisions(&self, situation: &Situation<'_>) -> Vec<Decision> {
        let nodes = 0..=situation.stretch.len();
        let fit = |&node: &usize| self.tests.of_governor.holds(&situation.pair(1, node));
        let fit_governors = LazyCell::new(|| nodes.filter(fit).collect::<Set>() & self.governors);
        let decide = |word: usize| {
            let concerned =
                self.from.is_empty() || self.from.contains(&situation.tree.relation(word));
            if !concerned || !self.tests.of_word.holds(&situation.as_attached(word)) {
                return None;
            }
            let reached = self
                .places
                .iter()
                .fold(Set::EMPTY, |all, place| all | place.nodes(situation, word));
            let governors = self.choose(situation, word, reached.without(word) & *fit_governors);
            let decision =
                Decision { verb: self.verb, word, governors, relations: self.relations.clone() };
            let changes =
                self.verb.selects() || !decision.agrees_with(situation.tree.attachment(word));
            (changes && !governors.is_empty()).then_some(decision)
        };
        situation.stretch.words().filter_map(decide).collect()
    }

    /// All of `options` that meet the condition if they are to be forbidden, or else the nearest.
    fn choose(&self, situation: &Situation<'_>, word: usize, options: Set) -> Set {
        let meets = |&node: &usize| self.tests.of_pair.holds(&situation.pair(word, node));
        let passes = |&node: &usize| self.guard.holds(&situation.pair(word, node));
        if self.verb == Verb::Forbid {
            return options.iter().filter(meets).filter(passes).collect();
        }
        // The governor of the sentence keeps its relation, which is what marks it out.
        let root = (options.contains(ROOT) && self.verb != Verb::Relabel).then_some(ROOT);
        let nearest = options.without(ROOT).nearest_first(word).chain(root).find(meets);
        nearest.filter(passes).into_iter().collect()
    }

    fn predicates(&self) -> [&Predicate; 4] {
        [&self.tests.of_word, &self.tests.of_governor, &self.tests.of_pair, &self.guard]
    }

    /// False if a sentence of these `words` and `tags` lacks one that the rule needs.
    pub fn may_match(&self, words: &Words, tags: &[Tag]) -> bool {
        let is_met = |need: Need<'_>| match need.attribute {
            Attribute::Word => words.symbols().iter().any(|word| need.values.contains(word)),
            Attribute::Pos => tags.iter().any(|tag| need.values.contains(tag)),
            _ => true,
        };
        self.predicates().into_iter().flat_map(Predicate::needs).all(is_met)
    }

    pub fn specificity(&self) -> usize {
        let tests: usize = self.predicates().into_iter().map(Predicate::specificity).sum();
        tests
            + 2 * usize::from(!self.from.is_empty())
            + usize::from(self.places != [Place::ANYWHERE])
    }
}
