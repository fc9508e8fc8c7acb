//! Transformation-based learning: takes the rule with the best net gain, applies it, and repeats.
//!
//! Counting every filling again after each rule would be slow, so learning goes in rounds. A round
//! surveys the fillings that gain at least its floor, and works through them best first, checking
//! each with the stage's own matcher. The next round has a lower floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::TemplateError;
use super::survey::{Group, Prospect, survey};
use super::template::Templates;
use super::twins::{Twins, condition};
use super::validation::FoldEffects;
use crate::control::Control;
use crate::corpus::Cases;
use crate::rules::{RuleFile, RuleId, edit};
use crate::stages::{Candidate, Change, Effect, Exercise, Program, Remedy, Syllabus};
use crate::text::Symbol;

const DEFAULT_MAX_RULES: usize = 1000;
/// The first round takes rules that mend one error in this many.
const FIRST_FLOOR_SHARE: usize = 800;
/// A twin must gain this share of the round's floor, or a strong rule gathers a tail of accidents.
const TWIN_FLOOR_SHARE: usize = 4;
const EXAMPLES_OF_EACH_EFFECT: usize = 6;

/// Offers candidates for `program`, which was compiled from `file`, in the order in which they are
/// to be added. Each one's counts suppose that those before it were accepted. Cancelling `control`
/// ends learning early, which is no error.
pub fn learn(
    program: &dyn Program,
    file: &RuleFile,
    cases: &Cases,
    syllabus: &Syllabus,
    control: &Control,
    offer: &mut dyn FnMut(Candidate),
) -> Result<(), TemplateError> {
    let mut names: FxHashSet<RuleId> = file.rules().iter().map(|rule| rule.id).collect();
    let offered = std::cell::Cell::new(0);
    let mut offer = |candidate: Candidate| {
        if syllabus.rejected.contains(&candidate.body)
            || syllabus.max_rules.is_some_and(|most| offered.get() >= most)
        {
            return;
        }
        let name = edit::unused_name(&candidate.name, |name| names.contains(&name));
        names.insert(name);
        offered.set(offered.get() + 1);
        offer(Candidate { name: name.to_string(), ..candidate });
    };
    if !syllabus.only_general
        && let Some(exercise) = program.exercise(cases)
    {
        let custom =
            syllabus.templates.as_ref().map(|texts| texts.iter().map(String::as_str).collect_vec());
        let templates = Templates::parse(
            custom.as_deref().unwrap_or(exercise.default_templates()),
            &exercise.scope(file),
        )?;
        // Learned rules were tried after all others, so that is where they must run.
        let options = file.options_to_run_last();
        let wanted = syllabus.max_rules.unwrap_or(DEFAULT_MAX_RULES);
        let keywords = program.vocabulary().keywords;
        Induction {
            exercise,
            templates,
            cases,
            syllabus,
            control,
            options,
            keywords,
            wanted,
            least_gain: 0,
        }
        .run(&mut offer);
    }
    if !control.is_cancelled() && syllabus.max_rules.is_none_or(|most| offered.get() < most) {
        program.propose(cases, syllabus, control, &mut offer);
    }
    Ok(())
}

struct Induction<'a> {
    exercise: Box<dyn Exercise + 'a>,
    templates: Templates,
    cases: &'a Cases,
    syllabus: &'a Syllabus,
    control: &'a Control,
    options: String,
    /// The stage's own, which make poor names.
    keywords: &'static [&'static str],
    /// How many more rules may be offered.
    wanted: usize,
    least_gain: usize,
}

/// A rule as the stage's matcher found it to work.
struct Trial {
    body: String,
    file: RuleFile,
    changes: Vec<Change>,
    effects: FoldEffects,
}

impl Induction<'_> {
    fn run(mut self, offer: &mut dyn FnMut(Candidate)) {
        self.control.begin(self.wanted);
        let mut groups = self.groups();
        let errors: usize = groups.iter().map(|group| group.wrong.len()).sum();
        self.least_gain = (errors / self.exercise.least_gain_share() + 1).max(2);
        let mut floor = (errors / FIRST_FLOOR_SHARE).max(self.least_gain);
        loop {
            let wanted = self.wanted;
            self.round(&groups, floor, offer);
            // The last floor is repeated while it pays, since new rules uncover others.
            let exhausted =
                floor == self.least_gain && wanted - self.wanted <= errors / FIRST_FLOOR_SHARE;
            if exhausted || self.is_done() {
                return;
            }
            floor = (floor / 3).max(self.least_gain);
            groups = self.groups();
        }
    }

    fn is_done(&self) -> bool {
        self.wanted == 0 || self.control.is_cancelled()
    }

    fn groups(&self) -> Vec<Group> {
        let mut sites = self.exercise.sites();
        if let Some(aim) = &self.syllabus.aim {
            // Rules are proposed at the errors aimed at, but answer for whatever they break.
            sites.retain(|site| {
                site.remedy == Remedy::Leave || self.exercise.is_aimed_at(site, aim)
            });
        }
        Group::gather(sites)
    }

    fn round(&mut self, groups: &[Group], floor: usize, offer: &mut dyn FnMut(Candidate)) {
        let (exercise, templates, control) = (&*self.exercise, &self.templates, self.control);
        let surveys =
            (0..groups.len()).into_par_iter().with_max_len(1).filter(|_| !control.is_cancelled());
        let prospects: Vec<Prospect> = surveys
            .flat_map_iter(|index| survey(exercise, templates, groups, index, floor))
            .collect();
        // Ties go to the earlier template, which is the simpler one.
        let entry = |gain: i64, index: usize| (gain, Reverse((prospects[index].template, index)));
        let surveyed = |prospect: &Prospect| prospect.mends.len() as i64 - prospect.breaks as i64;
        let mut queue: BinaryHeap<_> = prospects
            .iter()
            .enumerate()
            .map(|(index, prospect)| entry(surveyed(prospect), index))
            .collect();
        while let Some((hoped, Reverse((_, index)))) =
            queue.pop().filter(|(gain, _)| *gain >= floor as i64 && !self.is_done())
        {
            let (prospect, group) = (&prospects[index], &groups[prospects[index].group]);
            let unmended = prospect
                .mends
                .iter()
                .filter(|&&site| self.exercise.is_current(&group.wrong[site as usize]));
            let estimate = unmended.count() as i64 - prospect.breaks as i64;
            if estimate < hoped {
                queue.push(entry(estimate, index));
                continue;
            }
            let Some(trial) = self.best_trial(prospect, group, floor) else { continue };
            if trial.effects.net() < hoped {
                queue.push(entry(trial.effects.net(), index));
                continue;
            }
            offer(self.candidate(&trial, group.head, prospect.action));
            self.exercise.commit(&trial.file);
            self.wanted -= 1;
            self.control.advance(1);
        }
    }

    /// The prospect with its twins if that gains more, or else alone; `None` if it is unsound or
    /// was rejected in either form.
    fn best_trial(&self, prospect: &Prospect, group: &Group, floor: usize) -> Option<Trial> {
        let probes = self.templates.templates[prospect.template]
            .iter()
            .map(|&probe| self.templates.probes[probe])
            .collect_vec();
        let draft =
            |condition: String| self.exercise.draft(group.head, prospect.action, &condition);
        let alone = self.trial(draft(condition(prospect, &probes, 0, &[])));
        if !alone.effects.passes(self.least_gain) || self.was_rejected(&alone.body) {
            return None;
        }
        let least_gain = self.least_gain.max(floor / TWIN_FLOOR_SHARE);
        let twins = Twins { exercise: &*self.exercise, cases: self.cases, least_gain };
        let widened = draft(twins.widen(prospect, &probes, group));
        if widened == alone.body {
            return Some(alone);
        }
        let widened = self.trial(widened);
        let better =
            widened.effects.net() > alone.effects.net() && !self.was_rejected(&widened.body);
        Some(if better { widened } else { alone })
    }

    /// A rejected rule must not come back with its alternatives split up or reordered.
    fn was_rejected(&self, body: &str) -> bool {
        let shares_a_filling = |rejected: &String| {
            let (ours, theirs) = (body.split(['=', ',']), rejected.split(['=', ',']));
            ours.zip_longest(theirs).all(|pair| {
                pair.both().is_some_and(|(ours, theirs)| {
                    ours.split('|').any(|value| theirs.split('|').contains(&value))
                })
            })
        };
        self.syllabus.rejected.iter().any(shares_a_filling)
    }

    fn trial(&self, body: String) -> Trial {
        let file = RuleFile::parse(&format!("RULE trial\n{body}"));
        let changes = self.exercise.trial(&file);
        let mut effects = FoldEffects::default();
        for change in &changes {
            effects.record(self.cases.get(change.case).fold, change.effect);
        }
        Trial { body, file, changes, effects }
    }

    fn candidate(&self, trial: &Trial, head: Symbol, action: Symbol) -> Candidate {
        let examples = [Effect::Fixed, Effect::Broken].into_iter().flat_map(|effect| {
            let changes =
                trial.changes.iter().filter(|change| change.effect == effect).collect_vec();
            let stride = (changes.len() / EXAMPLES_OF_EACH_EFFECT).max(1);
            changes.into_iter().step_by(stride).take(EXAMPLES_OF_EACH_EFFECT)
        });
        let example = |change: &Change| {
            (
                change.effect,
                self.cases.get(change.case).gold.origin,
                self.exercise.excerpt(change, action),
            )
        };
        Candidate {
            name: self.exercise.name(head).unwrap_or_else(|| name_for(&trial.body, self.keywords)),
            body: trial.body.clone(),
            options: self.options.clone(),
            fixed: trial.effects.fixed(),
            broken: trial.effects.broken(),
            held_out_rate: trial.effects.held_out_rate(self.least_gain),
            examples: examples.map(example).collect(),
        }
    }
}

/// A name from the words before the condition: `v -> vn IF ...` gives `v-vn`.
fn name_for(body: &str, keywords: &[&str]) -> String {
    let words = body.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_telling = |word: &&str| !keywords.contains(word) && word.parse::<u32>().is_err();
    let name = words.take_while(|word| *word != "IF").filter(is_telling).take(3).join("-");
    if name.is_empty() { "learned".to_owned() } else { name }
}
