//! Draws derivations out of a chart, the best first, doing only as much work as is asked for.

use rustc_hash::FxHashMap;

use super::chart::{Chart, Edge, ItemId};

/// An item's derivation: its last edge, and the rank of the derivation of each of the edge's parts.
#[derive(Clone, Copy, Debug)]
pub struct Derivation {
    pub edge: Edge,
    pub ranks: [usize; 2],
    pub score: f32,
}

#[derive(Default)]
struct Queue {
    ranked: Vec<Derivation>,
    waiting: Vec<Derivation>,
    /// How many of `ranked` have had their successors put in `waiting`.
    expanded: usize,
}

pub struct Derivations<'a> {
    pub chart: &'a Chart,
    queues: FxHashMap<ItemId, Queue>,
}

impl<'a> Derivations<'a> {
    pub fn new(chart: &'a Chart) -> Self {
        Self { chart, queues: FxHashMap::default() }
    }

    /// The derivation of `item` that `rank` others come before, if it has so many.
    pub fn nth(&mut self, item: ItemId, rank: usize) -> Option<Derivation> {
        let edges = self.chart.edges_of(item);
        if rank == 0 {
            return Some(Derivation {
                edge: edges[0],
                ranks: [0, 0],
                score: self.chart[item].inside.score,
            });
        }
        // The forest has no cycles, so nothing below asks for this queue while it is out.
        let mut queue = self.queues.remove(&item).unwrap_or_else(|| {
            let mut firsts = edges.iter().filter_map(|&edge| self.derivation(edge, [0, 0]));
            Queue {
                ranked: firsts.next().into_iter().collect(),
                waiting: firsts.collect(),
                expanded: 0,
            }
        });
        while queue.ranked.len() <= rank {
            if let Some(&Derivation { edge, ranks: [first, second], .. }) =
                queue.ranked.get(queue.expanded)
            {
                queue.expanded += 1;
                queue.waiting.extend(self.derivation(edge, [first, second + 1]));
                // Reaching each pair of ranks by one route alone keeps out duplicates.
                if second == 0 {
                    queue.waiting.extend(self.derivation(edge, [first + 1, 0]));
                }
            }
            let waiting = &queue.waiting;
            let best =
                (0..waiting.len()).min_by(|&a, &b| waiting[b].score.total_cmp(&waiting[a].score));
            let Some(best) = best else { break };
            queue.ranked.push(queue.waiting.remove(best));
        }
        let found = queue.ranked.get(rank).copied();
        self.queues.insert(item, queue);
        found
    }

    /// The edge that a phrase's derivation starts with, which takes its head.
    pub fn first_edge(&mut self, item: ItemId, rank: usize) -> Option<Edge> {
        let mut step = self.nth(item, rank)?;
        while let Some(from) = step.edge.from {
            step = self.nth(from, step.ranks[0])?;
        }
        Some(step.edge)
    }

    fn derivation(&mut self, edge: Edge, ranks: [usize; 2]) -> Option<Derivation> {
        let mut score = edge.score;
        for (part, rank) in edge.parts().into_iter().zip(ranks) {
            match part {
                Some(part) => score += self.nth(part, rank)?.score,
                None if rank > 0 => return None,
                None => {}
            }
        }
        Some(Derivation { edge, ranks, score })
    }
}
