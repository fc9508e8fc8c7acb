//! Judges parses against the treebank: firings, gains and probabilities.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Node, ROOT, Tree};
use rulebench_engine::stats::ratio;
use rulebench_engine::{Checkpoint, Excerpt, Firing, Mistake, Outcome, Verdict};
use rulebench_rules::RuleId;
use rulebench_text::storage::fingerprint;
use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashMap;

use super::evalb::GoldBrackets;
use super::replay::replay;
use crate::analysis::analyser::Analyser;
use crate::analysis::parsing::input::Tagged;
use crate::analysis::rules::grammar::{Grammar, PhraseRule};

/// Stands for a label where there is no phrase.
const NO_PHRASE: &str = "no phrase";

/// What an outcome keeps.
struct Record {
    /// All that the chart or the gold held. A rule headed by none of them had no part in the outcome.
    categories: Vec<Symbol>,
    /// Of the rules that could have had a part.
    digest: u64,
    gold_labels: Vec<Symbol>,
    /// Each rule once for each gold phrase that it can build.
    builders: Vec<RuleId>,
}

fn digest(grammar: &Grammar, case: Case<'_>, categories: &[Symbol]) -> u64 {
    let headed = categories.iter().flat_map(|&category| grammar.headed_by(category));
    let rules = headed.sorted_unstable().dedup().map(|index| &grammar[index]);
    let applicable = rules.filter(|rule| rule.may_apply(Tagged::of_case(case).pairs()));
    fingerprint(&applicable.map(|rule| rule.fingerprint).collect_vec())
}

/// Whether parsing again would give `earlier`, since no rule that could take part has changed.
pub fn still_holds(analyser: &Analyser, case: Case<'_>, earlier: &Outcome) -> bool {
    let record = earlier.checkpoint.get::<Record>();
    record
        .is_some_and(|record| record.digest == digest(&analyser.grammar, case, &record.categories))
}

pub fn run(analyser: &Analyser, case: Case<'_>) -> Outcome {
    let Some(gold) = &case.gold.tree else { return Outcome::default() };
    let grammar = &analyser.grammar;
    let mut parsers = analyser.parsers(Tagged::of_case(case)).collect_vec();
    let tree = analyser.reanalyse(&mut parsers, None);

    let gold_labels = gold.phrases().map(|phrase| phrase.label).collect_vec();
    let built = parsers.iter().flat_map(|parser| &parser.categories);
    let categories = built.chain(&gold_labels).copied().unique().collect_vec();
    let trials = replay(grammar, &analyser.stage, Tagged::of_case(case), gold);
    let builders =
        trials.iter().flat_map(|trial| &trial.builders).map(|&rule| grammar[rule].id).collect();
    let digest = digest(grammar, case, &categories);
    let checkpoint = Checkpoint::new(Record { categories, digest, gold_labels, builders });
    Outcome { checkpoint, ..judge(case, gold, &tree) }
}

fn judge(case: Case<'_>, gold: &Tree, tree: &Tree) -> Outcome {
    let agreement = GoldBrackets::of(case.gold).compare(tree);
    let firings = tree.nodes().filter_map(|(id, node)| {
        let verdict = match agreement.right.binary_search(&id) {
            Ok(_) => Verdict::Right,
            Err(_) if agreement.wrong.binary_search(&id).is_ok() => Verdict::Wrong,
            Err(_) => Verdict::Unjudged,
        };
        Some(Firing {
            rule: RuleId(node.rule?),
            span: node.span,
            decision: node.label,
            verdict,
            removed: 0,
        })
    });
    let mut missed = agreement.missed.iter().map(|&id| &gold[id]).collect_vec();
    let mut mistakes = Vec::new();
    for node in agreement.wrong.iter().map(|&id| &tree[id]) {
        let instead =
            missed.iter().position(|gold| gold.span == node.span).map(|at| missed.remove(at).label);
        mistakes.push(Mistake {
            span: node.span,
            got: node.label,
            gold: instead.unwrap_or_else(|| NO_PHRASE.into()),
        });
    }
    mistakes.extend(missed.iter().map(|gold| Mistake {
        span: gold.span,
        got: NO_PHRASE.into(),
        gold: gold.label,
    }));
    Outcome { firings: firings.collect(), mistakes, tally: agreement.tally(), ..Outcome::default() }
}

pub fn gains(
    analyser: &Analyser,
    case: Case<'_>,
    outcome: &Outcome,
    only: Option<RuleId>,
) -> Vec<(RuleId, i64)> {
    let gold = GoldBrackets::of(case.gold);
    let mut parsers = analyser.parsers(Tagged::of_case(case)).collect_vec();
    let gain = |rule| {
        let tree = analyser.reanalyse(&mut parsers, analyser.grammar.index_of(rule));
        (rule, outcome.gain_over(gold.compare(&tree).right.len()))
    };
    outcome.acting_rules(only).map(gain).collect()
}

/// For each rule, the share of the gold phrases with its mother's label that it can build.
pub fn probabilities(grammar: &Grammar, outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
    let (mut labels, mut rules) =
        (FxHashMap::<Symbol, f64>::default(), FxHashMap::<RuleId, f64>::default());
    for record in outcomes.iter().filter_map(|outcome| outcome.checkpoint.get::<Record>()) {
        record.gold_labels.iter().for_each(|&label| *labels.entry(label).or_default() += 1.0);
        record.builders.iter().for_each(|&rule| *rules.entry(rule).or_default() += 1.0);
    }
    let share = |rule: &PhraseRule| {
        ratio(*rules.get(&rule.id).unwrap_or(&0.0), *labels.get(&rule.mother).unwrap_or(&0.0))
    };
    grammar.rules.iter().map(|rule| (rule.id, share(rule))).collect()
}

pub fn excerpt(case: Case<'_>, span: Span, got: Symbol) -> Excerpt {
    let phrases =
        || case.gold.tree.iter().flat_map(Tree::phrases).filter(|node| node.label.as_str() != ROOT);
    let crosses = |node: &&Node| {
        node.span.overlaps(span) && ![span, node.span].contains(&node.span.cover(span))
    };
    let labels = phrases().filter(|node| node.span == span).map(|node| node.label).join(" in ");
    let gold = match phrases().find(crosses) {
        _ if !labels.is_empty() => labels,
        Some(crossing) => format!("crosses {}", crossing.label),
        None => NO_PHRASE.to_owned(),
    };
    Excerpt { got: got.to_string(), gold, ..Excerpt::around(&case.gold.words, span) }
}
