//! Runs the rules of one phase in order, each finding all its matches before it changes any.

use std::ops::Range;

use rulebench_rules::RuleId;

use super::agenda::{Agenda, Entry};
use super::cohorts::{Act, ActEffect, Cohorts};
use crate::tagging::rules::rule::{Phase, TaggingRule};
use crate::tagging::rules::sieve::{REACH, TaggingSieve};

/// What a run has to do.
#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    /// A rule to treat as switched off.
    pub without: Option<RuleId>,
    /// Whether matches that can change nothing are wanted too, as scores and traces want them.
    pub every_match: bool,
}

impl RunOptions {
    pub const TAGS: Self = Self { without: None, every_match: false };
    pub const FIRINGS: Self = Self { without: None, every_match: true };
}

#[derive(Debug)]
pub struct Cascade {
    pub rules: Vec<TaggingRule>,
    sieve: TaggingSieve,
    /// The place after each level's last repeating rule.
    section_ends: Vec<usize>,
}

impl Cascade {
    pub fn new(rules: Vec<TaggingRule>) -> Self {
        let repeating = (0..rules.len()).filter(|&rule| rules[rule].cg.repeats_from.is_some());
        let level = |rule: usize| rules[rule].cg.repeats_from;
        let repeating: Vec<usize> = repeating.collect();
        let sections = repeating.chunk_by(|&one, &next| level(one) == level(next));
        let section_ends = sections.map(|section| section[section.len() - 1] + 1).collect();
        Self { sieve: TaggingSieve::new(&rules), section_ends, rules }
    }

    /// Where each rule may match as things stand, for an [`Agenda`].
    pub fn plan(&self, cohorts: &Cohorts<'_>) -> Vec<Entry> {
        let mut plan = Vec::with_capacity(cohorts.all.len().min(self.rules.len() * 2));
        self.sift(cohorts, 0..cohorts.all.len(), 0, |entry| plan.push(entry));
        plan.sort_unstable();
        plan
    }

    /// Adds to `agenda` the rules from `first_rule` on that may match near `word`, whose tags are new.
    pub fn reconsider(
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
    pub fn run(
        &self,
        cohorts: &mut Cohorts<'_>,
        mut agenda: Agenda<'_>,
        options: RunOptions,
    ) -> Vec<Act> {
        let mut acts = Vec::new();
        for &end in &self.section_ends {
            self.run_until(end, cohorts, &mut agenda, options, &mut acts);
            self.repeat_until_stable(end, cohorts, options, &mut acts);
        }
        self.run_until(self.rules.len(), cohorts, &mut agenda, options, &mut acts);
        acts
    }

    /// Whether `rule` is a selection that may see more than what the rules before it did.
    pub fn sees_later_acts(&self, rule: &TaggingRule) -> bool {
        rule.phase() == Phase::Selection && (rule.cg.sweeps || self.repeats())
    }

    pub fn repeats(&self) -> bool {
        !self.section_ends.is_empty()
    }

    /// Runs the repeating rules before `end` again and again, until they remove nothing.
    fn repeat_until_stable(
        &self,
        end: usize,
        cohorts: &mut Cohorts<'_>,
        options: RunOptions,
        acts: &mut Vec<Act>,
    ) {
        if acts.is_empty() {
            return;
        }
        let mut plan = self.plan(cohorts);
        plan.retain(|entry| self.rules[entry.rule()].cg.repeats_from.is_some());
        loop {
            let (before, mut pass) = (acts.len(), Vec::new());
            let options = RunOptions { every_match: false, ..options };
            self.run_until(end, cohorts, &mut Agenda::new(&plan), options, &mut pass);
            acts.extend(pass.into_iter().filter(|act| act.removed > 0));
            if acts.len() == before {
                return;
            }
        }
    }

    #[inline]
    fn run_until(
        &self,
        end: usize,
        cohorts: &mut Cohorts<'_>,
        agenda: &mut Agenda<'_>,
        options: RunOptions,
        acts: &mut Vec<Act>,
    ) {
        let mut words = Vec::new();
        while let Some(index) = agenda.next_rule(end, &mut words) {
            let rule = &self.rules[index];
            if Some(rule.id) == options.without {
                continue;
            }
            if !options.every_match && rule.phase() == Phase::Selection {
                words.retain(|&word| !cohorts.all[word].is_decided());
            }
            for at_once in words.chunks(if rule.cg.sweeps { 1 } else { usize::MAX }) {
                let first = acts.len();
                acts.extend(at_once.iter().filter_map(|&word| rule.act(cohorts, word)));
                // Losing a tag lets no more rules through the sieve; gaining one may.
                for act in &acts[first..] {
                    if cohorts.perform(act) == ActEffect::GainedTag {
                        self.reconsider(cohorts, act.word as usize, index + 1, agenda);
                    }
                }
            }
        }
    }
}
