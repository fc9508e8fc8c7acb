//! Learns twice: without one fold, to see what such rules are worth on text that had no say in
//! choosing them, and then from all the gold, for the rules that are offered.

use itertools::Itertools;
use rulebench_corpus::{Cases, Fold};
use rulebench_rules::{RuleId, edit};
use rulebench_text::control::Control;
use rustc_hash::FxHashSet;

use super::calibration::{Calibration, Observation, SURE_OF_ONE, Support, from_the_middle};
use super::description::{commit_and_describe, group_keys};
use super::effects::Effects;
use super::induction::{Induction, Trial};
use super::template::Templates;
use super::undoing::Undoing;
use super::{TemplateError, own_proposals};
use crate::scoring::{GoldSample, StageSetup};
use crate::stats::ratio;
use crate::{Candidate, LearnOptions, TrainingSet};

const DEFAULT_MAX_RULES: usize = 1000;
/// Where learning cannot be shown to gain anything, only this many candidates are offered.
const MOST_IF_NO_GAIN: usize = 10;
/// By this many standard deviations the held-out gain of all rules together must be above zero.
const SURE_OF_ALL: f64 = 3.0;
/// Further folds are held out until there are this many firings to measure the rate on, and the
/// standard error of the gain is under this share of the words.
const ENOUGH_FIRINGS: u32 = 1000;
const GAIN_PRECISION: f64 = 0.0014;
/// Folds differ, which matters the more, the more of their gain the rules lose on them. If they lose
/// more than this share, every fold is held out.
const SMALL_LOSS: f64 = 0.3;

/// Offers candidates for the stage, in the order in which they are to be added. Each one's counts
/// suppose that those before it were accepted. Cancelling `control` ends learning early, which is
/// no error.
pub fn learn(
    setup: StageSetup<'_>,
    cases: &Cases,
    wanted: &LearnOptions,
    control: &Control,
    offer: &mut dyn FnMut(Candidate),
) -> Result<(), TemplateError> {
    let (file, program, gold) = (setup.file(), setup.program(), GoldSample::of(cases).id());
    let mut names: FxHashSet<RuleId> = file.rules().iter().map(|rule| rule.id).collect();
    let offered = std::cell::Cell::new(0);
    let is_full = || wanted.max_rules.is_some_and(|most| offered.get() >= most);
    let mut offer = |candidate: Candidate| {
        if wanted.rejected.contains(&candidate.body) || is_full() {
            return;
        }
        let name = edit::unused_name(&candidate.name, |name| names.contains(&name));
        names.insert(name);
        offered.set(offered.get() + 1);
        offer(group_keys(Candidate { name: name.to_string(), gold: Some(gold), ..candidate }));
    };
    if !wanted.only_general
        && let Some(mut training_set) = program.training_set(cases)
    {
        let custom =
            wanted.templates.as_ref().map(|texts| texts.iter().map(String::as_str).collect_vec());
        let templates = &Templates::parse(
            custom.as_deref().unwrap_or(training_set.default_templates()),
            &training_set.scope(file),
        )?;
        let most_rules = wanted.max_rules.unwrap_or(DEFAULT_MAX_RULES);
        let induction = Induction { templates, cases, wanted, control, held_out: None, most_rules };
        // Learned rules were tried after all others, so that is where they must run.
        let (options, keywords) = (file.options_to_run_last(), program.vocabulary().keywords);
        let mut undoing = Undoing::new(&*program, file, cases);
        let mut describe = |training_set: &mut dyn TrainingSet, trial: &Trial| Candidate {
            options: options.clone(),
            undoes: undoing.rule_undone_by(&trial.changes),
            ..commit_and_describe(training_set, trial, cases, keywords)
        };
        from_templates(induction, &mut *training_set, &mut describe, &mut offer);
    }
    if !control.is_cancelled() && !is_full() {
        own_proposals::with_estimates(setup, &*program, cases, wanted, control)
            .into_iter()
            .for_each(offer);
    }
    Ok(())
}

fn from_templates(
    induction: Induction<'_>,
    training_set: &mut dyn TrainingSet,
    commit: &mut dyn FnMut(&mut dyn TrainingSet, &Trial) -> Candidate,
    offer: &mut dyn FnMut(Candidate),
) {
    let folds = induction.cases.folds();
    let observations = cross_validate(induction, training_set, &folds);
    let calibration = Calibration::fit(&observations);
    let gains = calibration.as_ref().is_some_and(|it| gains_beyond_chance(it, &observations));
    let most_rules = induction.most_rules.min(if gains { usize::MAX } else { MOST_IF_NO_GAIN });
    induction.control.begin(most_rules);
    Induction { most_rules, ..induction }.run(training_set, &mut |training_set, trial| {
        let support = trial.support(folds.len());
        let forecast = calibration.as_ref().map(|it| it.forecast(&support));
        if forecast.is_some_and(|forecast| forecast.gain() <= 0.0) {
            return false;
        }
        let Support { effects, .. } = support;
        offer(Candidate {
            fixed: effects.fixed(),
            broken: effects.broken(),
            fired: effects.fired(),
            correct: effects.correct(),
            held_out_rate: forecast.map(|it| it.rate()),
            expected_gain: forecast.map(|it| if gains { it.gain() } else { 0.0 }),
            proven: gains && forecast.is_some_and(|it| it.gain() >= SURE_OF_ONE * it.chance()),
            ..commit(training_set, trial)
        });
        true
    });
}

/// Learns without one fold after another, until enough has been seen.
fn cross_validate(
    induction: Induction<'_>,
    training_set: &dyn TrainingSet,
    folds: &[Fold],
) -> Vec<Observation> {
    let mut words = [0.0; Fold::COUNT];
    induction
        .cases
        .iter()
        .for_each(|case| words[case.fold.index()] += case.gold.words.len() as f64);
    let (mut observations, mut words_held_out) = (Vec::<Observation>::new(), 0.0);
    for &fold in from_the_middle(folds) {
        let own_words = words[fold.index()];
        let size = ratio(own_words, words.iter().sum::<f64>() - own_words);
        induction.control.begin(induction.most_rules);
        let without = Induction { held_out: Some(fold), ..induction };
        without.run(&mut *training_set.duplicate(), &mut |training_set, trial| {
            training_set.commit(&trial.file);
            let support = trial.support(folds.len() - 1);
            observations.push(Observation { support, held_out: trial.held_out, size });
            true
        });
        words_held_out += own_words;
        let seen: Effects = observations.iter().map(|it| it.held_out).sum();
        let promised = observations.iter().map(|it| it.size * it.support.effects.net() as f64);
        let lost_share = 1.0 - ratio(seen.net() as f64, promised.sum());
        if seen.fired() >= ENOUGH_FIRINGS
            && seen.chance() <= GAIN_PRECISION * words_held_out
            && lost_share <= SMALL_LOSS
        {
            break;
        }
    }
    observations
}

/// Whether the rules that would have been offered gained on the text that was held out.
fn gains_beyond_chance(calibration: &Calibration, observations: &[Observation]) -> bool {
    let offered = observations.iter().filter(|it| calibration.forecast(&it.support).gain() > 0.0);
    let held_out: Effects = offered.map(|it| it.held_out).sum();
    held_out.net() > 0 && held_out.net() as f64 >= SURE_OF_ALL * held_out.chance()
}
