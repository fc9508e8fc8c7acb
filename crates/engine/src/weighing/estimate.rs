//! Fits the weights: a logistic regression of which side of a challenge was the better one.
//!
//! The log odds that a challenge beats the first choice are the sum of its rules' coefficients, less
//! the model's margin times a slope. A weight is a coefficient divided by that slope, so that a
//! challenge wins only where it is more likely to be better than worse.

use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_corpus::Fold;
use rulebench_rules::RuleId;
use rustc_hash::FxHashMap;

use super::challenge::Votes;
use super::{JudgedChallenge, Weights};
use crate::stats::logistic::{Prior, Regression};

const COEFFICIENT: Prior = Prior { mean: 0.0, deviation: 4.0, least: f64::NEG_INFINITY };
/// A model whose scores were true log probabilities would have a slope of 1. Most are too sure.
const SLOPE: Prior = Prior { mean: 0.6, deviation: 0.2, least: 0.05 };
/// A coefficient must be this many standard errors above 0, which a lucky toss-up or two are not.
const LEAST_ERRORS: f64 = 1.2;
/// The share of each weight that is kept. Near the break-even margin a change gains nothing, and on
/// text unlike the gold it may lose.
const SHRINKAGE: f64 = 0.8;
/// Margins are rounded to this, so that alike challenges can be counted together.
const MARGIN_STEP: f32 = 0.125;
/// A smaller weight is within the rounding of the margins, and could only decide toss-ups.
const LEAST_WEIGHT: f32 = 2.0 * MARGIN_STEP;

/// Challenges with the same votes and about the same margin.
struct Group {
    votes: Votes,
    margin: f64,
    /// By fold: how many were better than the first choice, and how many worse.
    counts: [[u32; 2]; Fold::COUNT],
}

/// The weights for each knowledge by its index, each fitted on the folds that it includes.
pub fn estimate<'a>(challenges: impl Iterator<Item = (Fold, &'a JudgedChallenge)>) -> Vec<Weights> {
    let groups = group(challenges);
    let mut by_rule: BTreeMap<RuleId, Vec<&Group>> = BTreeMap::new();
    for group in &groups {
        group.votes.iter().for_each(|&(rule, _)| by_rule.entry(rule).or_default().push(group));
    }
    let fit = |left_out: usize| {
        // Each rule is tested alone, so that a useless one has no say even in the others' weights.
        let is_useful = |(rule, groups): &(&RuleId, &Vec<&Group>)| {
            let regression = regression(&[**rule], groups.iter().copied(), left_out);
            let fitted = regression.fit();
            is_evident(fitted[1], regression.standard_error(&fitted, 1))
        };
        let rules = by_rule.iter().filter(is_useful).map(|(&rule, _)| rule).collect_vec();
        let fitted = regression(&rules, &groups, left_out).fit();
        let weight = |it: &f64| ((SHRINKAGE * it / fitted[0] * 100.0).round() / 100.0) as f32;
        let weights = rules.into_iter().zip(fitted[1..].iter().map(weight));
        Weights(weights.filter(|&(_, weight)| weight >= LEAST_WEIGHT).collect())
    };
    (0..=Fold::COUNT).map(fit).collect()
}

/// Whether the data are likelier with a coefficient drawn from the prior's positive half than with
/// none: Savage and Dickey's ratio. It asks more standard errors of a small effect than of a large.
fn is_evident(coefficient: f64, standard_error: f64) -> bool {
    let errors = coefficient / standard_error;
    errors > LEAST_ERRORS
        && 2.0 * standard_error / COEFFICIENT.deviation * (errors * errors / 2.0).exp() > 1.0
}

/// In the order in which they are first met. Challenges that are neither better nor worse say nothing.
fn group<'a>(challenges: impl Iterator<Item = (Fold, &'a JudgedChallenge)>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut places: FxHashMap<(&Votes, u32), usize> = FxHashMap::default();
    for (fold, JudgedChallenge { challenge, gain }) in challenges.filter(|(_, it)| it.gain != 0) {
        let steps = (challenge.margin / MARGIN_STEP).round();
        let place = *places.entry((&challenge.votes, steps as u32)).or_insert_with(|| {
            let (votes, margin) = (challenge.votes.clone(), f64::from(steps * MARGIN_STEP));
            groups.push(Group { votes, margin, counts: Default::default() });
            groups.len() - 1
        });
        groups[place].counts[fold.index()][usize::from(*gain < 0)] += 1;
    }
    groups
}

/// The slope comes first and then `rules`, which are sorted. The fold `left_out` is not counted.
fn regression<'a>(
    rules: &[RuleId],
    groups: impl IntoIterator<Item = &'a Group>,
    left_out: usize,
) -> Regression {
    let mut regression =
        Regression::new([SLOPE].into_iter().chain(rules.iter().map(|_| COEFFICIENT)));
    for Group { votes, margin, counts } in groups {
        let kept = counts.iter().enumerate().filter(|&(fold, _)| fold != left_out);
        let [better, worse] = kept.fold([0, 0], |sum, (_, of)| [sum[0] + of[0], sum[1] + of[1]]);
        let feature = |&(rule, votes): &(RuleId, i32)| {
            Some((1 + rules.binary_search(&rule).ok()?, f64::from(votes))).filter(|_| votes != 0)
        };
        let mut features = votes.iter().filter_map(feature).peekable();
        if better + worse > 0 && features.peek().is_some() {
            regression.observe(features.chain([(0, -margin)]), better, worse);
        }
    }
    regression
}
