//! Which rules get in each other's way, as the corpus shows it.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_rules::RuleId;
use rulebench_text::Ordered;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Evidence, Finding, Scorer};
use crate::{Firing, Outcome, Overlap, Verdict};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum ConflictKind {
    /// The rule undoes what the other decided.
    Collision,
    /// The rule matches, but the other has already decided otherwise.
    Shadowed,
    /// Wherever the rule matches, earlier rules have already decided the same; here, the other.
    Redundant,
}

impl ConflictKind {
    /// The words between the two rules' names.
    pub fn verb(self) -> &'static str {
        match self {
            Self::Collision => "collides with",
            Self::Shadowed => "is shadowed by",
            Self::Redundant => "is redundant after",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub kind: ConflictKind,
    /// The later of the two rules.
    pub rule: RuleId,
    pub other: RuleId,
    /// Firings of `rule`.
    pub evidence: Vec<Evidence>,
}

impl Scorer {
    /// Every pair of rules in conflict, those with the most sentences first.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let mut found: FxHashMap<(ConflictKind, RuleId, RuleId), Vec<Evidence>> =
            FxHashMap::default();
        let mut needed: FxHashSet<RuleId> = FxHashSet::default();
        for (case, outcome) in self.each_outcome() {
            for (firing, conflict) in self.conflicts_in(outcome) {
                if !matches!(conflict, Some((ConflictKind::Redundant | ConflictKind::Shadowed, _)))
                {
                    needed.insert(firing.rule);
                }
                if let Some((kind, other)) = conflict {
                    found
                        .entry((kind, firing.rule, other))
                        .or_default()
                        .push(Evidence { case, finding: Finding::Firing(*firing) });
                }
            }
        }
        found
            .into_iter()
            .map(|((kind, rule, other), evidence)| Conflict { kind, rule, other, evidence })
            .filter(|conflict| {
                conflict.kind != ConflictKind::Redundant || !needed.contains(&conflict.rule)
            })
            .ordered_by_key(|conflict| {
                (Reverse(conflict.evidence.len()), conflict.kind, conflict.rule, conflict.other)
            })
            .collect()
    }

    /// Each firing, and how it stands to the latest earlier one that bears on it.
    fn conflicts_in<'a>(
        &self,
        outcome: &'a Outcome,
    ) -> Vec<(&'a Firing, Option<(ConflictKind, RuleId)>)> {
        let mut acted_at: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        let weighing = self.program.weighing();
        let is_weighed = |rule| weighing.is_some_and(|it| it.fitting().is_weighed(rule));
        let mut conflicts = Vec::with_capacity(outcome.firings.len());
        for (index, firing) in outcome.firings.iter().enumerate() {
            let positions = firing.span.start..firing.span.end;
            // Merged only as far as needed, since thousands of rules may have acted at one place.
            let earlier = positions.clone().filter_map(|position| acted_at.get(&position));
            let latest_first =
                earlier.map(|it| it.iter().rev()).kmerge_by(|one, other| one > other);
            let mut rivals = latest_first.dedup().map(|&earlier| &outcome.firings[earlier]);
            let overlap = rivals.find_map(|rival| {
                (rival.rule != firing.rule)
                    .then(|| Some((self.program.overlap(rival, firing)?, rival.rule)))
                    .flatten()
            });
            let conflict = match (firing.verdict, overlap) {
                (_, Some((Overlap::Repeats, other))) => Some((ConflictKind::Redundant, other)),
                (Verdict::Shadowed(other), _) => Some((ConflictKind::Shadowed, other)),
                (_, Some((Overlap::Contradicts, other))) => Some((ConflictKind::Collision, other)),
                (_, None) => None,
            };
            conflicts.push((firing, conflict));
            // A weighed rule decides nothing that a later one could repeat or undo.
            if !matches!(firing.verdict, Verdict::Shadowed(_)) && !is_weighed(firing.rule) {
                positions.for_each(|position| acted_at.entry(position).or_default().push(index));
            }
        }
        conflicts
    }
}
