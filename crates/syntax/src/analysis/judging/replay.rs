//! Tries the rules on each phrase of a gold tree, given the gold's daughters.
//!
//! This feeds probabilities, proposals and explanations. It never reaches the parser.

use rulebench_corpus::Tree;
use rulebench_text::{Span, Unifier};
use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::analysis::parsing::input::{Input, Tagged};
use crate::analysis::parsing::parse::outwards;
use crate::analysis::parsing::phrase::{Daughter, FeatureStore, Label, Phrase};
use crate::analysis::rules::constraint;
use crate::analysis::rules::constraint::Refusal;
use crate::analysis::rules::context::PhraseContext;
use crate::analysis::rules::grammar::{Grammar, PhraseRule, RuleIndex, Slot};

/// What the rules make of one gold phrase.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    /// The rules that can build it.
    pub builders: Vec<RuleIndex>,
    /// The rules that list its daughters' categories but do not apply.
    pub refusals: Vec<(RuleIndex, Refusal)>,
}

/// A trial for each node of the gold's `tree`; those of words are empty.
pub fn replay(grammar: &Grammar, stage: &Analysis, tagged: Tagged<'_>, tree: &Tree) -> Vec<Trial> {
    let input = Input::new(stage, tagged, Span::new(0, tagged.words.len()));
    let mut replay =
        Replay { input: &input, store: input.store.clone(), unifier: Unifier::default() };
    let (mut phrases, mut trials): (Vec<Phrase>, Vec<Trial>) = Default::default();
    for (_, node) in tree.nodes() {
        let mut trial = Trial::default();
        let daughters: Vec<Phrase> = node.daughters.iter().map(|id| phrases[id.index()]).collect();
        let mut built = None;
        for &index in grammar.building(node.label).iter().filter(|_| !node.is_word()) {
            match replay.attempt(&grammar[index], &daughters, node.span) {
                Some(Ok(mother)) => {
                    built.get_or_insert(mother);
                    trial.builders.push(index);
                }
                Some(Err(refusal)) => trial.refusals.push((index, refusal)),
                None => {}
            }
        }
        phrases.push(built.unwrap_or_else(|| match daughters.get(tree.head_of(node)) {
            Some(head) => Phrase { label: Label::of_phrase(node.label), span: node.span, ..*head },
            None => input.readings_at(node.span.start as usize)[0].leaf,
        }));
        trials.push(trial);
    }
    trials
}

struct Replay<'a> {
    input: &'a Input<'a>,
    store: FeatureStore,
    unifier: Unifier,
}

impl Replay<'_> {
    /// `None` if the rule does not list the daughters' categories.
    fn attempt(
        &mut self,
        rule: &PhraseRule,
        phrases: &[Phrase],
        span: Span,
    ) -> Option<Result<Phrase, Refusal>> {
        if !phrases.iter().any(|phrase| rule.slots[rule.head].lists(phrase.label.name)) {
            return None;
        }
        let listed = align(rule, phrases, |slot, phrase| slot.lists(phrase.label.name))?;
        let accepts = |slot: &Slot, phrase: &Phrase| slot.accepts(phrase, self.input, &self.store);
        let daughters =
            match listed.iter().find(|each| !accepts(&rule.slots[each.slot], &each.phrase)) {
                None => listed,
                Some(refused) => match align(rule, phrases, accepts) {
                    Some(daughters) => daughters,
                    None => return Some(Err(Refusal::Test(rule.slots[refused.slot].span))),
                },
            };
        let head = daughters.iter().find(|daughter| daughter.slot == rule.head)?.phrase;
        let mother = Phrase { label: Label::of_phrase(rule.mother), span, ..head };
        let daughters = outwards(daughters, rule.head);
        let context =
            PhraseContext::of_rule(self.input, &self.store, &mother, &daughters, &rule.referents);
        Some(constraint::apply(rule, context, &mut self.unifier).map(|features| Phrase {
            features: features.map_or(mother.features, |features| self.store.intern(features)),
            ..mother
        }))
    }
}

/// Puts each phrase in a slot of the rule, by a depth-first search that never repeats a choice.
fn align(
    rule: &PhraseRule,
    phrases: &[Phrase],
    fits: impl Fn(&Slot, &Phrase) -> bool,
) -> Option<Vec<Daughter>> {
    let slots = &rule.slots;
    // The slots from `first` up to the next one that must be filled.
    let reachable = |first: usize| {
        first..(first..slots.len()).find(|&at| !slots[at].optional).map_or(slots.len(), |at| at + 1)
    };
    let mut pending: Vec<(usize, usize)> = reachable(0).map(|slot| (0, slot)).collect();
    let (mut tried, mut daughters) = (FxHashSet::default(), Vec::new());
    while let Some((index, slot)) = pending.pop() {
        if !fits(&slots[slot], &phrases[index]) || !tried.insert((index, slot)) {
            continue;
        }
        daughters.truncate(index);
        daughters.push(Daughter { slot, phrase: phrases[index] });
        if index + 1 < phrases.len() {
            let next = reachable(slot + 1).chain(slots[slot].repeats.then_some(slot));
            pending.extend(next.map(|slot| (index + 1, slot)));
        } else if slots[slot + 1..].iter().all(|slot| slot.optional) {
            return Some(daughters);
        }
    }
    None
}
