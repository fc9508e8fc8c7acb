//! Lemmas, features and the second column of tags: predicted, measured, and tested by conditions.

use itertools::Itertools;

use crate::support::Sandbox;

const NOUNS: [&str; 10] =
    ["cat", "dog", "bird", "cow", "hen", "pig", "rat", "goat", "frog", "duck"];

fn row(id: usize, [form, lemma, upos, xpos, features, head, relation]: [&str; 7]) -> String {
    format!("{id}\t{form}\t{lemma}\t{upos}\t{xpos}\t{features}\t{head}\t{relation}\t_\t_\n")
}

fn sentence(noun: &str, is_plural: bool) -> String {
    let (ending, number, xpos, verb) = match is_plural {
        true => ("s", "Number=Plur", "NNS", "are"),
        false => ("", "Number=Sing", "NN", "is"),
    };
    let rows = [
        ["The", "the", "DET", "DT", "Definite=Def", "2", "det"],
        [&format!("{noun}{ending}"), noun, "NOUN", xpos, number, "4", "nsubj"],
        [verb, "be", "AUX", "VB", number, "4", "cop"],
        ["here", "here", "ADV", "RB", "_", "0", "root"],
    ];
    rows.into_iter().zip(1..).map(|(cells, id)| row(id, cells)).join("") + "\n"
}

fn treebank() -> String {
    NOUNS.iter().flat_map(|noun| [sentence(noun, false), sentence(noun, true)]).join("")
}

fn rule_base(dependency_rules: &str) -> Sandbox {
    Sandbox::with_rules("gold.conllu", &treebank(), "dependency", dependency_rules)
}

/// The columns from the form to the features.
fn readings(conllu: &str) -> Vec<String> {
    let rows = conllu.lines().filter(|line| line.contains('\t'));
    rows.map(|line| line.split('\t').skip(1).take(5).join(" ")).collect()
}

fn tag(from: &str, input: &str) -> Vec<String> {
    let command = ["apply", "w", "--stage", "tagging", "--from", from, "--to", "conllu"];
    readings(&rule_base("").filter(&command, input))
}

#[test]
fn a_new_word_gets_a_whole_reading() {
    let expected = [
        "The the DET DT Definite=Def",
        "yaks yak NOUN NNS Number=Plur",
        "are be AUX VB Number=Plur",
        "here here ADV RB _",
    ];
    assert_eq!(tag("words", "The yaks are here\n"), expected);
}

#[test]
fn what_the_input_gives_is_kept() {
    let untagged = row(1, ["cats", "CAT", "_", "_", "_", "_", "_"]) + "\n";
    assert_eq!(tag("conllu", &untagged), ["cats CAT NOUN NNS Number=Plur"]);
    let tagged = row(1, ["cats", "_", "X", "_", "_", "_", "_"]) + "\n";
    assert_eq!(tag("conllu", &tagged), ["cats _ X _ _"]);
}

#[test]
fn lemmas_that_nothing_predicts_are_measured_as_wrong() {
    let own_lemma = |(index, noun): (usize, &&str)| {
        sentence(noun, false).replace(&format!("\t{noun}\tNOUN"), &format!("\t{index}\tNOUN"))
    };
    let noise = NOUNS.iter().enumerate().map(own_lemma).join("");
    let accuracy = |gold: &str| {
        let sandbox = Sandbox::with_rules("gold.conllu", gold, "tagging", "");
        let figures = sandbox.json(&["eval", "w", "--stage", "tagging", "--model", "trigram"]);
        figures["models"][0]["with_rules"]["lemma_accuracy"].as_f64()
    };
    assert_eq!(accuracy(&treebank()), Some(1.0));
    assert_eq!(accuracy(&noise), Some(0.75));
}

#[test]
fn dependency_rules_test_each_part_of_a_reading() {
    let rules = [
        ("agreement", "FORBID TO [+1] IF Number=%gov.Number"),
        ("lemma", "ATTACH TO [+1] AS cop IF lemma=be"),
        ("feature", "ATTACH TO [+2] AS nsubj IF upos=NOUN, Number=Plur"),
        ("xpos", "ATTACH TO [+1] AS det IF gov.xpos=NN"),
    ];
    let text = rules.iter().map(|(name, body)| format!("RULE {name}\n{body}\n")).join("\n");
    let scores = rule_base(&text).json(&["score", "w", "--stage", "dependency", "--model", "none"]);
    let counts = |name: &str| {
        let rules = scores["rules"].as_array().unwrap();
        let rule = rules.iter().find(|rule| rule["name"] == name).unwrap();
        ["fired", "correct"].map(|field| rule[field].as_u64().unwrap())
    };
    assert_eq!(rules.map(|(name, _)| counts(name)), [[20, 20], [20, 20], [10, 10], [10, 10]]);
}

#[test]
fn on_new_text_a_dependency_rule_sees_the_predicted_reading() {
    let sandbox = rule_base("RULE plural\nRELABEL nsubj AS nsubj:pl IF lemma=yak, Number=Plur\n");
    let command = ["apply", "w", "--stage", "dependency", "--from", "words"];
    let parsed = sandbox.run_with_input(&command, "The yaks are here\nThe yak is here\n").stdout;
    assert_eq!(parsed.matches("nsubj:pl").count(), 1, "{parsed}");
}

#[test]
fn a_draft_keeps_the_tests_of_a_reading_or_is_refused() {
    let sandbox = rule_base("");
    assert_eq!(sandbox.json(&["query", "w", "Number=Plur, upos=NOUN"])["total"], 10);
    let pattern = "lemma=be, Number=Plur";
    let draft = sandbox.output(&["query", "w", pattern, "--stage", "dependency", "--draft"]);
    assert_eq!(draft, "RULE draft-cop\nATTACH AS cop\nIF lemma=be, Number=Plur\n");
    let refused = sandbox.run(&["query", "w", pattern, "--stage", "tagging", "--draft"]);
    assert!(
        refused.stderr.contains("only a dependency rule can test `lemma`"),
        "{}",
        refused.stderr
    );
}
