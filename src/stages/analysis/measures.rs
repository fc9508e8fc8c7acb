//! The figures that `eval` gives for a grammar.

use super::evalb::GoldBrackets;
use super::input::Tagged;
use super::program::Analyser;
use super::ranked::Purpose;
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases};
use crate::stages::Measure;
use crate::stats::{Ranking, Tally, ratio};

/// Parsers usually report on sentences of up to this many words as well as on all.
const SHORT: usize = 40;

struct Evaluation {
    tally: Tally,
    is_short: bool,
    is_exact: bool,
    is_whole: bool,
    ranking: Ranking,
}

pub fn measures(
    analyser: &Analyser,
    cases: &Cases,
    control: &Control,
) -> Result<Vec<Measure>, Cancelled> {
    let evaluate = |case: Case<'_>| {
        let gold = GoldBrackets::of(case.gold);
        let ranked = analyser.rank(Tagged::of_case(case), Purpose::Measuring);
        let place = ranked.trees.iter().position(|(tree, _)| gold.compare(tree).is_exact());
        Evaluation {
            tally: gold.compare(&ranked.trees[0].0).tally(),
            is_short: case.gold.words.len() <= SHORT,
            is_exact: place == Some(0),
            is_whole: ranked.is_whole,
            ranking: Ranking::of(ranked.trees.len(), place),
        }
    };
    let all = control.map(cases.par_iter(), evaluate)?;
    let tally: Tally = all.iter().map(|each| each.tally).sum();
    let short: Tally = all.iter().filter(|each| each.is_short).map(|each| each.tally).sum();
    let share = |test: fn(&&Evaluation) -> bool| {
        ratio(all.iter().filter(test).count() as f64, all.len() as f64)
    };
    let rates = [
        Measure::rate("f1", "labelled F1", tally.f1()),
        Measure::rate("precision", "labelled precision", tally.precision()),
        Measure::rate("recall", "labelled recall", tally.recall()),
        Measure::rate("f1_up_to_40_words", "F1 up to 40 words", short.f1()),
        Measure::rate("exact_match", "exact match", share(|each| each.is_exact)),
        Measure::rate("coverage", "coverage", share(|each| each.is_whole)),
    ];
    Ok(rates
        .into_iter()
        .chain(Measure::of_ranking(all.iter().map(|each| each.ranking).sum()))
        .collect())
}
