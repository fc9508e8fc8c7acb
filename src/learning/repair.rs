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
    fn add(&mut self, sighting: &Sighting) {
        *(if sighting.right { &mut self.right } else { &mut self.wrong }) += 1;
    }

    /// How much these firings lift a rule above the rate `bar`. Dropping firings of negative worth
    /// raises the rate; among ways to do so, the greatest worth left loses the fewest right ones.
    fn worth(self, bar: f64) -> f64 {
        self.right as f64 * (1.0 - bar) - self.wrong as f64 * bar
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
    let bar = f64::midpoint(rate, 1.0).min(rate + 0.15);
    let stage = scorer.program().kind();
    let mut repairs = Vec::new();
    for (keyword, condition) in draft(&sightings(scorer, rule), bar) {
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
    let worth = |repair: &Repair| {
        Split { right: repair.counts.correct as i64, wrong: repair.counts.wrong() as i64 }
            .worth(bar)
    };
    repairs.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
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

/// For each path, the values to exclude and the values to require; the best of all those.
fn draft(sightings: &[Sighting], bar: f64) -> Vec<(Keyword, String)> {
    let mut whole = Split::default();
    sightings.iter().for_each(|sighting| whole.add(sighting));
    // One sighting is a reason for an exception, not for a condition, unless there are very few.
    let support = if whole.wrong > 10 { 2 } else { 1 };
    let by_path = tally(sightings).into_iter().into_group_map_by(|(clue, _)| clue.path);
    let mut drafts = Vec::new();
    for (path, splits) in by_path.into_iter().sorted_by_key(|(path, _)| *path) {
        for (keyword, sign) in [(Keyword::Unless, -1.0), (Keyword::Where, 1.0)] {
            let telling = splits.iter().filter(|(_, split)| {
                split.right + split.wrong >= support && sign * split.worth(bar) > 0.0
            });
            let ranked = telling.sorted_by(|(a, x), (b, y)| {
                (sign * y.worth(bar)).total_cmp(&(sign * x.worth(bar))).then(a.cmp(b))
            });
            let values: Vec<Symbol> =
                ranked.map(|(clue, _)| clue.value).take(MOST_ALTERNATIVES).collect();
            let mut kept = Split::default();
            let matches = |sighting: &Sighting| {
                sighting.clues.iter().any(|clue| clue.path == path && values.contains(&clue.value))
            };
            sightings
                .iter()
                .filter(|sighting| matches(sighting) == (keyword == Keyword::Where))
                .for_each(|sighting| kept.add(sighting));
            if !values.is_empty() && kept.right > 0 && kept.wrong < whole.wrong {
                // Of two repairs that do as well, the shorter generalises better.
                let merit = kept.worth(bar) - 0.25 * values.len() as f64;
                drafts.push((
                    merit,
                    keyword,
                    format!(
                        "{path}={}",
                        values.iter().map(|value| literal(value.as_str())).join("|")
                    ),
                ));
            }
        }
    }
    drafts.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
    drafts
        .into_iter()
        .take(MOST_REPAIRS + MOST_REPAIRS / 2)
        .map(|(_, keyword, condition)| (keyword, condition))
        .collect()
}
