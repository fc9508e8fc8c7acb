//! Concludes a chart with the trees that cover the sentence, or else with its best fragments.

use rulebench_text::Span;

use super::cell::{Cell, Marked};
use super::chart::{Chart, Content, Edge, Inside, ItemId, Triangle};
use super::phrase::Phrase;
use crate::analysis::model::step_scorer::StepScorer;
use crate::analysis::rules::grammar::Grammar;

/// What a fragment costs, in the units of the tagger's odds: a far worse tag is not worth one less.
const FRAGMENT_COST: f32 = 4.0;
/// A word that no phrase covers costs a little more.
const BARE_WORD_COST: f32 = 0.25;

pub fn conclude(
    chart: &mut Chart,
    grammar: &Grammar,
    step_scorer: Option<&StepScorer<'_>>,
    count: usize,
    cells: &Triangle<Cell>,
) {
    let is_sentence = |phrase: &&Phrase| match &grammar.start[..] {
        [] => !phrase.label.is_word(),
        start => start.contains(&phrase.label.name),
    };
    let roots = cells[Span::new(0, count)].phrases.iter().filter_map(|&Marked { item, .. }| {
        let phrase = chart.phrase(item).filter(is_sentence)?;
        let score = step_scorer.map_or(0.0, |step_scorer| step_scorer.root(phrase));
        Some(Edge { daughter: Some(item), score, ..Edge::default() })
    });
    let mut roots: Vec<Edge> = roots.collect();
    let best = (0..roots.len()).reduce(|best, next| {
        match inside(chart, &roots[next]).beats(&inside(chart, &roots[best])) {
            true => next,
            false => best,
        }
    });
    let Some(best) = best else { return join_fragments(chart, count, cells) };
    roots.swap(0, best);
    chart.is_whole = true;
    chart.add(Content::Top, inside(chart, &roots[0]), roots);
}

fn inside(chart: &Chart, edge: &Edge) -> Inside {
    chart.inside(edge, edge.daughter.map_or(0, |daughter| chart[daughter].inside.outermost))
}

/// The number of fragments counts before their scores, which may not be comparable.
fn join_fragments(chart: &mut Chart, count: usize, cells: &Triangle<Cell>) {
    // For each position, the best fragments before it and minus their cost.
    let mut before: Vec<(Option<ItemId>, f32)> = vec![(None, 0.0)];
    for end in 1..=count {
        let mut best: Option<(f32, Inside, Edge)> = None;
        for (start, &(from, so_far)) in before.iter().enumerate() {
            for &Marked { item, .. } in &cells[Span::new(start, end)].phrases {
                let is_bare = chart.phrase(item).is_some_and(|phrase| phrase.label.is_word());
                let cost = FRAGMENT_COST + if is_bare { BARE_WORD_COST } else { 0.0 };
                let merit = so_far + chart[item].inside.tag_odds - cost;
                let edge = Edge { from, daughter: Some(item), ..Edge::default() };
                let inside = inside(chart, &edge);
                if best.is_none_or(|(most, other, _)| {
                    merit > most || merit == most && inside.beats(&other)
                }) {
                    best = Some((merit, inside, edge));
                }
            }
        }
        before.extend(
            best.map(|(merit, inside, edge)| {
                (Some(chart.add(Content::Top, inside, [edge])), merit)
            }),
        );
    }
}
