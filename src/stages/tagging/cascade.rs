//! Runs the rules of one phase in order, each finding all its matches before it changes any.

use std::ops::Range;

use super::agenda::{Agenda, Entry};
use super::cohorts::{Act, Cohorts, Upshot};
use super::rule::{Phase, TaggingRule};
use super::sieve::{REACH, Sieve};
use crate::rules::RuleId;

/// What a run has to do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Errand {
    /// A rule to treat as switched off.
    pub without: Option<RuleId>,
    /// Whether matches that can change nothing are wanted too, as scores and traces want them.
    pub every_match: bool,
}

impl Errand {
    pub(super) const TAGS: Self = Self { without: None, every_match: false };
    pub(super) const FIRINGS: Self = Self { without: None, every_match: true };
}

#[derive(Debug)]
pub(super) struct Cascade {
    pub rules: Vec<TaggingRule>,
    sieve: Sieve,
}

impl Cascade {
    pub(super) fn new(rules: Vec<TaggingRule>) -> Self {
        Self { sieve: Sieve::new(&rules), rules }
    }

    /// Where each rule may match as things stand, for an [`Agenda`].
    pub(super) fn plan(&self, cohorts: &Cohorts<'_>) -> Vec<Entry> {
        let mut plan = Vec::with_capacity(cohorts.all.len().min(self.rules.len() * 2));
        self.sift(cohorts, 0..cohorts.all.len(), 0, |entry| plan.push(entry));
        plan.sort_unstable();
        plan
    }

    /// Adds to `agenda` the rules from `first_rule` on that may match near `word`, whose tags are new.
    pub(super) fn reconsider(
        &self,
        cohorts: &Cohorts<'_>,
        word: usize,
        first_rule: usize,
        agenda: &mut Agenda<'_>,
    ) {
        let near = word.saturating_sub(REACH)..cohorts.all.len().min(word + REACH + 1);
        self.sift(cohorts, near, first_rule, |entry| agenda.add(entry));
    }

    fn sift(
        &self,
        cohorts: &Cohorts<'_>,
        words: Range<usize>,
        first_rule: usize,
        mut enter: impl FnMut(Entry),
    ) {
        let mut scratch = Vec::new();
        for word in words.filter(|_| first_rule < self.rules.len()) {
            self.sieve.sift(cohorts, word, &mut scratch, |rule| {
                if rule >= first_rule {
                    enter(Entry::new(rule, word));
                }
            });
        }
    }

    /// Works through `agenda`, which gives what running every rule at every word would.
    pub(super) fn run(
        &self,
        cohorts: &mut Cohorts<'_>,
        mut agenda: Agenda<'_>,
        errand: Errand,
    ) -> Vec<Act> {
        let (mut acts, mut words) = (Vec::new(), Vec::new());
        while let Some(index) = agenda.next_rule(&mut words) {
            let (rule, first) = (&self.rules[index], acts.len());
            if Some(rule.id) == errand.without {
                continue;
            }
            if !errand.every_match && rule.phase() == Phase::Selection {
                words.retain(|&word| !cohorts.all[word].is_decided());
            }
            acts.extend(words.iter().filter_map(|&word| rule.act(cohorts, word)));
            // Losing a tag lets no more rules through the sieve; gaining one may.
            for act in &acts[first..] {
                if cohorts.perform(act) == Upshot::GainedTag {
                    self.reconsider(cohorts, act.word as usize, index + 1, &mut agenda);
                }
            }
        }
        acts
    }
}
