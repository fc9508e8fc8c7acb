//! Proposes rules from what recurs in aligned text, and tries each on the sentences.
//!
//! Proposed rules run after the written ones, so they are sought in the trees that those leave.

mod patterns;
mod trial;

use std::cmp::Reverse;

use itertools::Itertools;
use patterns::{Aligned, Pattern};
use rulebench_corpus::{CaseId, Cases, Fold};
use rulebench_engine::{Aim, Candidate, LearnOptions};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Ordered, Symbol, parallel};
use rustc_hash::FxHashMap;
use trial::Trials;

use super::translator::Translator;
use crate::transfer::{Pair, align};

const DEFAULT_MAX_RULES: usize = 400;
/// How often a pattern must recur.
const LEAST_SIGHTINGS: u32 = 3;
/// How many patterns are tried for each rule that is wanted.
const TRIALS_PER_RULE: usize = 8;
/// The sentences of a first trial, and of a second one that spares most rules the whole corpus.
const FIRST_SAMPLE: usize = 40;
const SECOND_SAMPLE: usize = 400;

/// A pattern, and how often each fold shows it.
struct PatternCount {
    pattern: Pattern,
    sightings: [u32; Fold::COUNT],
}

impl PatternCount {
    fn total(&self) -> u32 {
        self.sightings.iter().sum()
    }

    /// Whether the other folds alone would have brought the pattern up.
    fn is_known_without(&self, fold: Fold) -> bool {
        self.total() - self.sightings[fold.index()] >= LEAST_SIGHTINGS - 1
    }
}

pub(super) fn propose(
    translator: &Translator,
    cases: &Cases,
    wanted: &LearnOptions,
    control: &Control,
    offer: &mut dyn FnMut(Candidate),
) -> Result<(), Cancelled> {
    let mut trials = Trials::new(translator, cases, control)?;
    let most = wanted.max_rules.unwrap_or(DEFAULT_MAX_RULES);
    let aimed = |counted: &PatternCount| match &wanted.aim {
        Some(Aim::Word(word)) => counted.pattern.mentions(*word),
        Some(Aim::Confusion { got, gold }) => {
            [got, gold].iter().any(|word| counted.pattern.mentions(**word))
        }
        _ => true,
    };
    // Order and phrases are matters for transfer; a word of the target alone may be either's.
    let fits = |counted: &PatternCount| translator.is_transfer() || counted.pattern.inserts();
    let patterns = survey(translator, cases, &trials).into_iter().filter(aimed).filter(fits);
    let allowed = patterns.filter(|counted| !wanted.rejected.contains(&counted.pattern.body()));
    let patterns = allowed.take(most.max(100).saturating_mul(TRIALS_PER_RULE)).collect_vec();
    control.begin(2 * patterns.len());
    let first_trial = |counted: &PatternCount| {
        control.advance(1);
        control.check().map(|()| trials.try_out(counted, FIRST_SAMPLE).map(|trial| trial.gain()))
    };
    let gains: Vec<Option<f64>> =
        parallel::map(&patterns, first_trial).into_iter().collect::<Result<_, _>>()?;
    let promising = patterns.iter().zip(gains).filter_map(|(counted, gain)| Some((counted, gain?)));
    let mut offered = 0;
    for (counted, _) in promising.ordered_by(|one, other| other.1.total_cmp(&one.1)) {
        control.check()?;
        control.advance(1);
        if offered == most {
            break;
        }
        // Rules accepted since the first trial may have done this one's work.
        let trial = trials.try_out(counted, SECOND_SAMPLE).and_then(|trial| {
            if trial.is_complete() { Some(trial) } else { trials.try_out(counted, usize::MAX) }
        });
        if let Some(trial) = trial {
            offer(trials.accept(counted, trial));
            offered += 1;
        }
    }
    Ok(())
}

/// The patterns that recur where the present output is wrong, the commonest first.
fn survey(translator: &Translator, cases: &Cases, trials: &Trials<'_>) -> Vec<PatternCount> {
    let pair = |(index, target): (usize, Vec<Symbol>)| Pair {
        source: trials.state(CaseId::new(index)).source.lemmas.clone(),
        target,
    };
    let pairs = translator
        .read_references(cases.iter().map(|case| case.gold))
        .into_iter()
        .enumerate()
        .map(pair)
        .collect_vec();
    let links = align(&pairs, translator.resources.glossary());
    let mut sightings: FxHashMap<Pattern, [u32; Fold::COUNT]> = FxHashMap::default();
    for ((case, pair), links) in cases.iter().zip(&pairs).zip(&links) {
        let state = trials.state(case.id);
        let aligned = Aligned {
            tree: &state.tree,
            source: &state.source,
            pair,
            links,
            output: &state.chosen,
        };
        for pattern in aligned.patterns().into_iter().unique() {
            sightings.entry(pattern).or_default()[case.fold.index()] += 1;
        }
    }
    let patterns =
        sightings.into_iter().map(|(pattern, sightings)| PatternCount { pattern, sightings });
    let recurring = patterns.filter(|counted| counted.total() >= LEAST_SIGHTINGS);
    recurring.ordered_by_key(|it| (Reverse(it.total()), it.pattern.body())).collect()
}
