//! A rule's judged firings, each with the tests that held there and with what it is worth.

use itertools::Itertools;
use rulebench_corpus::{CaseId, Fold};
use rulebench_rules::{Fact, RuleId};
use rulebench_text::{Span, parallel};

use crate::Verdict;
use crate::scoring::{Scorer, worse_in};

/// Repairs are drafted on at most this many sentences where the rule does well and as many where
/// it does not, and then scored on all.
const MOST_CASES: usize = 2000;

pub(super) struct Sample {
    pub case: CaseId,
    pub fold: Fold,
    pub span: Span,
    pub right: bool,
    pub facts: Vec<Fact>,
    /// The right answers that the stage has with this firing, less those without.
    pub gain: f64,
    /// How many firings it stands for.
    pub weight: f64,
}

/// `without` has the same rules but for this one. If it is `None`, all gains are 0.
pub(super) fn samples(scorer: &Scorer, rule: RuleId, without: Option<&Scorer>) -> Vec<Sample> {
    let verdicts = |case: CaseId| scorer.outcome(case).firings_of(rule).map(|it| it.verdict);
    let is_telling = |&case: &CaseId| {
        verdicts(case).contains(&Verdict::Wrong)
            || without.is_some_and(|it| it.outcome(case).tally != scorer.outcome(case).tally)
    };
    let cases = scorer.cases().iter().map(|case| case.id);
    let (telling, plain): (Vec<_>, Vec<_>) =
        cases.filter(|&case| verdicts(case).any(Verdict::is_judged)).partition(is_telling);
    let sample = |cases: Vec<CaseId>| {
        let stride = cases.len().div_ceil(MOST_CASES).max(1);
        cases.into_iter().step_by(stride).map(move |case| (case, stride as f64))
    };
    let weighted = |&(case, weight): &(CaseId, f64)| {
        let mut found = samples_in(scorer, rule, case);
        found.iter_mut().for_each(|sample| sample.weight = weight);
        without.inspect(|without| share_out(scorer, without, case, &mut found));
        found
    };
    parallel::flat_map(&sample(telling).chain(sample(plain)).collect_vec(), weighted)
}

pub(super) fn samples_in(scorer: &Scorer, rule: RuleId, case: CaseId) -> Vec<Sample> {
    let (outcome, fold) = (scorer.outcome(case), scorer.cases().get(case).fold);
    let judged = outcome.firings_of(rule).filter(|firing| firing.verdict.is_judged());
    let facts = scorer.program().facts(rule, scorer.cases().get(case), outcome);
    let samples = judged.zip(facts).map(|(firing, facts)| {
        let right = firing.verdict == Verdict::Right;
        Sample { case, fold, span: firing.span, right, facts, gain: 0.0, weight: 1.0 }
    });
    samples.collect()
}

/// Shares the rule's gain in one sentence among its firings: each mistake that it makes or mends
/// goes to the nearest, and what is left over to all alike.
fn share_out(scorer: &Scorer, without: &Scorer, case: CaseId, samples: &mut [Sample]) {
    let (with, without) = (scorer.outcome(case), without.outcome(case));
    let mut left = with.tally.right as f64 - without.tally.right as f64;
    for (mistakes, gain) in [(worse_in(without, with), 1.0), (worse_in(with, without), -1.0)] {
        for mistake in mistakes {
            let distance = |it: &&mut Sample| it.span.start.abs_diff(mistake.span.start);
            if let Some(nearest) = samples.iter_mut().min_by_key(distance) {
                nearest.gain += gain;
                left -= gain;
            }
        }
    }
    let each = left / samples.len() as f64;
    samples.iter_mut().for_each(|sample| sample.gain += each);
}
