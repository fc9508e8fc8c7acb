//! Drafts clauses from what tells a rule's right firings from its wrong ones.

use std::iter::zip;

use itertools::Itertools;

use super::sightings::{Sighting, Split, tally};
use crate::rules::{Aspect, Clue, Keyword, literal};
use crate::text::Symbol;

const MOST_ALTERNATIVES: usize = 8;

/// A clause that tests one path for some values.
pub(super) struct Draft {
    pub keyword: Keyword,
    path: Symbol,
    aspect: Aspect,
    values: Vec<Symbol>,
}

impl Draft {
    pub(super) fn condition(&self) -> String {
        let values = self.values.iter().map(|value| literal(value.as_str())).join("|");
        format!("{}={values}", self.path)
    }

    /// What is `kept` of a rule with `all_right` right firings, as an F-measure in which its rate
    /// counts for twice the share of those that it keeps. A longer or more roundabout clause has
    /// more ways to fit by chance, so it must do a little better.
    pub(super) fn merit(&self, kept: Split, all_right: usize) -> f64 {
        let handicap = match self.aspect {
            Aspect::Word | Aspect::Property => 1.0,
            Aspect::Affix => 0.99,
            Aspect::Range => 0.98,
        };
        let weighed = (all_right + self.values.len()) as f64 / 4.0;
        handicap * 1.25 * kept.right as f64 / ((kept.right + kept.wrong) as f64 + weighed)
    }

    fn keeps(&self, sighting: &Sighting) -> bool {
        let is_listed = |clue: &Clue| clue.path == self.path && self.values.contains(&clue.value);
        sighting.clues.iter().any(is_listed) == (self.keyword == Keyword::Where)
    }
}

/// A draft, and whether it keeps each sighting.
struct Trial {
    draft: Draft,
    fates: Vec<bool>,
    merit: f64,
}

impl Trial {
    /// Whether the two differ on few of the firings that this one singles out. Drafts that also
    /// read alike, with mostly the same values, must differ on more.
    fn is_twin_of(&self, other: &Self) -> bool {
        let kept = self.fates.iter().filter(|&&kept| kept).count();
        let singled_out = kept.min(self.fates.len() - kept);
        let differences = zip(&self.fates, &other.fates).filter(|(one, other)| one != other);
        let values = &self.draft.values;
        let shared = values.iter().filter(|value| other.draft.values.contains(value)).count();
        differences.count() <= singled_out / if 2 * shared > values.len() { 2 } else { 5 }
    }
}

/// The `most` best drafts for a rule with this `rate`, no two of which do much the same.
pub(super) fn best(sightings: &[Sighting], rate: f64, most: usize) -> Vec<Draft> {
    let whole = Split::of(sightings.iter());
    let trials = all(sightings, whole, rate).filter_map(|draft| {
        let fates = sightings.iter().map(|sighting| draft.keeps(sighting)).collect_vec();
        let kept = Split::of(zip(sightings, &fates).filter_map(|(it, kept)| kept.then_some(it)));
        let merit = draft.merit(kept, whole.right);
        (kept.right > 0 && kept.wrong < whole.wrong).then_some(Trial { draft, fates, merit })
    });
    let mut chosen: Vec<Trial> = Vec::new();
    for trial in trials.sorted_by(|a, b| b.merit.total_cmp(&a.merit)) {
        if chosen.len() < most && !chosen.iter().any(|better| trial.is_twin_of(better)) {
            chosen.push(trial);
        }
    }
    chosen.into_iter().map(|trial| trial.draft).collect()
}

/// For each path, the values to exclude and the values to require.
fn all(sightings: &[Sighting], whole: Split, rate: f64) -> impl Iterator<Item = Draft> {
    // From a cautious cut, which drops only what is mostly wrong, to a bold one.
    let bars = [rate.min(0.5), 0.9 * rate, f64::midpoint(rate, 1.0).min(rate + 0.15)];
    // One sighting is a reason for an exception, not for a condition, unless there are very few.
    let support = if whole.wrong > 10 { 2 } else { 1 };
    let supported = tally(sightings).into_iter().filter(|(_, it)| it.right + it.wrong >= support);
    let by_path = supported.into_group_map_by(|(clue, _)| (clue.path, clue.aspect));
    by_path.into_iter().sorted_by_key(|(path, _)| *path).flat_map(
        move |((path, aspect), splits)| {
            let cuts = [Keyword::Unless, Keyword::Where].into_iter().cartesian_product(bars);
            let cuts =
                cuts.map(move |(keyword, bar)| (keyword, telling_values(&splits, keyword, bar)));
            let cuts = cuts.dedup().filter(|(_, values)| !values.is_empty());
            cuts.map(move |(keyword, values)| Draft { keyword, path, aspect, values })
        },
    )
}

/// The values whose firings lift the rule farthest above the rate `bar` for a `WHERE`, or drag it
/// farthest below for an `UNLESS`.
fn telling_values(splits: &[(Clue, Split)], keyword: Keyword, bar: f64) -> Vec<Symbol> {
    let sign = if keyword == Keyword::Where { 1.0 } else { -1.0 };
    let lift = |split: &Split| split.right as f64 * (1.0 - bar) - split.wrong as f64 * bar;
    let weighed = splits.iter().map(|(clue, split)| (sign * lift(split), clue.value));
    let telling = weighed.filter(|(weight, _)| *weight > 0.0);
    let ranked = telling.sorted_by(|(x, a), (y, b)| y.total_cmp(x).then(a.cmp(b)));
    ranked.map(|(_, value)| value).take(MOST_ALTERNATIVES).collect()
}
