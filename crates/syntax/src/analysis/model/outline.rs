//! The coarse pass: which phrases are worth building in one sentence, by the bracketing score.

use rulebench_text::{Span, Symbol};

use super::bracketing::{Bracketing, LABELS, PerLabel, Tokens, logistic};
use crate::analysis::parsing::chart::{Triangle, narrowest_first};
use crate::analysis::parsing::input::Input;
use crate::analysis::parsing::phrase::Side;
use crate::analysis::parsing::skeleton::cells;

/// No phrase is held likelier or unlikelier than these odds.
const SUREST: f32 = 12.0;
const HOPELESS: PerLabel = [f32::NEG_INFINITY; LABELS];

pub struct Outline<'a> {
    bracketing: &'a Bracketing,
    margin: f32,
    /// How far the best bracketing that does not cross the span falls below the best of all.
    losses: Triangle<f32>,
    /// The logarithm of the odds of each label.
    odds: Triangle<PerLabel>,
    /// By [`Side`]: minus the loss of the best phrase that a span can grow into from that side on.
    cells: [Triangle<PerLabel>; 2],
}

impl<'a> Outline<'a> {
    /// Keeps the phrases of all bracketings within `margin` of the best.
    pub fn new(bracketing: &'a Bracketing, input: &Input<'_>, margin: f32) -> Self {
        let count = input.len();
        let tokens = Tokens::new(
            (0..count).map(|at| (input.text(at), input.readings_at(at)[0].leaf.label.name)),
        );
        let mut unlabelled = Triangle::new(count, 0.0);
        tokens.spans().for_each(|span| unlabelled[span] = bracketing.phrase_odds(&tokens, span));
        let losses = losses(&unlabelled, count);
        let mut odds = Triangle::new(count, HOPELESS);
        let mut own = odds.clone();
        for span in narrowest_first(count) {
            if unlabelled[span].min(0.0) - losses[span] >= -margin {
                let share = logistic(unlabelled[span]);
                let of_label = |given: f32| {
                    (share * given / (1.0 - share * given)).ln().clamp(-SUREST, SUREST)
                };
                odds[span] = bracketing.label_shares(&tokens, span).map(of_label);
                own[span] = odds[span].map(|odds| odds.min(0.0) - losses[span]);
            }
        }
        Self { bracketing, margin, losses, odds, cells: cells(own, count, better) }
    }

    pub fn is_open(&self, span: Span) -> bool {
        self.losses[span] <= self.margin
    }

    /// The logarithm of the odds of the phrase, unless it is not worth building.
    #[inline]
    pub fn phrase(&self, label: Symbol, span: Span) -> Option<f32> {
        let odds = self.odds[span][self.bracketing.place(label)];
        (odds.min(0.0) - self.losses[span] >= -self.margin).then_some(odds)
    }

    /// At most 0: how well the words in `span` could do as part of such a phrase, if well enough.
    #[inline]
    pub fn cell(&self, label: Symbol, side: Side, span: Span) -> Option<f32> {
        let cell = self.cells[side as usize][span][self.bracketing.place(label)];
        (cell >= -self.margin).then_some(cell)
    }
}

fn better(first: &PerLabel, second: &PerLabel) -> PerLabel {
    std::array::from_fn(
        |label| if first[label] > second[label] { first[label] } else { second[label] },
    )
}

/// A bracketing scores the odds of those of its spans that are likelier phrases than not.
fn losses(odds: &Triangle<f32>, count: usize) -> Triangle<f32> {
    let mut inside = Triangle::new(count, 0.0);
    for span in narrowest_first(count) {
        let best =
            span.halves().map(|(left, right)| inside[left] + inside[right]).fold(0.0, f32::max);
        inside[span] = best + odds[span].max(0.0);
    }
    let mut losses = Triangle::new(count, f32::INFINITY);
    losses[Span::new(0, count)] = 0.0;
    for span in narrowest_first(count).rev() {
        for (left, right) in span.halves() {
            let loss =
                losses[span] + inside[span] - odds[span].max(0.0) - inside[left] - inside[right];
            losses[left] = losses[left].min(loss);
            losses[right] = losses[right].min(loss);
        }
    }
    losses
}
