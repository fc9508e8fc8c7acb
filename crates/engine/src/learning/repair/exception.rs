//! Keeps a rule from acting in one context.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_rules::{Aspect, Fact, Keyword, edit};

use super::samples::{samples, samples_in};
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
    let own = samples_in(scorer, firing.rule, evidence.case).into_iter().nth(place)?.facts;
    // An exception is about words, not classes of them, unless the stage offers nothing else.
    let lexical = own.iter().copied().filter(|fact| fact.aspect == Aspect::Word).collect_vec();
    let pool = if lexical.is_empty() { own } else { lexical };
    let mut caught = samples(scorer, firing.rule, None);
    let mut tests: Vec<Fact> = Vec::new();
    while tests.is_empty() || tests.len() < MOST_TESTS && caught.iter().any(|sample| sample.right) {
        let cost = |fact: &&Fact| {
            let holding = caught.iter().filter(|sample| sample.facts.contains(fact));
            let (right, wrong): (Vec<_>, Vec<_>) = holding.partition(|sample| sample.right);
            (right.len(), Reverse(wrong.len()))
        };
        let Some(&best) = pool.iter().filter(|fact| !tests.contains(fact)).min_by_key(cost) else {
            break;
        };
        caught.retain(|sample| sample.facts.contains(&best));
        tests.push(best);
    }
    let rule = scorer.file().rule(firing.rule).filter(|_| !tests.is_empty())?;
    Some(edit::add_guard(scorer.file(), rule, Keyword::Unless, &tests.iter().join(", ")))
}
