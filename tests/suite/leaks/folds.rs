//! Repeated sentences, and the measures of ranking.

use super::*;

#[test]
fn a_doubled_file_scores_as_the_single_one_does() {
    let single = include_str!("../../../corpora/demo/tagged.txt");
    let [once, twice] = [1, 2].map(|copies| {
        let sandbox = Sandbox::with_rules("gold.txt", &single.repeat(copies), "tagging", "");
        eval(&sandbox, "tagging")["with_rules"]["known_accuracy"].as_f64().unwrap()
    });
    assert!(once < 1.0 && once == twice, "{once} {twice}");
}

#[test]
fn a_copy_that_is_cut_into_other_words_teaches_nothing_either() {
    let gold = tagged(0..10) + &tagged(0..10).replace("汉语/n 语法/n", "汉语语法/n");
    let sandbox =
        Sandbox::with_rules("gold.txt", &gold, "tagging", "RULE new\n* -> x IF known=no\n");
    assert_has(&sandbox.scores("tagging", &["--model", "none"]), "new 0/20 ");
}

#[test]
fn a_single_wrong_answer_ranks_below_a_right_one_except_by_selection_power() {
    let sandbox = Sandbox::with_rules("gold.txt", &tagged(0..10), "tagging", "");
    let line = "eval w --stage tagging --model none --gold dev.txt";
    let measured = ["学校/n", "学校/v"].map(|gold| {
        sandbox.write("dev.txt", format!("{gold} 里/f\n"));
        let measures = &sandbox.json(&words(line))["with_rules"];
        ["candidate_recall", "mean_reciprocal_rank", "selection_power"]
            .map(|key| measures[key].as_f64().unwrap())
    });
    assert_eq!(measured, [[1.0, 1.0, 1.0], [0.5, 0.5, 1.0]]);
    let table = sandbox.output(&words(line));
    let labels = ["candidate recall", "mean reciprocal rank", "selection power"];
    assert!(labels.map(|label| table.find(label).unwrap()).is_sorted(), "{table}");
}
