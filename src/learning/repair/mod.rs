//! Narrows a rule so that it keeps its right firings and loses its wrong ones.

mod drafts;
mod sightings;

use std::cmp::Reverse;

use itertools::Itertools;

use crate::control::{Cancelled, Control};
use crate::rules::{Aspect, Clue, Keyword, RuleId, edit};
use crate::scoring::{Counts, Evidence, Finding, Scorer};
use crate::stages::{Engine, Model, RuleBook};
use sightings::{Split, sightings, sightings_in, tally};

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
    let (stage, sightings) = (scorer.program().kind(), sightings(scorer, rule));
    let mut repairs = Vec::new();
    // A few to spare, since the engine may not bear every draft out.
    for draft in drafts::best(&sightings, rate, MOST_REPAIRS + MOST_REPAIRS / 2) {
        let (keyword, condition) = (draft.keyword, draft.condition());
        let source = edit::add_guard(scorer.file(), written, keyword, &condition);
        let program = engine.compile(stage, &book.with(stage, &source), model);
        let counts = scorer.count(&*program, rule, control)?;
        if counts.rate().is_some_and(|repaired| repaired > rate) {
            let kept = Split { right: counts.correct as usize, wrong: counts.wrong() as usize };
            let repair = Repair { clause: format!("{keyword} {condition}"), source, counts };
            repairs.push((draft.merit(kept, before.correct as usize), repair));
        }
    }
    repairs.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let least = repairs.first().map_or(0.0, |(best, _)| best / 2.0);
    let worthy = repairs.into_iter().take_while(|(merit, _)| *merit >= least);
    Ok(worthy.map(|(_, repair)| repair).take(MOST_REPAIRS).collect())
}

/// The rule file with an `UNLESS` clause that keeps the firing's rule from acting in this one
/// context, and in as few of its right ones as can be. `None` if the stage sees no context there.
pub fn exception(scorer: &Scorer, evidence: &Evidence) -> Option<String> {
    const MOST_TESTS: usize = 4;
    let Finding::Firing(firing) = evidence.finding else { return None };
    let mut judged = scorer
        .outcome(evidence.case)
        .firings_of(firing.rule)
        .filter(|other| other.verdict.is_judged());
    let place = judged.position(|other| *other == firing)?;
    let own = sightings_in(scorer, firing.rule, evidence.case).into_iter().nth(place)?.clues;
    // An exception is about words, not classes of them, unless the stage offers nothing else.
    let lexical = own.iter().copied().filter(|clue| clue.aspect == Aspect::Word).collect_vec();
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
