//! Narrows a rule so that it keeps its right firings and loses its wrong ones.

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::control::{Cancelled, Control};
use crate::corpus::CaseId;
use crate::rules::{Clue, Keyword, RuleId, edit, literal};
use crate::scoring::{Counts, Evidence, Finding, Scorer};
use crate::stages::{Engine, Model, RuleBook, Verdict};
use crate::text::Symbol;

/// Repairs are drafted on at most this many sentences, and then scored on all of them.
const MOST_CASES: usize = 3000;
const MOST_ALTERNATIVES: usize = 8;
const MOST_REPAIRS: usize = 8;

/// A clause to add to a rule.
#[derive(Clone, Debug)]
pub struct Repair {
    /// Such as `UNLESS [+1].pos=u`.
    pub clause: String,
    /// The whole rule file with the clause added.
    pub source: String,
    /// The rule's counts with the clause, by the real engine.
    pub counts: Counts,
}

/// One judged firing, and the tests that held there.
struct Sighting {
    right: bool,
    clues: Vec<Clue>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Split {
    right: i64,
    wrong: i64,
}

impl Split {
    fn of<'a>(sightings: impl Iterator<Item = &'a Sighting>) -> Self {
        let mut split = Self::default();
        sightings.for_each(|sighting| split.add(sighting));
        split
    }

    fn add(&mut self, sighting: &Sighting) {
        *(if sighting.right { &mut self.right } else { &mut self.wrong }) += 1;
    }

    /// How much these firings lift a rule above the rate `bar`. Dropping firings of negative worth
    /// raises the rate; among ways to do so, the greatest worth left loses the fewest right ones.
    fn worth(self, bar: f64) -> f64 {
        self.right as f64 * (1.0 - bar) - self.wrong as f64 * bar
    }

    /// What is left of a rule with `all_right` right firings, as an F-measure in which its rate
    /// counts for twice the share of those that it keeps.
    fn merit(self, all_right: f64) -> f64 {
        1.25 * self.right as f64 / ((self.right + self.wrong) as f64 + 0.25 * all_right)
    }
}

/// The clauses that raise the rate of `rule` most for the fewest right firings lost, best first.
/// `book` holds the rules that `scorer` ran, with `model`.
pub fn repairs(
    scorer: &Scorer,
    engine: &Engine,
    book: &RuleBook,
    model: Model,
    rule: RuleId,
    control: &Control,
) -> Result<Vec<Repair>, Cancelled> {
    let Some(written) = scorer.file().rule(rule) else { return Ok(Vec::new()) };
    let before =
        Counts::of(scorer.cases().iter().flat_map(|case| scorer.outcome(case.id).firings_of(rule)));
    let Some(rate) = before.rate().filter(|&rate| rate < 1.0) else { return Ok(Vec::new()) };
    // From a cautious cut, which drops only what is mostly wrong, to a bold one.
    let bars = [rate.min(0.5), 0.9 * rate, f64::midpoint(rate, 1.0).min(rate + 0.15)];
    let stage = scorer.program().kind();
    let mut repairs = Vec::new();
    for (keyword, condition) in draft(&sightings(scorer, rule), &bars) {
        let source = edit::add_guard(scorer.file(), written, keyword, &condition);
        let counts = scorer.count(
            &*engine.compile(stage, &book.with(stage, &source), model),
            rule,
            control,
        )?;
        if counts.rate().is_some_and(|repaired| repaired > rate) {
            repairs.push(Repair { clause: format!("{keyword} {condition}"), source, counts });
        }
    }
    let merit = |repair: &Repair| {
        Split { right: repair.counts.correct as i64, wrong: repair.counts.wrong() as i64 }
            .merit(before.correct as f64)
    };
    repairs.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    Ok(repairs
        .into_iter()
        .unique_by(|repair| (repair.counts.fired, repair.counts.correct))
        .take(MOST_REPAIRS)
        .collect())
}

/// The rule file with an `UNLESS` clause that keeps the firing's rule from acting in this one
/// context, and in as few of its right ones as can be. `None` if the stage sees no context there.
pub fn exception(scorer: &Scorer, evidence: &Evidence) -> Option<String> {
    const MOST_TESTS: usize = 4;
    let Finding::Firing(firing) = evidence.finding else { return None };
    let judged = scorer
        .outcome(evidence.case)
        .firings_of(firing.rule)
        .filter(|other| other.verdict.is_judged());
    let place = judged.into_iter().position(|other| *other == firing)?;
    let own = sightings_in(scorer, firing.rule, evidence.case).into_iter().nth(place)?.clues;
    // An exception is about words, not classes of them, unless the stage offers nothing else.
    let lexical = own
        .iter()
        .filter(|clue| clue.path.as_str().ends_with(".word") && !clue.path.as_str().contains(".."));
    let lexical = lexical.copied().collect_vec();
    let pool = if lexical.is_empty() { own } else { lexical };
    let mut caught = sightings(scorer, firing.rule);
    let mut tests: Vec<Clue> = Vec::new();
    while tests.is_empty()
        || tests.len() < MOST_TESTS && caught.iter().any(|sighting| sighting.right)
    {
        let splits = tally(&caught);
        let cost = |clue: &&Clue| splits.get(clue).map(|split| (split.right, Reverse(split.wrong)));
        let Some(&best) = pool.iter().filter(|clue| !tests.contains(clue)).min_by_key(cost) else {
            break;
        };
        caught.retain(|sighting| sighting.clues.contains(&best));
        tests.push(best);
    }
    let rule = scorer.file().rule(firing.rule).filter(|_| !tests.is_empty())?;
    Some(edit::add_guard(scorer.file(), rule, Keyword::Unless, &tests.iter().join(", ")))
}

fn sightings(scorer: &Scorer, rule: RuleId) -> Vec<Sighting> {
    let fires = |case: &CaseId| {
        scorer.outcome(*case).firings_of(rule).any(|firing| firing.verdict.is_judged())
    };
    let cases = scorer.cases().iter().map(|case| case.id).filter(fires).collect_vec();
    let stride = cases.len().div_ceil(MOST_CASES).max(1);
    cases
        .par_iter()
        .step_by(stride)
        .flat_map_iter(|&case| sightings_in(scorer, rule, case))
        .collect()
}

fn sightings_in(scorer: &Scorer, rule: RuleId, case: CaseId) -> Vec<Sighting> {
    let outcome = scorer.outcome(case);
    let judged = outcome.firings_of(rule).filter(|firing| firing.verdict.is_judged());
    let clues = scorer.program().clues(rule, scorer.cases().get(case), outcome);
    judged
        .zip(clues)
        .map(|(firing, clues)| Sighting { right: firing.verdict == Verdict::Right, clues })
        .collect()
}

fn tally(sightings: &[Sighting]) -> FxHashMap<Clue, Split> {
    let mut splits: FxHashMap<Clue, Split> = FxHashMap::default();
    for sighting in sightings {
        sighting.clues.iter().for_each(|&clue| splits.entry(clue).or_default().add(sighting));
    }
    splits
}

/// For each path and each of the `bars`, the values to exclude and the values to require; the best
/// of all those.
fn draft(sightings: &[Sighting], bars: &[f64]) -> Vec<(Keyword, String)> {
    let whole = Split::of(sightings.iter());
    // One sighting is a reason for an exception, not for a condition, unless there are very few.
    let support = if whole.wrong > 10 { 2 } else { 1 };
    let supported = tally(sightings).into_iter().filter(|(_, it)| it.right + it.wrong >= support);
    let by_path = supported.into_group_map_by(|(clue, _)| clue.path);
    let mut drafts = Vec::new();
    for (path, splits) in by_path.into_iter().sorted_by_key(|(path, _)| *path) {
        let cuts = [Keyword::Unless, Keyword::Where].into_iter().cartesian_product(bars);
        let cuts = cuts.map(|(keyword, &bar)| (keyword, telling_values(&splits, keyword, bar)));
        for (keyword, values) in cuts.dedup().filter(|(_, values)| !values.is_empty()) {
            let stays = |sighting: &&Sighting| {
                let is_listed = |clue: &Clue| clue.path == path && values.contains(&clue.value);
                sighting.clues.iter().any(is_listed) == (keyword == Keyword::Where)
            };
            let kept = Split::of(sightings.iter().filter(stays));
            if kept.right > 0 && kept.wrong < whole.wrong {
                // Of two repairs that do as well, the shorter generalises better.
                let merit = kept.merit(whole.right as f64 + values.len() as f64);
                let values = values.iter().map(|value| literal(value.as_str())).join("|");
                drafts.push((merit, keyword, format!("{path}={values}")));
            }
        }
    }
    drafts.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
    let best = drafts.into_iter().take(MOST_REPAIRS + MOST_REPAIRS / 2);
    best.map(|(_, keyword, condition)| (keyword, condition)).collect()
}

/// The values whose firings lie farthest above `bar` for a `WHERE`, or below it for an `UNLESS`.
fn telling_values(splits: &[(Clue, Split)], keyword: Keyword, bar: f64) -> Vec<Symbol> {
    let sign = if keyword == Keyword::Where { 1.0 } else { -1.0 };
    let weighed = splits.iter().map(|(clue, split)| (sign * split.worth(bar), clue.value));
    let telling = weighed.filter(|(weight, _)| *weight > 0.0);
    let ranked = telling.sorted_by(|(x, a), (y, b)| y.total_cmp(x).then(a.cmp(b)));
    ranked.map(|(_, value)| value).take(MOST_ALTERNATIVES).collect()
}
