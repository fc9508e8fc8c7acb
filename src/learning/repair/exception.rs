//! Keeps a rule from acting in one context.

use std::cmp::Reverse;

use itertools::Itertools;

use super::sightings::{sightings, sightings_in};
use crate::rules::{Aspect, Clue, Keyword, edit};
use crate::scoring::{Evidence, Finding, Scorer};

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
    let mut caught = sightings(scorer, firing.rule, None);
    let mut tests: Vec<Clue> = Vec::new();
    while tests.is_empty()
        || tests.len() < MOST_TESTS && caught.iter().any(|sighting| sighting.right)
    {
        let cost = |clue: &&Clue| {
            let holding = caught.iter().filter(|sighting| sighting.clues.contains(clue));
            let (right, wrong): (Vec<_>, Vec<_>) = holding.partition(|sighting| sighting.right);
            (right.len(), Reverse(wrong.len()))
        };
        let Some(&best) = pool.iter().filter(|clue| !tests.contains(clue)).min_by_key(cost) else {
            break;
        };
        caught.retain(|sighting| sighting.clues.contains(&best));
        tests.push(best);
    }
    let rule = scorer.file().rule(firing.rule).filter(|_| !tests.is_empty())?;
    Some(edit::add_guard(scorer.file(), rule, Keyword::Unless, &tests.iter().join(", ")))
}
