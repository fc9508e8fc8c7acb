//! Tests of dependency parsing, its rules, and the knowledge base.

mod axioms;
mod knowledge;
mod learning;
mod parsing;
mod real;
mod rules;
mod screen;
mod shipped;
mod weighing;

use crate::support::{PRONOUNS, Sandbox, in_every_fold};

const MODELS: [&str; 3] = ["none", "frames", "perceptron"];

/// One tree a line, as `word/TAG/head/relation`.
const TREES: &str = "\
我/PRON/2/nsubj 看/VERB/0/root 书/NOUN/2/obj 。/PUNCT/2/punct
他/PRON/2/nsubj 买/VERB/0/root 了/AUX/2/aux 新/ADJ/5/amod 书/NOUN/2/obj 。/PUNCT/2/punct
我/PRON/3/nmod 的/PART/1/case 猫/NOUN/4/nsubj 吃/VERB/0/root 鱼/NOUN/4/obj 。/PUNCT/4/punct
他/PRON/3/nsubj 不/ADV/3/advmod 看/VERB/0/root 报/NOUN/3/obj 。/PUNCT/3/punct
";

fn conllu(trees: &str) -> String {
    let row = |(id, token): (usize, &str)| {
        let [word, tag, head, relation] = token.split('/').collect::<Vec<_>>()[..] else {
            panic!("`{token}` is not word/TAG/head/relation")
        };
        format!("{id}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    let block = |line: &str| (1..).zip(line.split(' ')).map(row).collect::<String>() + "\n";
    trees.lines().map(block).collect()
}

fn with_trees(trees: &str, rules: &str) -> Sandbox {
    Sandbox::with_rules("gold.conllu", &conllu(trees), "dependency", rules)
}

/// A rule base in which each fold holds each of [`TREES`] once.
fn rule_base(rules: &str) -> Sandbox {
    with_trees(&in_every_fold(TREES, PRONOUNS), rules)
}

fn set(sandbox: &Sandbox, settings: &str) {
    let manifest = format!(
        r#"(version: 1, gold: [(path: "../gold.conllu")], settings: (dependency: ({settings})))"#
    );
    sandbox.write("w/rulebase.ron", manifest);
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// Each word's head and relation.
type Arcs = Vec<(usize, String)>;

/// The trees in CoNLL-U `text`, each of which must have one root, labelled so, and no cycle.
fn valid_trees(text: &str) -> Vec<Arcs> {
    let tree = |block: &str| {
        let rows = block.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let rows = rows.filter(|row| row[0].parse::<usize>().is_ok());
        let arcs: Arcs = rows.map(|row| (row[6].parse().unwrap(), row[7].to_owned())).collect();
        assert_eq!(arcs.iter().filter(|(head, _)| *head == 0).count(), 1, "{block}");
        for (word, (head, relation)) in (1..).zip(&arcs) {
            assert_eq!(*head == 0, relation == "root", "{block}");
            let above = |&node: &usize| node.checked_sub(1).map(|index| arcs[index].0);
            let mut lineage = std::iter::successors(Some(word), above).take(arcs.len() + 1);
            assert!(lineage.any(|node| node == 0), "{block}");
        }
        arcs
    };
    text.split_terminator("\n\n").map(tree).collect()
}

fn parse_all(sandbox: &Sandbox, model: &str, tagged: &str) -> Vec<Arcs> {
    let command = format!("apply w --stage dependency --from tagged --model {model}");
    valid_trees(&sandbox.filter(&words(&command), tagged))
}

/// The tree of one sentence, as `head/relation` for each word.
fn parse(sandbox: &Sandbox, model: &str, tagged: &str) -> String {
    let arcs = parse_all(sandbox, model, tagged).remove(0).into_iter();
    arcs.map(|(head, relation)| format!("{head}/{relation}")).collect::<Vec<_>>().join(" ")
}

/// The messages of `check` of one kind, each after its line.
fn findings(sandbox: &Sandbox, kind: &str) -> Vec<String> {
    let run = sandbox.run(&words("check w --stage dependency --model none --json"));
    let report: serde_json::Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    let findings = report["findings"].as_array().unwrap().iter().filter(|it| it["kind"] == kind);
    findings.map(|it| format!("{}: {}", it["line"], it["message"].as_str().unwrap())).collect()
}

/// A measure of `eval` with `options`, with the rules, in per cent.
fn measures(sandbox: &Sandbox, options: &[&str]) -> impl Fn(&str) -> f64 + use<> {
    let figures = sandbox.json(&[&["eval", "w", "--stage", "dependency"], options].concat());
    move |key| 100.0 * figures["with_rules"][key].as_f64().unwrap()
}
