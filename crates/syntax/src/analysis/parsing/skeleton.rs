//! The only phrases that are worth building, where a context-free pass has found them.

use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashSet;

use super::chart::{Triangle, narrowest_first};
use super::phrase::Side;
use crate::analysis::rules::grammar::RuleIndex;

pub struct Skeleton {
    /// The rules that build them.
    pub rules: FxHashSet<RuleIndex>,
    labels: Triangle<Vec<Symbol>>,
    /// By [`Side`]: the labels of the phrases that a span can grow into from that side on.
    cells: [Triangle<Vec<Symbol>>; 2],
}

impl Skeleton {
    pub fn new(labels: Triangle<Vec<Symbol>>, rules: FxHashSet<RuleIndex>, count: usize) -> Self {
        let cells = cells(labels.clone(), count, |own, wider| {
            own.iter().chain(wider.iter().filter(|label| !own.contains(label))).copied().collect()
        });
        Self { rules, labels, cells }
    }

    pub fn has(&self, label: Symbol, span: Span) -> bool {
        self.labels[span].contains(&label)
    }

    pub fn is_within_reach(&self, label: Symbol, side: Side, span: Span) -> bool {
        self.cells[side as usize][span].contains(&label)
    }
}

/// By [`Side`]: `own` of each span, joined with that of all that it can grow into from that side on.
pub fn cells<T: Clone>(
    own: Triangle<T>,
    count: usize,
    join: impl Fn(&T, &T) -> T,
) -> [Triangle<T>; 2] {
    let [mut left, mut right] = [own.clone(), own];
    for span in narrowest_first(count).rev() {
        // Right dependents come first, so a phrase that grows to the left keeps its end.
        if span.start > 0 {
            left[span] = join(&left[span], &left[Span { start: span.start - 1, ..span }]);
        }
        right[span] = match span.end as usize == count {
            true => left[span].clone(),
            false => join(&left[span], &right[Span { end: span.end + 1, ..span }]),
        };
    }
    [left, right]
}
