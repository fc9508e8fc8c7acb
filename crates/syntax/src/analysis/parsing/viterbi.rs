//! The coarse pass of a context-free grammar: the best score of a tree through each phrase.
//!
//! It holds numbers and no trees, so it needs no truncation. No rule's score may be above 0.

use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashSet;

use super::chart::{Triangle, narrowest_first};
use super::input::Input;
use super::skeleton::Skeleton;
use crate::analysis::rules::grammar::RuleIndex;
use crate::analysis::rules::trie::Trie;

const NEVER: f32 = f32::NEG_INFINITY;

/// The best score of something, and of the rest of a tree around it.
#[derive(Clone, Copy)]
struct Best {
    inside: f32,
    outside: f32,
}

const UNBUILT: Best = Best { inside: NEVER, outside: NEVER };

impl Best {
    fn total(self) -> f32 {
        self.inside + self.outside
    }
}

/// Whether `score` was an improvement.
#[inline]
fn raise(best: &mut f32, score: f32) -> bool {
    let improves = score > *best;
    if improves {
        *best = score;
    }
    improves
}

#[derive(Clone, Default)]
struct Cell {
    categories: Vec<Best>,
    classes: Vec<Best>,
    /// The trie's states that the span leads to.
    states: Vec<(usize, Best)>,
}

pub struct Viterbi<'a> {
    trie: &'a Trie,
    scores: &'a [f32],
    without: Option<RuleIndex>,
    count: usize,
    cells: Triangle<Cell>,
    /// A score for each state, for the span at hand; [`NEVER`] between spans.
    by_state: Vec<f32>,
}

impl<'a> Viterbi<'a> {
    pub fn new(
        trie: &'a Trie,
        scores: &'a [f32],
        without: Option<RuleIndex>,
        input: &Input<'_>,
    ) -> Self {
        let count = input.len();
        let (cells, by_state) =
            (Triangle::new(count, Cell::default()), vec![NEVER; trie.states.len()]);
        let mut this = Self { trie, scores, without, count, cells, by_state };
        for span in narrowest_first(count) {
            this.cells[span] = this.build(span, input);
        }
        this
    }

    /// Every category that the rules can build anywhere.
    pub fn categories(&self) -> impl Iterator<Item = Symbol> {
        let is_built = |&number: &usize| {
            narrowest_first(self.count)
                .any(|span| self.cells[span].categories[number].inside > NEVER)
        };
        (1..self.trie.categories.len()).filter(is_built).map(|number| self.trie.categories[number])
    }

    /// The phrases and rules of the trees within `margin` of the best, if there is a tree.
    pub fn skeleton(mut self, margin: f32, start: &[Symbol]) -> Option<Skeleton> {
        let categories = &self.trie.categories;
        let mut best = NEVER;
        for (label, root) in
            categories.iter().zip(&mut self.cells[Span::new(0, self.count)].categories)
        {
            if start.is_empty() || start.contains(label) {
                root.outside = 0.0;
                best = best.max(root.inside);
            }
        }
        let is_close = |each: &Best| each.total() > NEVER && each.total() >= best - margin;
        let mut rules = FxHashSet::default();
        let mut labels = Triangle::new(self.count, Vec::new());
        for span in narrowest_first(self.count).rev() {
            let Cell { categories: phrases, classes, states } = &self.cells[span];
            if phrases
                .iter()
                .chain(classes)
                .chain(states.iter().map(|(_, each)| each))
                .any(is_close)
            {
                self.surround(span);
                let Cell { categories: phrases, states, .. } = &self.cells[span];
                let close = categories.iter().zip(phrases).filter(|(_, each)| is_close(each));
                labels[span] = close.map(|(&label, _)| label).collect();
                for &(state, Best { inside, .. }) in states {
                    let is_used = |&&(rule, mother): &&(RuleIndex, usize)| {
                        is_close(&Best {
                            inside: inside + self.scores[rule as usize],
                            ..phrases[mother]
                        })
                    };
                    rules.extend(
                        self.trie.states[state]
                            .endings
                            .iter()
                            .filter(is_used)
                            .map(|&(rule, _)| rule),
                    );
                }
            }
        }
        (best > NEVER).then(|| Skeleton::new(labels, rules, self.count))
    }

    /// The mother and score of each rule that can end in `state`.
    fn endings(&self, state: usize) -> impl Iterator<Item = (usize, f32)> + use<'a> {
        let Self { trie, scores, without, .. } = *self;
        let running =
            trie.states[state].endings.iter().filter(move |(rule, _)| Some(*rule) != without);
        running.map(move |&(rule, mother)| (mother, scores[rule as usize]))
    }

    fn build(&mut self, span: Span, input: &Input<'_>) -> Cell {
        let trie = self.trie;
        let mut reached = Vec::new();
        for (left, right) in span.halves() {
            let classes = &self.cells[right].classes;
            for &(state, Best { inside, .. }) in &self.cells[left].states {
                for next in &trie.states[state].transitions {
                    let (best, score) =
                        (&mut self.by_state[next.to], inside + classes[next.class].inside);
                    if score > *best && std::mem::replace(best, score) == NEVER {
                        reached.push(next.to);
                    }
                }
            }
        }
        let words = input.readings_at(span.start as usize).iter().filter(|_| span.len() == 1);
        let mut agenda: Vec<(usize, f32)> =
            words.map(|reading| (trie.number(reading.leaf.label.name), reading.odds)).collect();
        let mothers = |state, inside: f32| {
            self.endings(state).map(move |(mother, score)| (mother, inside + score))
        };
        let mut categories = vec![UNBUILT; trie.categories.len()];
        let mut classes = vec![UNBUILT; trie.openings.len()];
        let mut branching = vec![NEVER; trie.categories.len()];
        for (mother, score) in
            reached.iter().flat_map(|&state| mothers(state, self.by_state[state]))
        {
            raise(&mut branching[mother], score);
        }
        agenda.extend(branching.into_iter().enumerate());
        while let Some((category, score)) = agenda.pop() {
            if raise(&mut categories[category].inside, score) {
                for &class in &trie.classes_of[category] {
                    if raise(&mut classes[class].inside, score) {
                        agenda.extend(
                            trie.openings[class].iter().flat_map(|&state| mothers(state, score)),
                        );
                    }
                }
            }
        }
        for (class, states) in
            classes.iter().zip(&trie.openings).filter(|(class, _)| class.inside > NEVER)
        {
            reached.extend(states.iter().filter(|&&state| self.by_state[state] == NEVER));
            states
                .iter()
                .for_each(|&state| self.by_state[state] = self.by_state[state].max(class.inside));
        }
        let take = |state: usize| {
            (state, Best { inside: std::mem::replace(&mut self.by_state[state], NEVER), ..UNBUILT })
        };
        Cell { categories, classes, states: reached.into_iter().map(take).collect() }
    }

    /// Completes the outside scores in `span`, and passes them on to its halves.
    fn surround(&mut self, span: Span) {
        let (trie, mut cell) = (self.trie, std::mem::take(&mut self.cells[span]));
        cell.states.iter().for_each(|&(state, best)| self.by_state[state] = best.outside);
        // Single daughters lead round from states to classes, categories and states again.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(state, _) in &cell.states {
                for (mother, score) in self.endings(state) {
                    has_changed |=
                        raise(&mut self.by_state[state], cell.categories[mother].outside + score);
                }
            }
            for (class, states) in cell.classes.iter_mut().zip(&trie.openings) {
                class.outside =
                    states.iter().map(|&state| self.by_state[state]).fold(class.outside, f32::max);
            }
            for (category, classes) in cell.categories.iter_mut().zip(&trie.classes_of) {
                for &class in classes {
                    has_changed |= raise(&mut category.outside, cell.classes[class].outside);
                }
            }
        }
        for (left, right) in span.halves() {
            let mut classes = std::mem::take(&mut self.cells[right].classes);
            for (state, best) in &mut self.cells[left].states {
                for next in &trie.states[*state].transitions {
                    let (class, outside) = (&mut classes[next.class], self.by_state[next.to]);
                    raise(&mut best.outside, outside + class.inside);
                    raise(&mut class.outside, outside + best.inside);
                }
            }
            self.cells[right].classes = classes;
        }
        cell.states.iter().for_each(|&(state, _)| self.by_state[state] = NEVER);
        self.cells[span] = cell;
    }
}
