//! Tells whether the sentences being scored are those that a rule was fitted to.

use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_corpus::Cases;
use rulebench_rules::{Fit, GoldId};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::stats::ratio;

const SAMPLE_SIZE: usize = 200;
/// Below this share, what two corpora have in common is stock sentences.
const LEAST_SHARE: f64 = 0.1;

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

    /// What this gold has in common with the sentences that have these `hashes`.
    fn shared_with(&self, hashes: &[u32]) -> Seen {
        let highest = self.0.get(SAMPLE_SIZE - 1).copied().unwrap_or(u32::MAX);
        let testable = &hashes[..hashes.partition_point(|&hash| hash <= highest)];
        let shared = testable.iter().filter(|hash| self.0.contains(hash)).count();
        let [of_cases, of_gold] =
            [testable.len(), self.0.len()].map(|all| ratio(shared as f64, all as f64));
        if of_cases < LEAST_SHARE { Seen::NONE } else { Seen { of_cases, of_gold } }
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
        let shares = self.0.iter().map(|(&id, sample)| (id, sample.shared_with(&hashes)));
        SeenShares {
            listed: shares.chain([(own.id(), Seen::ALL)]).collect(),
            unlisted: if cases.is_cross_validated() { Seen::ALL } else { Seen::NONE },
        }
    }
}

/// The sentences that some cases and a gold have in common, as a share of each.
#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub of_cases: f64,
    pub of_gold: f64,
}

impl Seen {
    const NONE: Self = Self { of_cases: 0.0, of_gold: 0.0 };
    const ALL: Self = Self { of_cases: 1.0, of_gold: 1.0 };
}

/// What some cases have in common with each gold.
#[derive(Clone, Debug)]
pub struct SeenShares {
    listed: BTreeMap<GoldId, Seen>,
    /// A gold of which nothing is known is taken to be the rule base's own.
    unlisted: Seen,
}

impl SeenShares {
    /// `None` if the cases had no say in `fit`.
    pub fn by(&self, fit: &Fit) -> Option<Seen> {
        let seen = fit.gold.and_then(|id| self.listed.get(&id)).unwrap_or(&self.unlisted);
        Some(*seen).filter(|seen| seen.of_cases > 0.0)
    }
}
