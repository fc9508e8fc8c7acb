//! Each rule's figures, rank and status.

use std::cmp::Reverse;
use std::iter::Sum;
use std::ops::Add;

use itertools::Itertools;
use rulebench_rules::{Fit, Rule, RuleId};
use rulebench_text::{Order, Ordered, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Scorer;
use crate::stats::{Interval, ratio, wilson_interval};
use crate::{Firing, StageId, Verdict};

/// A rule is harmful if its gain is more than this many standard deviations below zero.
const SURE_OF_HARM: f64 = 2.0;

/// When a stage's rules are flagged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Criteria {
    /// The lowest acceptable correct rate.
    pub threshold: f64,
    /// The lowest acceptable probability, where there is no gold to judge by.
    pub probability_threshold: f64,
    /// The fewest firings on which a rate is trusted.
    pub min_evidence: u64,
}

impl Criteria {
    /// What a new rule base starts with.
    pub fn suggested(stage: StageId) -> Self {
        let usual = Self::default();
        Self { threshold: stage.threshold.unwrap_or(usual.threshold), ..usual }
    }
}

impl Default for Criteria {
    fn default() -> Self {
        Self { threshold: 0.8, probability_threshold: 0.01, min_evidence: 5 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Firings that the gold could judge.
    pub fired: u64,
    pub correct: u64,
    /// All firings, judged or not.
    pub uses: u64,
    /// Matches at which an earlier rule kept this one from firing.
    pub shadowed: u64,
    /// Candidates removed, over all firings.
    pub removed: u64,
}

impl Counts {
    pub fn of<'a>(firings: impl IntoIterator<Item = &'a Firing>) -> Self {
        firings.into_iter().map(Self::one).sum()
    }

    fn one(firing: &Firing) -> Self {
        let shadowed = matches!(firing.verdict, Verdict::Shadowed(_));
        Self {
            fired: firing.verdict.is_judged().into(),
            correct: (firing.verdict == Verdict::Right).into(),
            uses: (!shadowed).into(),
            shadowed: shadowed.into(),
            removed: firing.removed.into(),
        }
    }

    pub fn wrong(self) -> u64 {
        self.fired - self.correct
    }

    /// `None` for a rule that never fired.
    pub fn rate(self) -> Option<f64> {
        (self.fired > 0).then(|| ratio(self.correct as f64, self.fired as f64))
    }

    pub fn interval(self) -> Interval {
        wilson_interval(self.correct, self.fired)
    }

    /// The status that these counts earn a rule that runs.
    pub fn status(self, criteria: &Criteria) -> Status {
        match self.rate() {
            None if self.uses == 0 => Status::NeverFires,
            Some(rate) if rate < criteria.threshold => Status::BelowThreshold,
            _ if self.fired < criteria.min_evidence.max(1) => Status::Thin,
            _ => Status::Ok,
        }
    }
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            fired: self.fired + other.fired,
            correct: self.correct + other.correct,
            uses: self.uses + other.uses,
            shadowed: self.shadowed + other.shadowed,
            removed: self.removed + other.removed,
        }
    }
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), Add::add)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Status {
    Ok,
    BelowThreshold,
    /// At or above the threshold, on too few firings.
    Thin,
    NeverFires,
    Off,
    Invalid,
}

/// What is said of a rule: its status, unless something worse is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rating {
    Status(Status),
    /// Its gain is below zero by more than chance.
    Harmful,
    /// It would pass for sound, but one of its tests can never hold.
    UnknownAttribute,
}

impl Rating {
    pub fn new(status: Status, is_harmful: bool, has_unknown_attribute: bool) -> Self {
        match status {
            _ if is_harmful => Self::Harmful,
            Status::Ok | Status::Thin if has_unknown_attribute => Self::UnknownAttribute,
            _ => Self::Status(status),
        }
    }

    /// Whether the rule needs mending.
    pub fn is_flagged(self) -> bool {
        use Status::{NeverFires, Off, Ok, Thin};
        !matches!(self, Self::Status(Ok | Thin | NeverFires | Off))
    }
}

/// Why a rule never fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idleness {
    NoGold,
    NeverMatches,
    /// Always shadowed, most often by this rule.
    ShadowedBy(RuleId),
}

impl std::fmt::Display for Idleness {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoGold => formatter.write_str("no gold can judge this stage"),
            Self::NeverMatches => formatter.write_str("never matches"),
            Self::ShadowedBy(rule) => write!(formatter, "always shadowed by {rule}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RuleScore {
    pub rule: RuleId,
    pub stage: StageId,
    pub counts: Counts,
    /// `None` until first worked out; see [`Scorer::with_gains`].
    pub gain: Option<i64>,
    pub probability: Option<f64>,
    /// Set for a weighed rule that runs.
    pub weight: Option<f64>,
    /// From 1, among the rules that fire, by the low end of the rate's interval.
    pub rank: Option<usize>,
    pub status: Status,
    /// Set when the status is [`Status::NeverFires`].
    pub idleness: Option<Idleness>,
    pub is_harmful: bool,
    pub unknown_attribute: Option<Symbol>,
    /// How gold has been used to choose the rule.
    pub fits: Vec<Fit>,
}

impl RuleScore {
    pub fn rating(&self) -> Rating {
        Rating::new(self.status, self.is_harmful, self.unknown_attribute.is_some())
    }

    pub fn is_flagged(&self) -> bool {
        self.rating().is_flagged()
    }
}

/// The threshold that applies to a rule. One that is weighed is not obeyed, and so has none. One
/// that was learned is held to the rate at which it was accepted, less what chance can take.
fn own_threshold(rule: &Rule, fits: &[Fit], fired: u64, threshold: f64) -> f64 {
    let learned = fits.iter().find(|fit| fit.is_learned());
    let accepted = learned.and_then(|fit| fit.on_gold.rate);
    let least =
        |rate: f64| wilson_interval((rate * fired as f64) as u64, fired).low.min(rate - 0.01);
    if rule.weighed { 0.0 } else { accepted.map_or(threshold, least).min(threshold) }
}

/// A way to reorder a stage's rules.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    strum::Display,
    strum::EnumString,
    strum::EnumIter,
    strum::IntoStaticStr,
)]
#[strum(serialize_all = "lowercase")]
pub enum Ordering {
    Score,
    Specificity,
}

impl Scorer {
    /// One score for each rule of the file, as written.
    pub fn scores(&self, criteria: &Criteria) -> Vec<RuleScore> {
        let mut counts: FxHashMap<RuleId, Counts> = FxHashMap::default();
        let mut shadows: FxHashMap<RuleId, FxHashMap<RuleId, u64>> = FxHashMap::default();
        for firing in self.outcomes.iter().flat_map(|outcome| &outcome.firings) {
            let total = counts.entry(firing.rule).or_default();
            *total = *total + Counts::one(firing);
            if let Verdict::Shadowed(by) = firing.verdict {
                *shadows.entry(firing.rule).or_default().entry(by).or_default() += 1;
            }
        }
        let probabilities: FxHashMap<RuleId, f64> =
            self.program.probabilities(&self.outcomes).into_iter().collect();
        let errors = self.program.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
        let invalid: FxHashSet<RuleId> = errors.filter_map(|error| error.rule).collect();
        let faults = self.program.diagnostics().iter().rev();
        let unknown_attributes: FxHashMap<RuleId, Symbol> =
            faults.filter_map(|fault| fault.rule.zip(fault.unknown_attribute)).collect();
        let has_gold = self.tally().expected > 0;
        let score = |rule: &Rule| {
            let counts = counts.get(&rule.id).copied().unwrap_or_default();
            let probability = probabilities.get(&rule.id).copied();
            let (gain, fits) = (self.gains.get(&rule.id).copied(), Fit::all_of(&self.file, rule));
            let threshold = own_threshold(rule, &fits, counts.fired, criteria.threshold);
            let status = match probability {
                _ if rule.off.is_some() => Status::Off,
                _ if invalid.contains(&rule.id) => Status::Invalid,
                Some(share) if !has_gold && share < criteria.probability_threshold => {
                    Status::BelowThreshold
                }
                Some(_) if !has_gold => Status::Ok,
                _ => counts.status(&Criteria { threshold, ..*criteria }),
            };
            let shadow = shadows
                .get(&rule.id)
                .and_then(|by| by.iter().max_by_key(|&(by, count)| (count, Reverse(by))));
            let idleness = shadow.map_or(
                if self.cases.is_empty() { Idleness::NoGold } else { Idleness::NeverMatches },
                |(&by, _)| Idleness::ShadowedBy(by),
            );
            RuleScore {
                rule: rule.id,
                stage: self.program.stage(),
                counts,
                gain,
                probability,
                weight: self.weight(rule.id),
                rank: None,
                status,
                idleness: (status == Status::NeverFires).then_some(idleness),
                is_harmful: counts.uses > 0
                    && gain.zip(self.variances.get(&rule.id)).is_some_and(|(gain, variance)| {
                        (gain as f64) < -SURE_OF_HARM * variance.sqrt()
                    }),
                unknown_attribute: unknown_attributes.get(&rule.id).copied(),
                fits,
            }
        };
        let mut scores = self.file.rules().iter().map(score).collect_vec();
        assign_ranks(&mut scores, has_gold);
        scores
    }

    /// The file's rules in a new order, for [`rulebench_rules::edit::reorder`]. Ties stay as written.
    pub fn order_by(&self, ordering: Ordering) -> Vec<RuleId> {
        let mut scores = self.scores(&Criteria::default());
        match ordering {
            Ordering::Score => scores.order_by_key(|score| score.rank.unwrap_or(usize::MAX)),
            Ordering::Specificity => {
                scores.order_by_key(|score| Reverse(self.program.specificity(score.rule)))
            }
        }
        scores.iter().map(|score| score.rule).collect()
    }
}

fn assign_ranks(scores: &mut [RuleScore], has_gold: bool) {
    let merit = |score: &RuleScore| match has_gold {
        true => (score.counts.fired > 0).then(|| score.counts.interval().low),
        false => score.probability,
    };
    let merits = scores.iter_mut().filter_map(|score| Some((merit(score)?, score)));
    for (place, (_, score)) in merits.ordered_by(|(a, _), (b, _)| b.total_cmp(a)).enumerate() {
        score.rank = Some(place + 1);
    }
}
