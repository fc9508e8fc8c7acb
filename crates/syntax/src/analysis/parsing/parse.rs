//! One analysis of a piece of a sentence, taken out of its chart.

use rulebench_corpus::{NodeId, Tree};
use rulebench_text::{Order, Span};
use rustc_hash::FxHashSet;

use super::chart::{Chart, ItemId};
use super::derivations::Derivations;
use super::phrase::{Daughter, FeatureStore, Label, Phrase};
use crate::analysis::rules::grammar::{Grammar, RuleIndex};

/// Several rules can build the same tree; this many derivations are tried for each tree wanted.
const DERIVATIONS_PER_TREE: usize = 4;

/// A word or phrase of a parse.
#[derive(Clone, Debug)]
pub struct Constituent {
    pub phrase: Phrase,
    /// `None` for a word.
    pub rule: Option<RuleIndex>,
    /// From left to right: each one's slot in the rule, and its index in [`Parse::constituents`].
    pub daughters: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Default)]
pub struct Parse {
    /// Each after its daughters.
    pub constituents: Vec<Constituent>,
    /// The indices of the fragments, or of the one root.
    pub roots: Vec<usize>,
    pub score: f32,
}

impl Parse {
    pub fn best(chart: &Chart) -> Self {
        Self::nth(&mut Derivations::new(chart), 0).unwrap_or_default()
    }

    /// Up to `most` parses with different trees, the best first.
    pub fn ranked(chart: &Chart, most: usize) -> Vec<Self> {
        let (mut derivations, mut seen) = (Derivations::new(chart), FxHashSet::default());
        let ranks = 0..most.max(1).saturating_mul(DERIVATIONS_PER_TREE);
        let parses = ranks.map_while(|rank| Self::nth(&mut derivations, rank));
        parses.filter(|parse| seen.insert(parse.shape())).take(most.max(1)).collect()
    }

    /// What two parses with the same tree have in common.
    pub fn shape(&self) -> Vec<(Label, Span)> {
        self.constituents.iter().map(|each| (each.phrase.label, each.phrase.span)).collect()
    }

    fn nth(derivations: &mut Derivations<'_>, rank: usize) -> Option<Self> {
        let top = derivations.chart.top();
        let mut parse = Self { score: derivations.nth(top, rank)?.score, ..Self::default() };
        parse.roots = parse
            .add_daughters(derivations, top, rank)?
            .into_iter()
            .map(|(_, root)| root)
            .collect();
        Some(parse)
    }

    fn add_daughters(
        &mut self,
        derivations: &mut Derivations<'_>,
        item: ItemId,
        rank: usize,
    ) -> Option<Vec<(usize, usize)>> {
        let chart = derivations.chart;
        let mut found = Vec::new();
        let mut next = Some((item, rank));
        while let Some((item, rank)) = next {
            let step = derivations.nth(item, rank)?;
            if let Some(daughter) = step.edge.daughter {
                found.push((
                    *chart.phrase(daughter)?,
                    usize::from(step.edge.slot),
                    daughter,
                    step.ranks[1],
                ));
            }
            next = step.edge.from.map(|from| (from, step.ranks[0]));
        }
        found.order_by_key(|(phrase, ..)| phrase.span);
        let add = |(mut phrase, slot, item, rank): (Phrase, _, _, _)| {
            let rule = chart.rule_of(&derivations.nth(item, rank)?.edge);
            let daughters = self.add_daughters(derivations, item, rank)?;
            if chart.ignores_heads && rule.is_some() {
                let head = usize::from(derivations.first_edge(item, rank)?.slot);
                let &(_, index) = daughters.iter().find(|(slot, _)| *slot == head)?;
                let Phrase { head, features, .. } = self.constituents[index].phrase;
                phrase = Phrase { head, features, ..phrase };
            }
            self.constituents.push(Constituent { phrase, rule, daughters });
            Some((slot, self.constituents.len() - 1))
        };
        found.into_iter().map(add).collect()
    }

    /// The daughters of `constituent` as its rule saw them: from the head outwards.
    pub fn daughters(&self, constituent: &Constituent, head: usize) -> Vec<Daughter> {
        let daughter = |&(slot, index): &(usize, usize)| Daughter {
            slot,
            phrase: self.constituents[index].phrase,
        };
        outwards(constituent.daughters.iter().map(daughter).collect(), head)
    }

    /// Adds the parse of `piece` to `tree`, with features if there is a `store`, and gives its roots.
    pub fn add_to(
        &self,
        tree: &mut Tree,
        piece: Span,
        grammar: &Grammar,
        store: Option<&FeatureStore>,
    ) -> Vec<NodeId> {
        let mut ids: Vec<NodeId> = Vec::with_capacity(self.constituents.len());
        for Constituent { phrase, rule, daughters } in &self.constituents {
            let id = match rule.map(|rule| &grammar[rule]) {
                None => {
                    tree.add_word(phrase.label.name, (piece.start + phrase.span.start) as usize)
                }
                Some(rule) => {
                    daughters
                        .iter()
                        .for_each(|&(slot, index)| tree[ids[index]].role = rule.slots[slot].role);
                    let id = tree.add_phrase(
                        rule.mother,
                        daughters.iter().map(|&(_, index)| ids[index]).collect(),
                    );
                    tree[id].head = daughters.iter().position(|&(slot, _)| slot == rule.head);
                    tree[id].rule = Some(rule.id.0);
                    id
                }
            };
            tree[id].features =
                store.map(|store| store[phrase.features].flatten()).unwrap_or_default();
            ids.push(id);
        }
        self.roots.iter().map(|&root| ids[root]).collect()
    }
}

/// Reorders daughters that stand from left to right so that each slot's run from the `head` outwards.
pub fn outwards(mut daughters: Vec<Daughter>, head: usize) -> Vec<Daughter> {
    let before = daughters.partition_point(|daughter| daughter.slot < head);
    daughters[..before].reverse();
    daughters
}
