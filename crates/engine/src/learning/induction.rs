//! Transformation-based learning: takes the rule with the best net gain, applies it, and repeats.
//!
//! Counting every filling again after each rule would be slow, so learning goes in rounds. A round
//! surveys the fillings that gain at least its floor, and works through them best first, checking
//! each with the stage's own matcher. The next round has a lower floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rulebench_corpus::{Cases, Fold};
use rulebench_rules::{Attribute, RuleFile};
use rulebench_text::control::Control;
use rulebench_text::parallel;

use super::calibration::Support;
use super::effects::{Effects, FoldEffects};
use super::survey::{Group, ScoredFilling, survey};
use super::template::Templates;
use super::twins::{Twins, tests};
use crate::{Change, LearnOptions, LearnedTest, Remedy, TrainingSet};

/// The first round takes rules that mend one error in this many.
const FIRST_FLOOR_SHARE: usize = 800;
/// A twin must gain this share of the round's floor, or a strong rule gathers a tail of accidents.
const TWIN_FLOOR_SHARE: usize = 4;

/// A rule as the stage's matcher found it to work.
pub(super) struct Trial {
    pub tests: Vec<LearnedTest>,
    /// As it is offered. `file` has it as drafted, perhaps with idle tests.
    pub body: String,
    pub file: RuleFile,
    pub changes: Vec<Change>,
    /// On the folds that are learned from.
    effects: FoldEffects,
    pub held_out: Effects,
}

impl Trial {
    fn net(&self) -> i64 {
        self.effects.total().net()
    }

    /// `folds` is the number of folds that are learned from.
    pub fn support(&self, folds: usize) -> Support {
        Support {
            effects: self.effects.total(),
            alternatives: self.tests.iter().map(|test| test.values.len()).max().unwrap_or(1),
            tests: self.tests.len(),
            clustering: self.effects.clustering(folds),
        }
    }
}

/// What one run of the learner works with.
#[derive(Clone, Copy)]
pub(super) struct Induction<'a> {
    pub templates: &'a Templates,
    pub cases: &'a Cases,
    pub wanted: &'a LearnOptions,
    pub control: &'a Control,
    /// The fold that has no say in any choice. Rules are still applied to it.
    pub held_out: Option<Fold>,
    pub most_rules: usize,
}

/// Gets each rule that is found, commits it to the training set or not, and says whether it did.
pub(super) type Take<'a> = dyn FnMut(&mut dyn TrainingSet, &Trial) -> bool + 'a;

impl Induction<'_> {
    pub fn run(self, training_set: &mut dyn TrainingSet, take: &mut Take<'_>) {
        let mut groups = self.groups(training_set);
        let errors: usize = groups.iter().map(|group| group.wrong.len()).sum();
        let least_gain = (errors / training_set.least_gain_share() + 1).max(2);
        let mut floor = (errors / FIRST_FLOOR_SHARE).max(least_gain);
        let mut run = Run { induction: self, training_set, least_gain, wanted: self.most_rules };
        loop {
            let wanted = run.wanted;
            run.round(&groups, floor, take);
            // The last floor is repeated while it pays, since new rules uncover others.
            let exhausted =
                floor == least_gain && wanted - run.wanted <= errors / FIRST_FLOOR_SHARE;
            if exhausted || run.is_done() {
                return;
            }
            floor = (floor / 3).max(least_gain);
            groups = self.groups(run.training_set);
        }
    }

    fn groups(&self, training_set: &dyn TrainingSet) -> Vec<Group> {
        let mut sites = training_set.sites();
        if let Some(held_out) = self.held_out {
            let folds = self.cases.iter().map(|case| case.fold).collect_vec();
            sites.retain(|site| folds[site.case.index()] != held_out);
        }
        if let Some(aim) = &self.wanted.aim {
            // Rules are proposed at the errors aimed at, but answer for whatever they break.
            sites
                .retain(|site| site.remedy == Remedy::Leave || training_set.is_aimed_at(site, aim));
        }
        Group::gather(sites)
    }

    /// A rejected rule must not come back with its alternatives split up or reordered.
    fn was_rejected(&self, trial: &Trial) -> bool {
        let drafted = trial.file.source().split_once('\n').map_or("", |(_, body)| body);
        let shares_a_filling = |(rejected, body): (&String, &str)| {
            let (ours, theirs) = (body.split(['=', ',']), rejected.split(['=', ',']));
            ours.zip_longest(theirs).all(|pair| {
                pair.both().is_some_and(|(ours, theirs)| {
                    ours.split('|').any(|value| theirs.split('|').contains(&value))
                })
            })
        };
        let forms = [drafted, trial.body.as_str()];
        self.wanted.rejected.iter().cartesian_product(forms).any(shares_a_filling)
    }
}

struct Run<'a> {
    induction: Induction<'a>,
    training_set: &'a mut dyn TrainingSet,
    least_gain: usize,
    /// How many more rules may be taken.
    wanted: usize,
}

impl Run<'_> {
    fn is_done(&self) -> bool {
        self.wanted == 0 || self.induction.control.is_cancelled()
    }

    fn round(&mut self, groups: &[Group], floor: usize, take: &mut Take<'_>) {
        let (training_set, Induction { templates, control, .. }) =
            (&*self.training_set, self.induction);
        let surveys = parallel::map_indices(groups.len(), |index| {
            (!control.is_cancelled()).then(|| survey(training_set, templates, groups, index, floor))
        });
        let fillings: Vec<ScoredFilling> = surveys.into_iter().flatten().flatten().collect();
        // Ties go to the earlier template, which is the simpler one.
        let entry = |gain: i64, index: usize| (gain, Reverse((fillings[index].template, index)));
        let surveyed = |filling: &ScoredFilling| filling.mends.len() as i64 - filling.breaks as i64;
        let mut queue: BinaryHeap<_> = fillings
            .iter()
            .enumerate()
            .map(|(index, filling)| entry(surveyed(filling), index))
            .collect();
        while let Some((hoped, Reverse((_, index)))) =
            queue.pop().filter(|(gain, _)| *gain >= floor as i64 && !self.is_done())
        {
            let (filling, group) = (&fillings[index], &groups[fillings[index].group]);
            let unmended = filling
                .mends
                .iter()
                .filter(|&&site| self.training_set.is_current(&group.wrong[site as usize]));
            let estimate = unmended.count() as i64 - filling.breaks as i64;
            if estimate < hoped {
                queue.push(entry(estimate, index));
                continue;
            }
            let Some(trial) = self.best_trial(filling, group, floor) else { continue };
            if trial.net() < hoped {
                queue.push(entry(trial.net(), index));
                continue;
            }
            let trial = self.without_idle_test(trial, filling, group);
            if take(self.training_set, &trial) {
                self.wanted -= 1;
                control.advance(1);
            }
        }
    }

    /// The filling with its twins if that gains more, or else alone; `None` if it is unsound or
    /// was rejected in either form.
    fn best_trial(&self, filling: &ScoredFilling, group: &Group, floor: usize) -> Option<Trial> {
        let Induction { templates, cases, .. } = self.induction;
        let template = &templates.templates[filling.template];
        let probes = template.iter().map(|&probe| templates.probes[probe]).collect_vec();
        let alone = self.trial(filling, group, tests(filling, &probes, 0, &[]));
        if !alone.effects.passes(self.least_gain) || self.induction.was_rejected(&alone) {
            return None;
        }
        let least_gain = self.least_gain.max(floor / TWIN_FLOOR_SHARE);
        let twins = Twins { training_set: &*self.training_set, cases, least_gain };
        let widened = twins.widen(filling, &probes, group);
        if widened.iter().all(|test| test.values.len() == 1) {
            return Some(alone);
        }
        let widened = self.trial(filling, group, widened);
        let better = widened.net() > alone.net() && !self.induction.was_rejected(&widened);
        Some(if better { widened } else { alone })
    }

    /// Some tests hold nearly everywhere, such as `class=han` in Chinese, and so may say nothing.
    fn without_idle_test(&self, trial: Trial, filling: &ScoredFilling, group: &Group) -> Trial {
        let is_broad = |test: &LearnedTest| {
            test.probe.attribute().is_flag() || test.probe.attribute() == Attribute::Class
        };
        let Some(broad) = trial.tests.iter().position(is_broad) else { return trial };
        let mut others = trial.tests.clone();
        others.remove(broad);
        let shorter = self.trial(filling, group, others);
        let is_same = shorter.changes.len() == trial.changes.len();
        if is_same && !self.induction.was_rejected(&shorter) { shorter } else { trial }
    }

    fn trial(&self, filling: &ScoredFilling, group: &Group, tests: Vec<LearnedTest>) -> Trial {
        let drafted = self.training_set.draft(group.head, filling.action, &tests.iter().join(", "));
        let file = RuleFile::parse(&format!("RULE trial\n{drafted}"));
        let changes = self.training_set.trial(&file);
        let mut effects = FoldEffects::default();
        for change in &changes {
            effects.record(self.induction.cases.get(change.case).fold, change.effect);
        }
        let held_out = self.induction.held_out.map(|fold| effects.take(fold)).unwrap_or_default();
        let body =
            self.training_set.shortened(group.head, filling.action, &tests).unwrap_or(drafted);
        Trial { tests, body, file, changes, effects, held_out }
    }
}
