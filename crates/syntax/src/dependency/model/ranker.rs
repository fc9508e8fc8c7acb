//! What the three models have in common.

use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::Tree;
use crate::dependency::rules::decision::Demands;

pub trait Ranker {
    /// The best whole tree among those that go against the fewest `demands`.
    fn best_tree(&self, stretch: Stretch<'_>, demands: &Demands<'_>) -> Tree;

    /// The score of each of `trees`, which are whole. Only their differences mean anything.
    fn scores(&self, stretch: Stretch<'_>, trees: &[&Tree]) -> Vec<f32>;

    /// The arcs that the search chooses among, and those that were pruned before it.
    fn survey(&self, stretch: Stretch<'_>, demands: &Demands<'_>) -> Vec<MatrixCell>;
}

/// A cell of the sentence's matrix.
#[derive(Clone, Debug)]
pub struct MatrixCell {
    pub word: usize,
    pub governor: usize,
    /// The relations that the arc can have, or how likely it is.
    pub note: String,
    /// Why it was pruned, if it was.
    pub pruned: Option<&'static str>,
}
