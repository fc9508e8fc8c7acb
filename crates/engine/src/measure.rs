//! The figures that `eval` gives.

use std::iter::Sum;

use rulebench_corpus::{Case, Cases};
use rulebench_text::control::{Cancelled, Control};

use crate::stats::{Ranking, Tally};

/// One figure of an evaluation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    /// Its name in JSON, in snake case.
    pub key: &'static str,
    pub label: &'static str,
    pub value: f64,
    /// Whether the value runs from 0 to 1 and is shown as a percentage.
    pub is_rate: bool,
}

impl Measure {
    pub fn rate(key: &'static str, label: &'static str, value: f64) -> Self {
        Self { key, label, value, is_rate: true }
    }

    pub fn number(key: &'static str, label: &'static str, value: f64) -> Self {
        Self { key, label, value, is_rate: false }
    }

    /// Whether the right analysis is among those left, how high, and among how many.
    pub fn of_ranking(ranking: Ranking) -> [Self; 4] {
        let reciprocal_rank = ranking.mean_reciprocal_rank();
        [
            Self::rate("candidate_recall", "candidate recall", ranking.recall()),
            Self::number("mean_reciprocal_rank", "mean reciprocal rank", reciprocal_rank),
            Self::number("ambiguity_rate", "ambiguity rate", ranking.ambiguity_rate()),
            Self::number("selection_power", "selection power", ranking.selection_power()),
        ]
    }
}

/// The counts behind a stage's measures, for one case or summed over many. The stage says what
/// each tally counts.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation<const N: usize> {
    pub tallies: [Tally; N],
    pub ranking: Ranking,
}

impl<const N: usize> Evaluation<N> {
    /// The sum over all `cases`.
    pub fn over(
        cases: &Cases,
        control: &Control,
        evaluate: impl Fn(Case<'_>) -> Self + Sync,
    ) -> Result<Self, Cancelled> {
        Ok(cases.map(control, evaluate)?.into_iter().sum())
    }
}

/// For a stage that ranks nothing.
impl<const N: usize> From<[Tally; N]> for Evaluation<N> {
    fn from(tallies: [Tally; N]) -> Self {
        Self { tallies, ranking: Ranking::default() }
    }
}

impl<const N: usize> Sum for Evaluation<N> {
    fn sum<I: Iterator<Item = Self>>(evaluations: I) -> Self {
        evaluations.fold([Tally::default(); N].into(), |total: Self, next| Self {
            tallies: std::array::from_fn(|index| total.tallies[index] + next.tallies[index]),
            ranking: [total.ranking, next.ranking].into_iter().sum(),
        })
    }
}
