//! Drafts `WHERE` and `UNLESS` clauses from what tells a rule's gains from its losses.

use std::collections::BTreeMap;
use std::iter::zip;

use itertools::Itertools;
use rulebench_corpus::Fold;
use rulebench_rules::{Aspect, Fact, Keyword, literal};
use rulebench_text::{Ordered, Symbol};
use rustc_hash::FxHashMap;

use super::samples::Sample;
use crate::stats::ratio;

const MOST_ALTERNATIVES: usize = 8;
/// What losing a wrong firing is worth even where the output stays the same, in answers.
const WORTH_OF_RATE: f64 = 0.25;
/// What each value that a clause lists must earn besides its margin of chance, in answers.
const COST_OF_VALUE: f64 = 0.25;
/// A clause must keep this share of the right firings for which the rule's own condition held.
const LEAST_KEPT: f64 = 0.1;

/// A clause that tests one path for some values.
pub(super) struct Guard {
    pub keyword: Keyword,
    path: Symbol,
    values: Vec<Symbol>,
    /// Whether it keeps each sample.
    keeps: Vec<bool>,
    merit: f64,
}

impl Guard {
    pub fn condition(&self) -> String {
        let values = self.values.iter().map(|value| literal(value.as_str())).join("|");
        format!("{}={values}", self.path)
    }

    /// Whether the two differ on few of the firings that this one singles out. Clauses that also
    /// read alike, with mostly the same values, must differ on more.
    fn is_twin_of(&self, other: &Self) -> bool {
        let kept = self.keeps.iter().filter(|&&kept| kept).count();
        let singled_out = kept.min(self.keeps.len() - kept);
        let differences = zip(&self.keeps, &other.keeps).filter(|(one, other)| one != other);
        let shared = self.values.iter().filter(|value| other.values.contains(value)).count();
        differences.count() <= singled_out / if 2 * shared > self.values.len() { 2 } else { 5 }
    }
}

/// By how many standard deviations a value must stand out. The more values a path has, and the more
/// roundabout it is, the more easily one fits by chance.
fn margin(aspect: Aspect) -> f64 {
    match aspect {
        Aspect::Property => 1.0,
        Aspect::Word => 1.1,
        Aspect::Affix => 1.3,
        Aspect::Range => 1.6,
    }
}

/// A value, and the samples that have it.
type Posting = (Symbol, Vec<usize>);

pub(super) struct Drafter<'a> {
    samples: &'a [Sample],
    paths: BTreeMap<(Symbol, Aspect), Vec<Posting>>,
    /// Whether the rule's own condition held at each sample, so that it was no `ELSE` that acted.
    condition_held: Vec<bool>,
    /// Whether the rule's own condition names a test.
    is_own: &'a (dyn Fn(Symbol, Symbol) -> bool + Sync),
}

impl<'a> Drafter<'a> {
    pub fn new(
        samples: &'a [Sample],
        condition_held: impl Fn(&Sample) -> bool,
        is_own: &'a (dyn Fn(Symbol, Symbol) -> bool + Sync),
    ) -> Self {
        let mut postings: FxHashMap<Fact, Vec<usize>> = FxHashMap::default();
        for (index, sample) in samples.iter().enumerate() {
            sample.facts.iter().for_each(|&fact| postings.entry(fact).or_default().push(index));
        }
        let mut paths: BTreeMap<_, Vec<Posting>> = BTreeMap::new();
        // One sample is a reason for an exception, not for a condition.
        for (fact, found) in postings.into_iter().filter(|(_, found)| found.len() > 1) {
            paths.entry((fact.path, fact.aspect)).or_default().push((fact.value, found));
        }
        let condition_held = samples.iter().map(condition_held).collect();
        Self { samples, paths, condition_held, is_own }
    }

    /// The `most` best clauses, no two of which do much the same. Each comes with the gain that it
    /// owes to having been drafted on these samples, found by drafting again without each fold.
    pub fn best(&self, folds: &[Fold], most: usize) -> Vec<(Guard, f64)> {
        let mut chosen: Vec<Guard> = Vec::new();
        for guard in self.all(None) {
            if chosen.len() < most && !chosen.iter().any(|better| guard.is_twin_of(better)) {
                chosen.push(guard);
            }
        }
        let mut optimism = chosen.iter().map(|guard| self.gain(guard, None)).collect_vec();
        let Some(mut of_choosing) = optimism.first().copied() else { return Vec::new() };
        for &fold in folds {
            let drafts = self.all(Some(fold));
            let held_out =
                |draft: Option<&Guard>| draft.map_or(0.0, |it| self.gain(it, Some(fold)));
            of_choosing -= held_out(drafts.first());
            for (guard, optimism) in zip(&chosen, &mut optimism) {
                let is_alike = |it: &&Guard| (it.keyword, it.path) == (guard.keyword, guard.path);
                *optimism -= held_out(drafts.iter().find(is_alike));
            }
        }
        zip(chosen, optimism).map(|(guard, own)| (guard, own.max(of_choosing).max(0.0))).collect()
    }

    /// What the clause gains, in all folds or in the `only` one.
    fn gain(&self, guard: &Guard, only: Option<Fold>) -> f64 {
        let dropped = zip(self.samples, &guard.keeps).filter(|(_, kept)| !**kept);
        let counted = dropped.filter(|(it, _)| only.is_none_or(|only| it.fold == only));
        -counted.map(|(it, _)| it.gain * it.weight).sum::<f64>()
    }

    /// For each path, the clause that excludes values and the one that requires some, best first.
    fn all(&self, held_out: Option<Fold>) -> Vec<Guard> {
        let weight = |it: &Sample| if Some(it.fold) == held_out { 0.0 } else { it.weight };
        let [right, wrong] = [true, false].map(|right| {
            self.samples.iter().filter(|it| it.right == right).map(weight).sum::<f64>()
        });
        let for_rate = |it: &Sample| if it.right { ratio(wrong, right) } else { -1.0 };
        let worth = |it: &Sample| weight(it) * (it.gain + WORTH_OF_RATE * for_rate(it));
        let worths = self.samples.iter().map(worth).collect_vec();
        let shapes = self.paths.iter().cartesian_product([Keyword::Unless, Keyword::Where]);
        let drafts = shapes.filter_map(|((&(path, aspect), postings), keyword)| {
            self.draft(keyword, path, margin(aspect), postings, &worths)
        });
        let is_sound = |guard: &Guard| {
            let (mut kept, mut all) = (0.0, 0.0);
            for (index, sample) in self.samples.iter().enumerate() {
                let counted =
                    if sample.right && self.condition_held[index] { weight(sample) } else { 0.0 };
                all += counted;
                kept += if guard.keeps[index] { counted } else { 0.0 };
            }
            // One that keeps just what the condition does is the rule without its `ELSE`.
            guard.keeps != self.condition_held && kept > LEAST_KEPT * all
        };
        drafts.filter(is_sound).ordered_by(|a, b| b.merit.total_cmp(&a.merit)).collect()
    }

    /// Each value pays for its own margin of chance, so one that covers many firings beats a list.
    fn draft(
        &self,
        keyword: Keyword,
        path: Symbol,
        margin: f64,
        postings: &[Posting],
        worths: &[f64],
    ) -> Option<Guard> {
        let requires = keyword == Keyword::Where;
        let telling = postings.iter().filter_map(|(value, found)| {
            let worths = found.iter().map(|&index| worths[index]);
            let cost =
                COST_OF_VALUE + margin * worths.clone().map(|it| it * it).sum::<f64>().sqrt();
            let lead = worths.sum::<f64>() * if requires { 1.0 } else { -1.0 } - cost;
            (lead > 0.0).then_some((lead, cost, *value, found))
        });
        let listed = telling
            .filter(|&(_, _, value, _)| requires || !(self.is_own)(path, value))
            .ordered_by(|a, b| b.0.total_cmp(&a.0).then(a.2.cmp(&b.2)))
            .take(MOST_ALTERNATIVES)
            .collect_vec();
        let values = listed.iter().map(|&(_, _, value, _)| value).collect_vec();
        let mut keeps = vec![!requires; worths.len()];
        listed.iter().flat_map(|(.., found)| *found).for_each(|&index| keeps[index] = requires);
        let lost: f64 = zip(worths, &keeps).filter(|(_, kept)| !**kept).map(|(it, _)| it).sum();
        let merit = -lost - listed.iter().map(|(_, cost, ..)| cost).sum::<f64>();
        // The firings that it does not list are a matter of chance too. Counting that puts the two
        // keywords on one footing.
        let unlisted = zip(worths, &keeps).filter(|(_, kept)| **kept != requires);
        let chance = margin * unlisted.map(|(it, _)| it * it).sum::<f64>().sqrt();
        (merit > 0.0).then_some(Guard { keyword, path, values, keeps, merit: merit - chance })
    }
}
