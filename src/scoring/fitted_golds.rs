//! Tells whether the sentences being scored are those that a rule was fitted to.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::corpus::Cases;
use crate::rules::{Fit, GoldId};
use crate::stats::ratio;

const SAMPLE_SIZE: usize = 200;
/// Below this share, what two corpora have in common is stock sentences.
const LEAST_SHARE: f64 = 0.02;

/// The lowest hashes of some gold's sentences. They are a random sample that any other corpus can
/// be held against, however it is ordered, spaced or annotated.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct GoldSample(Vec<u32>);

impl GoldSample {
    pub fn of(cases: &Cases) -> Self {
        Self(sorted_hashes(cases).into_iter().take(SAMPLE_SIZE).collect())
    }

    pub fn id(&self) -> GoldId {
        GoldId::from_hash(xxh3_64(self.0.iter().join(" ").as_bytes()))
    }

    /// The share of the sentences with these `hashes` that this gold has.
    fn share_of(&self, hashes: &[u32]) -> f64 {
        let highest = self.0.get(SAMPLE_SIZE - 1).copied().unwrap_or(u32::MAX);
        let testable = &hashes[..hashes.partition_point(|&hash| hash <= highest)];
        let shared = testable.iter().filter(|hash| self.0.contains(hash)).count();
        ratio(shared as f64, testable.len() as f64)
    }
}

/// These hashes are stored, so they are taken of plain bytes, which no compiler can change.
fn sorted_hashes(cases: &Cases) -> Vec<u32> {
    let hash = |text: &str| xxh3_64(text.split_whitespace().collect::<String>().as_bytes()) as u32;
    let mut hashes = cases.iter().map(|case| hash(case.gold.words.text())).collect_vec();
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}

/// Every gold that rules of a rule base were fitted to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FittedGolds(pub BTreeMap<GoldId, GoldSample>);

impl FittedGolds {
    pub fn seen_in(&self, cases: &Cases) -> SeenShares {
        let hashes = sorted_hashes(cases);
        let own = GoldSample(hashes.iter().copied().take(SAMPLE_SIZE).collect());
        let shares = self.0.iter().map(|(&id, sample)| (id, sample.share_of(&hashes)));
        SeenShares {
            listed: shares.chain([(own.id(), 1.0)]).collect(),
            unlisted: if cases.is_cross_validated() { 1.0 } else { 0.0 },
        }
    }
}

/// For each gold, the share of some cases that it holds.
#[derive(Clone, Debug, Default)]
pub struct SeenShares {
    listed: BTreeMap<GoldId, f64>,
    /// A gold of which nothing is known is taken to be the rule base's own.
    unlisted: f64,
}

impl SeenShares {
    /// The share of the cases that had a say in `fit`.
    pub fn by(&self, fit: &Fit) -> f64 {
        let share = fit.gold.and_then(|id| self.listed.get(&id)).unwrap_or(&self.unlisted);
        if *share < LEAST_SHARE { 0.0 } else { *share }
    }
}
