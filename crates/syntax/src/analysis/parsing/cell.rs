//! What one span of the chart offers to wider ones.

use super::chart::{Chart, Content, Edge, ItemId};
use super::phrase::Phrase;
use crate::analysis::rules::grammar::category_bit;

/// An item with [`category_bit`]s, by which most pairings are ruled out without reading it.
#[derive(Clone, Copy)]
pub struct Marked {
    pub item: ItemId,
    pub bits: u64,
}

#[derive(Clone, Default)]
pub struct Cell {
    /// No two are equal. Each is marked with its category.
    pub phrases: Vec<Marked>,
    /// The marks of all the phrases.
    pub bits: u64,
    /// By side: the partial phrases that can grow there, marked with what they can take.
    pub growing: [Vec<Marked>; 2],
}

/// In one span, so many phrases go on under further single daughters although an equal one is
/// better. They are never in the best tree, and a dense grammar has them without end.
const LESSER_HEADS: usize = 12;

/// The phrases of the span at hand. Equal ones are apart here if they end in different chains of
/// single daughters.
#[derive(Default)]
pub struct Chains {
    /// Each phrase with its items, the best first.
    groups: Vec<(Phrase, Vec<ItemId>)>,
    lesser_heads: usize,
}

impl Chains {
    /// Adds the items of one link, and gives those that the next link should be built on.
    pub fn add(&mut self, chart: &mut Chart, items: impl Iterator<Item = ItemId>) -> Vec<ItemId> {
        let placed: Vec<_> =
            items.filter_map(|item| Some((item, self.place(chart, item)?))).collect();
        let mut goes_on = |&(item, group): &(ItemId, usize)| {
            let is_best = self.groups[group].1[0] == item;
            self.lesser_heads += usize::from(!is_best);
            chart.is_truncated |= self.lesser_heads > LESSER_HEADS;
            is_best || self.lesser_heads <= LESSER_HEADS
        };
        placed.iter().filter(|placed| goes_on(placed)).map(|&(item, _)| item).collect()
    }

    /// Puts `item` in its group, and gives the group's index.
    fn place(&mut self, chart: &Chart, item: ItemId) -> Option<usize> {
        let phrase = *chart.phrase(item)?;
        let Some(group) = self.groups.iter().position(|(known, _)| *known == phrase) else {
            self.groups.push((phrase, vec![item]));
            return Some(self.groups.len() - 1);
        };
        let items = &mut self.groups[group].1;
        let is_best = chart[item].inside.beats(&chart[items[0]].inside);
        items.insert(if is_best { 0 } else { items.len() }, item);
        Some(group)
    }

    /// Gives `cell` one item for each phrase, which has all the ways of building it.
    pub fn pack(self, chart: &mut Chart, cell: &mut Cell) {
        for (phrase, items) in self.groups {
            let mut item = items[0];
            if items.len() > 1 {
                let edges: Vec<Edge> =
                    items.iter().flat_map(|&item| chart.edges_of(item)).copied().collect();
                item = chart.add(Content::Phrase { phrase, over: None }, chart[item].inside, edges);
            }
            let bits = category_bit(phrase.label.name);
            cell.phrases.push(Marked { item, bits });
            cell.bits |= bits;
        }
    }
}
