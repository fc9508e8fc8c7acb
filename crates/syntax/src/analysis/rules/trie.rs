//! A context-free grammar as one automaton, in which rules that begin alike share their states.

use itertools::Itertools;
use rulebench_text::Symbol;
use rustc_hash::FxHashMap;

use super::grammar::{PhraseRule, RuleIndex};

/// The state before any daughter.
const START: usize = 0;

/// Taking a daughter of `class` leads `to` a state. A class is the categories that a slot lists.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub class: usize,
    pub to: usize,
}

#[derive(Clone, Debug, Default)]
pub struct TrieState {
    pub transitions: Vec<Transition>,
    /// The rules that can end here, each with the number of its mother.
    pub endings: Vec<(RuleIndex, usize)>,
}

#[derive(Clone, Debug)]
pub struct Trie {
    pub states: Vec<TrieState>,
    /// By number. The first stands for all that no rule names.
    pub categories: Vec<Symbol>,
    numbers: FxHashMap<Symbol, usize>,
    /// By category: the classes that hold it.
    pub classes_of: Vec<Vec<usize>>,
    /// By class: where a first daughter leads.
    pub openings: Vec<Vec<usize>>,
}

impl Trie {
    /// Reads only the categories of `rules`, so they must have no tests.
    pub fn new(rules: &[PhraseRule]) -> Self {
        let slots = rules.iter().flat_map(|rule| &rule.slots);
        let listed =
            slots.flat_map(|slot| &slot.choices).flat_map(|choice| &choice.categories.listed);
        let mothers = rules.iter().map(|rule| &rule.mother);
        let categories = [&Symbol::EMPTY]
            .into_iter()
            .chain(mothers)
            .chain(listed)
            .copied()
            .unique()
            .collect_vec();
        let numbers: FxHashMap<_, _> = categories.iter().copied().zip(0..).collect();
        let mut states = vec![TrieState::default()];
        let (mut classes, mut targets) = (FxHashMap::default(), FxHashMap::default());
        let mut skippable = Vec::new();
        for (index, rule) in (0..).zip(rules) {
            let mut from = START;
            for slot in &rule.slots {
                let members =
                    categories.iter().positions(|&category| slot.lists(category)).collect_vec();
                let unused = classes.len();
                let class = *classes.entry(members).or_insert(unused);
                from = *targets.entry((from, class, slot.optional, slot.repeats)).or_insert_with(
                    || {
                        let transition = Transition { class, to: states.len() };
                        states[from].transitions.push(transition);
                        states.push(TrieState::default());
                        states[transition.to]
                            .transitions
                            .extend(slot.repeats.then_some(transition));
                        skippable.extend(slot.optional.then_some((from, transition.to)));
                        transition.to
                    },
                );
            }
            states[from].endings.push((index, numbers[&rule.mother]));
        }
        // Later states first, so that a run of optional daughters can be skipped as a whole.
        for &(from, to) in skippable.iter().rev() {
            let TrieState { transitions, endings } = states[to].clone();
            states[from].transitions.extend(transitions.into_iter().filter(|next| next.to != to));
            states[from].endings.extend(endings);
        }
        let mut classes_of = vec![Vec::new(); categories.len()];
        for (members, &class) in &classes {
            members.iter().for_each(|&category| classes_of[category].push(class));
        }
        let mut openings = vec![Vec::new(); classes.len()];
        states[START].transitions.iter().for_each(|first| openings[first.class].push(first.to));
        Self { states, categories, numbers, classes_of, openings }
    }

    pub fn number(&self, category: Symbol) -> usize {
        self.numbers.get(&category).copied().unwrap_or(0)
    }
}
