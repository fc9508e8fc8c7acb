//! Gold that breaks the axioms, and parsing without the last two.

use super::*;

const CROSSING: &str = "v/V/0/root a/A/1/x b/B/1/y c/C/2/z\n";
const SPANNING: &str = "a/A/3/x w/W/0/root d/D/2/y\n";

#[test]
fn check_names_the_axiom_that_each_gold_tree_breaks() {
    let two_roots = "a/A/0/root b/B/0/root\n";
    let sandbox = with_trees(&[two_roots, CROSSING, SPANNING, TREES].concat(), "");
    let expected = [
        "1: breaks axiom I: both a(1) and b(2) govern the sentence",
        "4: breaks axiom IV: v(1)–b(3) crosses a(2)–c(4)",
        "9: breaks axiom V: a(1)–d(3) spans the governor w(2)",
    ];
    assert_eq!(findings(&sandbox, "gold"), expected);
    set(&sandbox, "relaxed: [IV]");
    assert_eq!(findings(&sandbox, "gold"), [expected[0], expected[2]]);
}

#[test]
fn a_cycle_or_a_second_head_is_reported_as_the_gold_is_read() {
    let faulty = "a/A/2/x b/B/1/x\na/A/2|3/x b/B/0/root c/C/2/x\n";
    let run = with_trees(&[faulty, TREES].concat(), "").run(&words("check w"));
    for cause in
        [":1: the heads run in a cycle through word 1, which breaks axiom II", ":4: head `2|3`"]
    {
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn relaxed_axioms_let_the_parser_find_such_trees() {
    let sandbox = with_trees(&[CROSSING, SPANNING].concat().repeat(10), "");
    let cases =
        [("IV", "v/V a/A b/B c/C", "0/root 1/x 1/y 2/z"), ("V", "a/A w/W d/D", "3/x 0/root 2/y")];
    for (axiom, sentence, tree) in cases {
        for model in ["frames", "perceptron"] {
            set(&sandbox, "");
            assert_ne!(parse(&sandbox, model, sentence), tree, "{model}");
            set(&sandbox, &format!("relaxed: [{axiom}]"));
            assert_eq!(parse(&sandbox, model, sentence), tree, "{model}");
        }
    }
}
