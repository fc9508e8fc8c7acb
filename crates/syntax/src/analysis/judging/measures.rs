//! The figures that `eval` gives for a grammar.

use rulebench_corpus::{Case, Cases};
use rulebench_engine::stats::{Ranking, Tally};
use rulebench_engine::{Evaluation, Measure};
use rulebench_text::control::{Cancelled, Control};

use super::evalb::GoldBrackets;
use crate::analysis::analyser::Analyser;
use crate::analysis::parsing::input::Tagged;
use crate::analysis::parsing::ranked::Purpose;

/// Parsers usually report on sentences of up to this many words as well as on all.
const SHORT: usize = 40;

pub fn measures(
    analyser: &Analyser,
    cases: &Cases,
    control: &Control,
) -> Result<Vec<Measure>, Cancelled> {
    let evaluate = |case: Case<'_>| {
        let gold = GoldBrackets::of(case.gold);
        let ranked = analyser.rank(Tagged::of_case(case), Purpose::Measuring);
        let place = ranked.trees.iter().position(|(tree, _)| gold.compare(tree).is_exact());
        let tally = gold.compare(&ranked.trees[0].0).tally();
        let short = if case.gold.words.len() <= SHORT { tally } else { Tally::default() };
        let once = |holds: bool| Tally::out_of(holds.into(), 1);
        Evaluation {
            tallies: [tally, short, once(place == Some(0)), once(ranked.is_whole)],
            ranking: Ranking::of(ranked.trees.len(), place),
        }
    };
    let Evaluation { tallies: [tally, short, exact, whole], ranking } =
        Evaluation::over(cases, control, evaluate)?;
    let rates = [
        Measure::rate("f1", "labelled F1", tally.f1()),
        Measure::rate("precision", "labelled precision", tally.precision()),
        Measure::rate("recall", "labelled recall", tally.recall()),
        Measure::rate("f1_up_to_40_words", "F1 up to 40 words", short.f1()),
        Measure::rate("exact_match", "exact match", exact.recall()),
        Measure::rate("coverage", "coverage", whole.recall()),
    ];
    Ok(rates.into_iter().chain(Measure::of_ranking(ranking)).collect())
}
