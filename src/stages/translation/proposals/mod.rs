//! Proposes rules from what recurs in aligned text, and tries each on the sentences.
//!
//! Proposed rules run after the written ones, so they are sought in the trees that those leave.

mod patterns;
mod trial;

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::translator::Translator;
use crate::control::{Cancelled, Control};
use crate::corpus::{CaseId, Cases, Fold};
use crate::stages::transfer::{Pair, align};
use crate::stages::{Aim, Candidate, StageKind, Syllabus};
use crate::text::Symbol;
use patterns::{Aligned, Pattern};
use trial::Bench;

const DEFAULT_MAX_RULES: usize = 400;
/// How often a pattern must recur.
const LEAST_SIGHTINGS: u32 = 3;
/// How many patterns are tried for each rule that is wanted.
const TRIALS_PER_RULE: usize = 8;
/// The sentences of a first trial, and of a second one that spares most rules the whole corpus.
const FIRST_SAMPLE: usize = 40;
const SECOND_SAMPLE: usize = 400;

/// A pattern, and how often each fold shows it.
struct Prospect {
    pattern: Pattern,
    sightings: [u32; Fold::COUNT],
}

impl Prospect {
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
    syllabus: &Syllabus,
    control: &Control,
    offer: &mut dyn FnMut(Candidate),
) -> Result<(), Cancelled> {
    let mut bench = Bench::new(translator, cases, control)?;
    let wanted = syllabus.max_rules.unwrap_or(DEFAULT_MAX_RULES);
    let aimed = |prospect: &Prospect| match &syllabus.aim {
        Some(Aim::Word(word)) => prospect.pattern.mentions(*word),
        Some(Aim::Confusion { got, gold }) => {
            [got, gold].iter().any(|word| prospect.pattern.mentions(**word))
        }
        _ => true,
    };
    // Order and phrases are matters for transfer; a word of the target alone may be either's.
    let fits =
        |prospect: &Prospect| translator.kind == StageKind::Transfer || prospect.pattern.inserts();
    let prospects = survey(translator, cases, &bench).into_iter().filter(aimed).filter(fits);
    let allowed =
        prospects.filter(|prospect| !syllabus.rejected.contains(&prospect.pattern.body()));
    let prospects = allowed.take(wanted.max(100).saturating_mul(TRIALS_PER_RULE)).collect_vec();
    control.begin(2 * prospects.len());
    let first_trial = |prospect: &Prospect| {
        control.advance(1);
        control.check().map(|()| bench.try_out(prospect, FIRST_SAMPLE).map(|trial| trial.gain()))
    };
    let gains: Vec<Option<f64>> =
        prospects.par_iter().map(first_trial).collect::<Result<_, _>>()?;
    let promising =
        prospects.iter().zip(gains).filter_map(|(prospect, gain)| Some((prospect, gain?)));
    let mut offered = 0;
    for (prospect, _) in promising.sorted_by(|one, other| other.1.total_cmp(&one.1)) {
        control.check()?;
        control.advance(1);
        if offered == wanted {
            break;
        }
        // Rules accepted since the first trial may have done this one's work.
        let trial = bench.try_out(prospect, SECOND_SAMPLE).and_then(|trial| {
            if trial.is_complete() { Some(trial) } else { bench.try_out(prospect, usize::MAX) }
        });
        if let Some(trial) = trial {
            offer(bench.accept(prospect, trial));
            offered += 1;
        }
    }
    Ok(())
}

/// The patterns that recur where the present output is wrong, the commonest first.
fn survey(translator: &Translator, cases: &Cases, bench: &Bench<'_>) -> Vec<Prospect> {
    let pair = |(index, target): (usize, Vec<Symbol>)| Pair {
        source: bench.state(CaseId::new(index)).source.lemmas.clone(),
        target,
    };
    let pairs = translator.read_references(cases).into_iter().enumerate().map(pair).collect_vec();
    let links = align(&pairs, translator.resources.glossary());
    let mut sightings: FxHashMap<Pattern, [u32; Fold::COUNT]> = FxHashMap::default();
    for ((case, pair), links) in cases.iter().zip(&pairs).zip(&links) {
        let state = bench.state(case.id);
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
    let prospects =
        sightings.into_iter().map(|(pattern, sightings)| Prospect { pattern, sightings });
    let recurring = prospects.filter(|prospect| prospect.total() >= LEAST_SIGHTINGS);
    recurring.sorted_by_cached_key(|it| (Reverse(it.total()), it.pattern.body())).collect()
}
