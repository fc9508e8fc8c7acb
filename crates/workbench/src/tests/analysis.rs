//! What only the screen shows: reparsing after an edit, and why a gold phrase was not built.

use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;
use rulebench_corpus::lexicon::{Dictionary, Entry};
use rulebench_corpus::{CaseId, Corpus, ReadOptions, read_bytes};
use rulebench_engine::picture::{Figure, Mark, Picture};
use rulebench_engine::scoring::{Criteria, Scorer};
use rulebench_engine::{Engine, Model, Outcome, Resources, RuleBook};
use rulebench_text::Span;
use rulebench_text::control::Control;

use crate::StageKind;
use crate::stages::plain_engine;

const STAGE: StageKind = StageKind::Analysis;
const TREES: &str = "\
(vp (v see) (np (n men) (pp (p of) (n war))))
(vp (vp (v see) (n men)) (pp (p on) (n hills)))
(np (d this) (n men))
(np (a old) (np (n war) (n men)))
(s (np (d these) (n men)) (vp (v see)))
";
const BODIES: [&str; 14] = [
    "pp -> !p (n|np)",
    "pp -> !p[word=of] n",
    "np -> !n pp",
    "np -> !(n|np) pp WEIGHT 3",
    "np -> (d|a)* !(n|np)",
    "np -> d !n, %d.number=%n.number",
    "np[heavy=yes] -> n !n",
    "np -> a !np[heavy=yes]",
    "np -> vp",
    "vp -> !v (n|np)?",
    "vp -> !vp pp",
    "vp -> np WEIGHT 0.5",
    "s -> np !vp",
    "n -> a !_",
];

fn engine() -> Engine {
    let trees = read_bytes("trees.mrg", TREES.into(), &ReadOptions::default()).unwrap().sentences;
    let entry = |(word, number): (&str, &str)| Entry {
        word: word.into(),
        features: vec![("number".into(), number.into())],
        ..Entry::default()
    };
    let entries = [("this", "singular"), ("these", "plural"), ("men", "plural")].map(entry);
    let dictionary = Arc::new(Dictionary::new(entries.into()));
    let mut resources = Resources { dictionary, ..Resources::default() };
    let corpus = Arc::new(Corpus::from_files(vec![trees]));
    resources.gold[StageKind::Tagging] = Arc::clone(&corpus).into();
    resources.gold[STAGE] = corpus.into();
    plain_engine(resources)
}

fn book(bodies: &[&str]) -> RuleBook {
    let rule = |(index, body)| format!("RULE r{index}\n{body}\n");
    RuleBook::default().with(STAGE, &bodies.iter().enumerate().map(rule).join(""))
}

fn scored_afresh(engine: &Engine, book: &RuleBook, model: Model) -> Scorer {
    let (file, program) = (Arc::clone(book.file(STAGE)), engine.compile(STAGE, book, model));
    let scorer = Scorer::new(engine.gold_cases(STAGE), file, program, &Control::default());
    scorer.unwrap().with_gains(&Control::default()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1998),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn scores_after_edits_equal_scores_from_scratch(
        mut bodies in prop::collection::vec(prop::sample::select(&BODIES[..]), 8),
        edits in prop::collection::vec((0..8usize, prop::sample::select(&BODIES[..])), 3),
        model in prop::sample::select(&[Model::None, Model::Semantic][..]),
    ) {
        let (engine, control) = (engine(), Control::default());
        let mut scorer = scored_afresh(&engine, &book(&bodies), model);
        for (place, body) in edits {
            bodies[place] = body;
            let book = book(&bodies);
            let (file, program) = (Arc::clone(book.file(STAGE)), engine.compile(STAGE, &book, model));
            scorer = scorer.revise(file, program, &control, &mut |_| {}).unwrap().with_gains(&control).unwrap();
            let [revised, expected] = [&scorer, &scored_afresh(&engine, &book, model)]
                .map(|scorer| (scorer.tally(), scorer.scores(&Criteria::default())));
            prop_assert_eq!(revised, expected);
        }
    }
}

#[test]
fn an_edit_reparses_only_the_sentences_that_it_can_affect() {
    let engine = engine();
    let bodies = ["pp -> !p n", "np -> d !n", "vp -> !v n?", "vp -> !vp pp"];
    let before = scored_afresh(&engine, &book(&bodies), Model::Semantic);
    let reparsed = |place: usize, body| {
        let mut edited = bodies;
        edited[place] = body;
        let program = engine.compile(STAGE, &book(&edited), Model::Semantic);
        let cases = before.cases().iter().filter(|&case| {
            // No parse gives this tally, so it comes back only if the outcome was kept.
            let earlier = Outcome { tally: Default::default(), ..before.outcome(case.id).clone() };
            program.judge(case, Some(&earlier)).tally != earlier.tally
        });
        cases.map(|case| case.id.index()).collect_vec()
    };
    assert_eq!(reparsed(1, "np -> d+ !n"), [2, 4], "those with the tag");
    assert_eq!(reparsed(3, "vp -> !vp pp+"), [0, 1, 4], "those where its head was built");
    assert_eq!(reparsed(1, "np  ->  d  !n # spaced"), [0; 0]);
}

fn pictures(bodies: &[&str], sentence: usize) -> Vec<Picture> {
    let engine = engine();
    let program = engine.compile(STAGE, &book(bodies), Model::None);
    program.compare(engine.gold_cases(STAGE).get(CaseId::new(sentence)), Span::default())
}

fn reasons(bodies: &[&str], sentence: usize) -> String {
    let Figure::Table(table) = pictures(bodies, sentence).remove(1).figure else {
        panic!("no table")
    };
    table.rows.iter().map(|row| row[..3].iter().map(|cell| &cell.text).join(" | ")).join("\n")
}

const ATTACHING: [&str; 4] =
    ["pp -> !p n", "np -> !n pp", "vp -> !v (n|np)", "vp -> !vp pp WEIGHT 2"];

#[test]
fn a_missing_phrase_is_explained() {
    assert_eq!(reasons(&[], 2), "np -> d n |  | no rule has these daughters");
    assert_eq!(
        reasons(&["np -> d !n, %d.number=%n.number"], 2),
        "np -> d n | r0 | %d.number=%n.number does not unify on number: singular against plural"
    );
    assert_eq!(reasons(&["np -> d[word=a] !n"], 2), "np -> d n | r0 | the test d[word=a] fails");
    assert_eq!(reasons(&ATTACHING, 0), "np -> n pp | r1 | outscored by 0.7: parse 2 has it");
    assert!(reasons(&["np -> a !np"], 3).ends_with("r0 | its daughter np was not built"));
}

#[test]
fn each_of_the_best_trees_is_drawn_beside_the_gold_with_the_differences_marked() {
    let marked = |picture: Picture| {
        let Figure::Trees(trees) = picture.figure else { return None };
        let wrong = trees.iter().flat_map(|figure| {
            let nodes = figure.tree.nodes().zip(&figure.marks);
            let wrong = nodes.filter(|(_, mark)| **mark == Mark::Wrong);
            wrong.map(|((_, node), _)| format!("; {} {}", figure.label, node.label))
        });
        Some(picture.title + &wrong.collect::<String>())
    };
    assert_eq!(
        pictures(&ATTACHING, 0).into_iter().filter_map(marked).collect_vec(),
        [
            "Parse 1 of 2, score 0.7: 1 wrong, 1 missed; parse vp; gold np",
            "Parse 2 of 2, score 0.0: as in the gold"
        ]
    );
}
