//! Finds the written rule that a candidate merely undoes, and that had better be mended.

use rulebench_corpus::{CaseId, Cases};
use rulebench_rules::{Fit, RuleFile, RuleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::description::spread;
use crate::{Change, Effect, Firing, Program, Verdict};

/// This many of a candidate's fixes are looked at. One in this many may have another cause.
const FIXES_SAMPLED: usize = 10;

pub(super) struct Undoing<'a> {
    program: &'a dyn Program,
    cases: &'a Cases,
    written: FxHashSet<RuleId>,
    /// The written rules' wrong firings in the cases that have been looked at.
    wrong: FxHashMap<CaseId, Vec<Firing>>,
}

impl<'a> Undoing<'a> {
    pub fn new(program: &'a dyn Program, file: &RuleFile, cases: &'a Cases) -> Self {
        let is_learned = |rule| Fit::all_of(file, rule).iter().any(|it| it.is_learned());
        // A weighed rule that is wrong was not obeyed.
        let written = file.rules().iter().filter(|rule| !rule.weighed && !is_learned(rule));
        let written = written.map(|rule| rule.id).collect();
        Self { program, cases, written, wrong: FxHashMap::default() }
    }

    pub fn rule_undone_by(&mut self, changes: &[Change]) -> Option<RuleId> {
        let fixes = spread(changes, Effect::Fixed, FIXES_SAMPLED);
        let allowed_misses = fixes.len() / FIXES_SAMPLED;
        let mut blames: FxHashMap<RuleId, usize> = FxHashMap::default();
        for (earlier, fix) in fixes.iter().enumerate().filter(|_| !self.written.is_empty()) {
            let wrong = self.wrong.entry(fix.case).or_insert_with(|| {
                let mut firings = self.program.judge(self.cases.get(fix.case), None).firings;
                firings
                    .retain(|it| it.verdict == Verdict::Wrong && self.written.contains(&it.rule));
                firings
            });
            // The first rule that went wrong left the later ones no choice.
            if let Some(firing) = wrong.iter().find(|firing| firing.span.overlaps(fix.span)) {
                *blames.entry(firing.rule).or_default() += 1;
            }
            if blames.values().copied().max().unwrap_or(0) + allowed_misses <= earlier {
                return None;
            }
        }
        blames.into_iter().max_by_key(|&(_, count)| count).map(|(rule, _)| rule)
    }
}
