//! Compiled phrase-structure rules, indexed by the categories of their heads.

use std::sync::OnceLock;

use rulebench_rules::{Predicate, RuleId};
use rulebench_text::{Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::Constraint;
use super::context::{PhraseContext, Referent};
use super::trie::Trie;
use crate::analysis::parsing::input::Input;
use crate::analysis::parsing::phrase::{FeatureStore, GRAIN, Phrase, Side, on_grid};

/// One bit for each category, shared with others: a quick way to rule a match out.
pub fn category_bit(category: Symbol) -> u64 {
    1 << (category.number() % u64::BITS)
}

/// Some categories, or all.
#[derive(Clone, Debug, Default)]
pub struct Categories {
    pub listed: FxHashSet<Symbol>,
    pub any: bool,
    /// Their [`category_bit`]s.
    pub bits: u64,
}

impl Categories {
    pub fn all() -> Self {
        Self { any: true, bits: u64::MAX, ..Self::default() }
    }

    pub fn extend(&mut self, categories: impl IntoIterator<Item = Symbol>) {
        for category in categories {
            self.listed.insert(category);
            self.bits |= category_bit(category);
        }
    }

    #[inline]
    pub fn contains(&self, category: Symbol) -> bool {
        self.bits & category_bit(category) != 0 && (self.any || self.listed.contains(&category))
    }
}

/// Categories that a daughter may have, and the test that it must then pass.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub categories: Categories,
    pub test: Option<Predicate>,
    /// The test can hold only if the head word is one of these.
    pub words: Option<Vec<Symbol>>,
    /// False if only a word can match.
    pub admits_phrases: bool,
}

/// One daughter of a rule.
#[derive(Clone, Debug, Default)]
pub struct Slot {
    pub choices: Vec<Choice>,
    /// The [`category_bit`]s of all choices.
    pub bits: u64,
    pub optional: bool,
    pub repeats: bool,
    pub role: Option<Symbol>,
    /// The role, if it is a case.
    pub case: Option<Symbol>,
    /// Whether constraints look at the daughter, so that the parser must remember it.
    pub is_inspected: bool,
    pub span: Span,
}

impl Slot {
    #[inline]
    pub fn lists(&self, category: Symbol) -> bool {
        self.choices.iter().any(|choice| choice.categories.contains(category))
    }

    #[inline]
    pub fn accepts(&self, phrase: &Phrase, input: &Input<'_>, store: &FeatureStore) -> bool {
        let passes = |test: &Predicate| test.holds(&PhraseContext::of_one(input, store, phrase));
        self.choices.iter().any(|choice| {
            choice.categories.contains(phrase.label.name) && choice.test.as_ref().is_none_or(passes)
        })
    }

    /// False if nothing that has the word at `position` at its edge can match.
    fn may_start_at(&self, input: &Input<'_>, position: usize) -> bool {
        self.choices.iter().any(|choice| choice.admits_phrases)
            || input.readings_at(position).iter().any(|reading| self.lists(reading.leaf.label.name))
    }

    fn may_match(&self, words: &(impl Iterator<Item = (Symbol, Symbol)> + Clone)) -> bool {
        self.choices.iter().any(|choice| {
            words.clone().any(|(word, tag)| {
                (choice.admits_phrases || choice.categories.contains(tag))
                    && choice.words.as_ref().is_none_or(|needed| needed.contains(&word))
            })
        })
    }
}

/// A way for a wing to take its next daughter.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub slot: usize,
    pub to: u16,
}

/// How far a wing has got.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub moves: Vec<Move>,
    /// The fewest daughters that must still come.
    pub needed: usize,
    /// The [`category_bit`]s of the moves.
    pub bits: u64,
}

/// The daughters on one side of the head, as an automaton that reads them from the head outwards.
pub fn wing(slots: &[Slot], outwards: impl Iterator<Item = usize>) -> Vec<State> {
    // `x+` is `x x*`.
    let steps: Vec<(usize, bool, bool)> = outwards
        .flat_map(|slot| {
            let Slot { optional, repeats, .. } = slots[slot];
            let once = (!optional || !repeats).then_some((slot, optional, false));
            once.into_iter().chain(repeats.then_some((slot, true, true)))
        })
        .collect();
    let mut states = vec![State::default(); steps.len() + 1];
    for (index, &(slot, optional, repeats)) in steps.iter().enumerate().rev() {
        let mut state = match optional {
            true => states[index + 1].clone(),
            false => State { needed: states[index + 1].needed + 1, ..State::default() },
        };
        state.moves.insert(0, Move { slot, to: (index + usize::from(!repeats)) as u16 });
        state.bits |= slots[slot].bits;
        states[index] = state;
    }
    states
}

#[derive(Clone, Debug)]
pub struct PhraseRule {
    pub id: RuleId,
    /// Changes with anything about the rule that can change a parse.
    pub fingerprint: u64,
    pub mother: Symbol,
    pub slots: Vec<Slot>,
    pub head: usize,
    /// By [`Side`].
    pub wings: [Vec<State>; 2],
    pub constraints: Vec<Constraint>,
    /// What the anchors in `constraints` stand for.
    pub referents: Vec<Referent>,
    /// `WEIGHT` and `PRIORITY` together, as a logarithm.
    pub weight: f64,
}

impl PhraseRule {
    #[inline]
    pub fn state(&self, side: Side, state: u16) -> &State {
        &self.wings[side as usize][usize::from(state)]
    }

    /// False if the wing in `state` can take no daughter next to `span`.
    pub fn may_grow(&self, side: Side, state: u16, span: Span, input: &Input<'_>) -> bool {
        let state = self.state(side, state);
        let room = match side {
            Side::Left => span.start as usize,
            Side::Right => input.len() - span.end as usize,
        };
        let position = side.beside(span) as usize;
        room >= state.needed.max(1)
            && state.moves.iter().any(|next| self.slots[next.slot].may_start_at(input, position))
    }

    /// False if a daughter that the rule needs cannot be made of these words and their tags.
    pub fn may_apply(&self, words: impl Iterator<Item = (Symbol, Symbol)> + Clone) -> bool {
        self.slots.iter().all(|slot| slot.optional || slot.may_match(&words))
    }

    pub fn may_be_unary(&self) -> bool {
        self.wings.iter().all(|wing| wing[0].needed == 0)
    }

    /// Whether it asks nothing of its daughters but their categories, and sets no feature.
    fn is_plain(&self) -> bool {
        let mut choices = self.slots.iter().flat_map(|slot| &slot.choices);
        !self.is_constrained() && choices.all(|choice| choice.test.is_none())
    }

    pub fn is_constrained(&self) -> bool {
        self.slots[self.head].is_inspected
    }
}

/// A rule's place in [`Grammar::rules`].
pub type RuleIndex = u32;

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// In running order.
    pub rules: Vec<PhraseRule>,
    /// The categories of a whole sentence; any, if there are none.
    pub start: Vec<Symbol>,
    /// Whether it is a context-free grammar and no more.
    pub is_plain: bool,
    trie: OnceLock<Trie>,
    by_head: FxHashMap<Symbol, Vec<RuleIndex>>,
    with_any_head: Vec<RuleIndex>,
    by_mother: FxHashMap<Symbol, Vec<RuleIndex>>,
    places: FxHashMap<RuleId, RuleIndex>,
}

impl Grammar {
    pub fn new(rules: Vec<PhraseRule>, start: Vec<Symbol>) -> Self {
        let is_plain = rules.iter().all(PhraseRule::is_plain);
        let mut grammar = Self { start, is_plain, ..Self::default() };
        for (index, rule) in (0..).zip(&rules) {
            grammar.places.insert(rule.id, index);
            grammar.by_mother.entry(rule.mother).or_default().push(index);
            let heads = rule.slots[rule.head].choices.iter().map(|choice| &choice.categories);
            if heads.clone().any(|categories| categories.any) {
                grammar.with_any_head.push(index);
                continue;
            }
            for &category in heads.flat_map(|categories| &categories.listed) {
                let headed = grammar.by_head.entry(category).or_default();
                if headed.last() != Some(&index) {
                    headed.push(index);
                }
            }
        }
        Self { rules, ..grammar }
    }

    /// All that there is to a plain grammar.
    pub fn trie(&self) -> &Trie {
        self.trie.get_or_init(|| Trie::new(&self.rules))
    }

    pub fn headed_by(&self, category: Symbol) -> impl Iterator<Item = RuleIndex> {
        self.by_head.get(&category).into_iter().flatten().chain(&self.with_any_head).copied()
    }

    pub fn building(&self, mother: Symbol) -> &[RuleIndex] {
        self.by_mother.get(&mother).map_or(&[], Vec::as_slice)
    }

    pub fn index_of(&self, rule: RuleId) -> Option<RuleIndex> {
        self.places.get(&rule).copied()
    }

    pub fn rule(&self, id: RuleId) -> Option<&PhraseRule> {
        self.index_of(id).map(|index| &self[index])
    }

    /// What each rule adds to the score of a tree. The grain taken off favours fewer phrases.
    pub fn written_scores(&self) -> Vec<f32> {
        self.rules.iter().map(|rule| on_grid(rule.weight as f32) - GRAIN).collect()
    }
}

impl std::ops::Index<RuleIndex> for Grammar {
    type Output = PhraseRule;

    fn index(&self, index: RuleIndex) -> &PhraseRule {
        &self.rules[index as usize]
    }
}
