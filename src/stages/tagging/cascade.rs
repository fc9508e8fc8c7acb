//! Runs the rules of one phase in order, each finding all its matches before it changes any.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cohorts::{Act, Cohorts};
use super::rule::TaggingRule;
use super::sieve::{REACH, Sieve};
use crate::rules::RuleId;

/// The rules that may match and where, as `(rule, word)`, the earliest first. Running a rule
/// only at these words gives what running it at every word would.
pub(super) type Agenda = BinaryHeap<Reverse<(u32, u32)>>;

#[derive(Debug)]
pub(super) struct Cascade {
    pub rules: Vec<TaggingRule>,
    sieve: Sieve,
}

impl Cascade {
    pub(super) fn new(rules: Vec<TaggingRule>) -> Self {
        Self { sieve: Sieve::new(&rules), rules }
    }

    pub(super) fn agenda(&self, cohorts: &Cohorts<'_>) -> Agenda {
        let mut agenda = Agenda::new();
        self.enter(cohorts, 0..cohorts.all.len(), 0, &mut agenda);
        agenda
    }

    /// Adds to `agenda` the rules from `first_rule` on that may match near `word`, whose tags are new.
    pub(super) fn reconsider(
        &self,
        cohorts: &Cohorts<'_>,
        word: usize,
        first_rule: usize,
        agenda: &mut Agenda,
    ) {
        let near = word.saturating_sub(REACH)..cohorts.all.len().min(word + REACH + 1);
        self.enter(cohorts, near, first_rule, agenda);
    }

    fn enter(
        &self,
        cohorts: &Cohorts<'_>,
        words: std::ops::Range<usize>,
        first_rule: usize,
        agenda: &mut Agenda,
    ) {
        let mut scratch = Vec::new();
        for word in words.filter(|_| first_rule < self.rules.len()) {
            self.sieve.sift(cohorts, word, &mut scratch, |rule| {
                if rule >= first_rule {
                    agenda.push(Reverse((rule as u32, word as u32)));
                }
            });
        }
    }

    /// Works through `agenda` as if the rule `without` were off, and gives all that was done.
    pub(super) fn run(
        &self,
        cohorts: &mut Cohorts<'_>,
        mut agenda: Agenda,
        without: Option<RuleId>,
    ) -> Vec<Act> {
        let mut acts: Vec<Act> = Vec::new();
        let mut performed = 0;
        while let Some(entry @ Reverse((index, word))) = agenda.pop() {
            let rule = &self.rules[index as usize];
            if agenda.peek() != Some(&entry) && Some(rule.id) != without {
                acts.extend(rule.act(cohorts, word as usize));
            }
            if agenda.peek().is_some_and(|Reverse((next, _))| *next == index) {
                continue;
            }
            // Losing a tag lets no more rules through the sieve; gaining one may.
            for act in &acts[performed..] {
                if cohorts.perform(act) {
                    self.reconsider(cohorts, act.word as usize, index as usize + 1, &mut agenda);
                }
            }
            performed = acts.len();
        }
        acts
    }
}
