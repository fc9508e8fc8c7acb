//! The sentences behind the figures.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{CaseId, Origin};
use rulebench_rules::RuleId;
use rulebench_text::{Ordered, Span, Symbol};

use super::Scorer;
use crate::{Excerpt, Firing, Mistake, Outcome, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Firing(Firing),
    Mistake(Mistake),
}

/// A place in the gold. [`Scorer::excerpt`] turns it into text when it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Evidence {
    pub case: CaseId,
    pub finding: Finding,
}

impl Evidence {
    pub fn span(&self) -> Span {
        match self.finding {
            Finding::Firing(firing) => firing.span,
            Finding::Mistake(mistake) => mistake.span,
        }
    }
}

/// Errors of one kind: the same answer given, and the same one in the gold.
#[derive(Clone, Debug)]
pub struct Confusion {
    pub got: Symbol,
    pub gold: Symbol,
    pub evidence: Vec<Evidence>,
}

/// What an edit did to the stage's final output.
#[derive(Clone, Debug, Default)]
pub struct Differences {
    /// Mistakes that are gone. They are the earlier scorer's, which has to excerpt them.
    pub fixed: Vec<Evidence>,
    pub broken: Vec<Evidence>,
}

impl Scorer {
    /// The firings of `rule` that got `verdict`, in corpus order.
    pub fn firings(&self, rule: RuleId, verdict: Verdict) -> Vec<Evidence> {
        let in_case = |(case, outcome): (CaseId, &Outcome)| {
            let chosen = outcome.firings_of(rule).filter(|firing| firing.verdict == verdict);
            chosen.map(|&firing| Evidence { case, finding: Finding::Firing(firing) }).collect_vec()
        };
        self.each_outcome().flat_map(in_case).collect()
    }

    pub fn origin(&self, evidence: &Evidence) -> Origin {
        self.cases.get(evidence.case).gold.origin
    }

    pub fn excerpt(&self, evidence: &Evidence) -> Excerpt {
        let (case, outcome) = (self.cases.get(evidence.case), self.outcome(evidence.case));
        match &evidence.finding {
            Finding::Firing(firing) => self.program.excerpt_firing(case, outcome, firing),
            Finding::Mistake(mistake) => self.program.excerpt_mistake(case, outcome, mistake),
        }
    }

    /// Groups `evidence` by kind of error, the commonest first.
    pub fn group(&self, evidence: impl IntoIterator<Item = Evidence>) -> Vec<Confusion> {
        let kind = |evidence: &Evidence| match evidence.finding {
            Finding::Mistake(mistake) => (mistake.got, mistake.gold),
            Finding::Firing(_) => {
                let excerpt = self.excerpt(evidence);
                (Symbol::new(&excerpt.got), Symbol::new(&excerpt.gold))
            }
        };
        let groups = evidence.into_iter().into_group_map_by(kind).into_iter();
        let confusions = groups.map(|((got, gold), evidence)| Confusion { got, gold, evidence });
        confusions
            .ordered_by_key(|confusion| {
                (Reverse(confusion.evidence.len()), confusion.got, confusion.gold)
            })
            .collect()
    }

    /// All mistakes in the stage's final output, by kind.
    pub fn confusions(&self) -> Vec<Confusion> {
        self.group(
            self.each_outcome().flat_map(|(case, outcome)| mistakes_in(case, &outcome.mistakes)),
        )
    }

    /// What was fixed and broken since `earlier`, a scorer of the same cases.
    pub fn differences(&self, earlier: &Self) -> Differences {
        let mut differences = Differences::default();
        for (index, (now, before)) in self.outcomes.iter().zip(earlier.outcomes.iter()).enumerate()
        {
            if !Arc::ptr_eq(now, before) {
                differences.fixed.extend(mistakes_in(CaseId::new(index), worse_in(before, now)));
                differences.broken.extend(mistakes_in(CaseId::new(index), worse_in(now, before)));
            }
        }
        differences
    }
}

fn mistakes_in<'a>(
    case: CaseId,
    mistakes: impl IntoIterator<Item = &'a Mistake>,
) -> impl Iterator<Item = Evidence> {
    mistakes.into_iter().map(move |&mistake| Evidence { case, finding: Finding::Mistake(mistake) })
}

/// The mistakes of `outcome` where `other` has none. A translation can be worse without being
/// wrong in a new place, so the tally counts too.
pub fn worse_in<'a>(outcome: &'a Outcome, other: &Outcome) -> Vec<&'a Mistake> {
    let shared =
        |mistake: &Mistake| other.mistakes.iter().any(|theirs| theirs.span == mistake.span);
    let own = outcome.mistakes.iter().filter(|mistake| !shared(mistake)).collect_vec();
    if own.is_empty() && outcome.tally.right < other.tally.right {
        outcome.mistakes.iter().take(1).collect()
    } else {
        own
    }
}
