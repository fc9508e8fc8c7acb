//! What the screen is given. The suite tests all that the commands print.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::lexicon::{Dictionary, Entry};
use rulebench_corpus::{Corpus, Sentence, Words};
use rulebench_engine::picture::{Figure, Link, Mark, Picture};
use rulebench_engine::{Engine, Model, Passage, Resources, RuleBook, Trace};
use rulebench_text::{Span, Symbol};

use crate::StageKind;
use crate::stages::plain_engine;

fn engine() -> Engine {
    let entry = |(word, tag, gloss): (&str, &str, &str)| Entry {
        word: Symbol::new(word),
        tag: Some(Symbol::new(tag)),
        glosses: vec![gloss.into()],
        ..Entry::default()
    };
    let entries = [("红", "a", "red"), ("书", "n", "book")].map(entry);
    let pair = Sentence {
        translation: Some("the book red".into()),
        ..Words::unsegmented("红书").into()
    };
    let dictionary = Arc::new(Dictionary::new(entries.into()));
    let mut resources = Resources { dictionary, ..Resources::default() };
    resources.gold[StageKind::Transfer] = Arc::new(Corpus::from_files(vec![vec![pair]])).into();
    plain_engine(resources)
}

fn book() -> RuleBook {
    RuleBook::default()
        .with(StageKind::Transfer, "RULE swap\n0:word=红 + 1:word=书 -> 1:\"book\" + 0:\"red\"")
        .with(StageKind::Synthesis, "RULE article\n0:word=book -> \"the\" + 0:*")
}

fn trace(text: &str) -> Trace {
    let (mut passage, mut trace) =
        (Passage::from(Sentence::from(Words::unsegmented(text))), vec![]);
    let pipeline = engine().pipeline(&StageKind::Synthesis.route(), &book(), Model::Default);
    pipeline.apply(&mut passage, Some(&mut trace)).unwrap();
    trace
}

/// Each output word, with `!` if it is marked and with what it leads to.
fn output_words(trace: &Trace) -> String {
    let Figure::Tiers(tiers) = &trace.last().unwrap().pictures[0].figure else { panic!() };
    let name = |link: &Link| match link {
        Link::Word(word) => word.to_string(),
        Link::Rule(_, rule) => rule.to_string(),
        Link::Sentences(_) => String::new(),
    };
    let mut described = tiers[0].cells.iter().map(|cell| {
        let mark = if cell.mark == Mark::Wrong { "!" } else { "" };
        format!("{mark}{}({})", cell.text, cell.links.iter().map(name).join(" "))
    });
    described.join(" ")
}

#[test]
fn each_output_word_leads_to_its_entry_and_its_rules() {
    assert_eq!(output_words(&trace("红书")), "the(article) book(书 swap article) red(红 swap)");
}

#[test]
fn an_unknown_word_is_marked() {
    let trace = trace("Qwzx");
    assert!(trace.iter().any(|step| step.summary == "Qwzx: unknown word, passed through"));
    assert!(output_words(&trace).starts_with("!Qwzx("));
}

#[test]
fn text_with_no_words_gives_none() {
    assert_eq!(output_words(&trace(" ")), "");
}

#[test]
fn a_transfer_step_shows_both_trees() {
    let trace = trace("红书");
    let step =
        trace.iter().find(|step| step.stage == StageKind::Transfer.id() && step.rule.is_some());
    let Figure::Trees(trees) = &step.unwrap().pictures[0].figure else { panic!() };
    let shown = trees.iter().map(|tree| format!("{}: {}", tree.label, tree.words.join(" ")));
    assert_eq!(shown.collect_vec(), ["source: 红 书", "target: book red"]);
}

#[test]
fn a_gold_sentence_is_shown_with_its_reference_and_without_each_rule() {
    let engine = engine();
    let program = engine.compile(StageKind::Transfer, &book(), Model::Default);
    let cases = engine.gold_cases(StageKind::Transfer);
    let pictures = program.compare(cases.iter().next().unwrap(), Span::new(0, 2));
    let Picture { figure: Figure::Table(table), .. } = &pictures[0] else { panic!() };
    let rows = table.rows.iter().map(|row| format!("{}: {}", row[0].text, row[2].text));
    let expected = [
        "source: 红书",
        "output: the book red",
        "reference: the book red",
        "without swap: red the book",
    ];
    assert_eq!(rows.collect_vec(), expected);
}
