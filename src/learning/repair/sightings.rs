//! A rule's judged firings, each with the tests that held there.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::corpus::CaseId;
use crate::rules::{Clue, RuleId};
use crate::scoring::Scorer;
use crate::stages::Verdict;

/// Repairs are drafted on at most this many sentences, and then scored on all of them.
const MOST_CASES: usize = 3000;

pub(super) struct Sighting {
    pub right: bool,
    pub clues: Vec<Clue>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Split {
    pub right: usize,
    pub wrong: usize,
}

impl Split {
    pub(super) fn of<'a>(sightings: impl Iterator<Item = &'a Sighting>) -> Self {
        let mut split = Self::default();
        sightings.for_each(|sighting| split.add(sighting));
        split
    }

    fn add(&mut self, sighting: &Sighting) {
        *(if sighting.right { &mut self.right } else { &mut self.wrong }) += 1;
    }
}

pub(super) fn sightings(scorer: &Scorer, rule: RuleId) -> Vec<Sighting> {
    let fires = |case: &CaseId| {
        scorer.outcome(*case).firings_of(rule).any(|firing| firing.verdict.is_judged())
    };
    let cases: Vec<_> = scorer.cases().iter().map(|case| case.id).filter(fires).collect();
    let stride = cases.len().div_ceil(MOST_CASES).max(1);
    cases
        .par_iter()
        .step_by(stride)
        .flat_map_iter(|&case| sightings_in(scorer, rule, case))
        .collect()
}

pub(super) fn sightings_in(scorer: &Scorer, rule: RuleId, case: CaseId) -> Vec<Sighting> {
    let outcome = scorer.outcome(case);
    let judged = outcome.firings_of(rule).filter(|firing| firing.verdict.is_judged());
    let clues = scorer.program().clues(rule, scorer.cases().get(case), outcome);
    judged
        .zip(clues)
        .map(|(firing, clues)| Sighting { right: firing.verdict == Verdict::Right, clues })
        .collect()
}

/// How the firings at which each test holds divide.
pub(super) fn tally(sightings: &[Sighting]) -> FxHashMap<Clue, Split> {
    let mut splits: FxHashMap<Clue, Split> = FxHashMap::default();
    for sighting in sightings {
        sighting.clues.iter().for_each(|&clue| splits.entry(clue).or_default().add(sighting));
    }
    splits
}
