//! What held where a rule built a phrase, for repairs to be drafted from.

use itertools::Itertools;
use rulebench_corpus::Case;
use rulebench_engine::{Outcome, body};
use rulebench_rules::{Fact, Probe, RuleId, literal};

use crate::analysis::analyser::Analyser;
use crate::analysis::parsing::beam::Keep;
use crate::analysis::parsing::input::Tagged;
use crate::analysis::parsing::parse::Parse;
use crate::analysis::rules::context::{PhraseContext, Referent};
use crate::analysis::rules::grammar::PhraseRule;
use crate::analysis::rules::resolver::MOTHER;

pub fn facts(analyser: &Analyser, id: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
    let index = analyser.grammar.index_of(id).filter(|_| outcome.firings_of(id).next().is_some());
    let Some(rule) = index.map(|index| &analyser.grammar[index]) else { return Vec::new() };
    let (probes, referents) = probes(analyser, rule);
    let mut facts = Vec::new();
    for mut parser in analyser.parsers(Tagged::of_case(case)) {
        let chart = parser.parse(Keep::Best, None);
        let parse = Parse::best(&chart);
        for built in parse.constituents.iter().filter(|each| each.rule == index) {
            let daughters = parse.daughters(built, rule.head);
            let head = daughters.iter().find(|daughter| daughter.slot == rule.head);
            let mut mother = built.phrase;
            mother.features = head.map_or(mother.features, |head| head.phrase.features);
            let context = PhraseContext::of_rule(
                &parser.input,
                &chart.store,
                &mother,
                &daughters,
                &referents,
            );
            facts.push(Probe::facts(&probes, &context));
        }
    }
    let judged = outcome.firings_of(id).zip(facts).filter(|(firing, _)| firing.verdict.is_judged());
    judged.map(|(_, facts)| facts).collect()
}

/// The words around the phrase, and all that is known of each daughter.
fn probes(analyser: &Analyser, rule: &PhraseRule) -> (Vec<Probe>, Vec<Referent>) {
    let numbers = (1..=rule.slots.len()).map(|number| number.to_string()).collect_vec();
    let anchors = [MOTHER].into_iter().chain(numbers.iter().map(String::as_str)).collect_vec();
    let referents = [Referent::Mother].into_iter().chain((0..rule.slots.len()).map(Referent::Slot));
    let features =
        analyser.inventory.features.iter().map(|name| literal(name.as_str()).into_owned());
    let attributes =
        ["cat", "pos", "word", "size", "length"].map(String::from).into_iter().chain(features);
    let inside = itertools::iproduct!(&numbers, attributes)
        .map(|(number, name)| format!("%{number}.{name}"));
    let around = itertools::iproduct!(["[-1]", "[+1]", "[-2]", "[+2]"], ["pos", "word", "edge"]);
    let paths = around.map(|(place, name)| format!("{place}.{name}")).chain(inside);
    let scope = analyser.inventory.scope(&analyser.file, &anchors);
    (body::probes(paths, &scope), referents.collect())
}
