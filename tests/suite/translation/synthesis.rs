//! Forms, alternatives and the finished string.

use super::{translate, with_manifest, with_pairs};

#[test]
fn features_reach_the_morphology_rules() {
    let sandbox = with_pairs("");
    sandbox.write("w/morphology.rules", "RULE s\n(N;PL | V;3;SG;PRS) * -> *s");
    let rules = "\
RULE agree
{0:word=he} + 1:Cate=v -> 1:*{form=\"V;3;SG;PRS\"}
RULE plural
0:Cate=n -> 0:\"picture book\"{form=\"N;PL\", inflect=last}
RULE capital
SURFACE 0:[-1].edge -> 0:*{capital=yes}";
    sandbox.write("w/synthesis.rules", rules);
    assert_eq!(translate(&sandbox, &[], "他看书。"), "He reads picture books.");
    assert_eq!(
        sandbox.filter(&["apply", "w", "--stage", "morphology"], "他看书。"),
        "He reads picture books.\n"
    );
}

#[test]
fn the_ngram_model_ranks_what_rules_leave() {
    let sandbox =
        with_pairs(&"我看书。\tI read the book.\n他吃苹果。\the eat one apple.\n".repeat(6));
    sandbox.write(
        "w/transfer.rules",
        "RULE fix\n0:word=书 -> 0:\"book\"\nRULE fix-too\n0:word=苹果 -> 0:\"apple\"",
    );
    sandbox.write("w/synthesis.rules", "RULE article\n0:Cate=n -> \"some\"|\"one\"|\"the\" + 0:*");
    assert_eq!(
        translate(&sandbox, &[], "他看书。\n我吃苹果。"),
        "he read the book.\nI eat one apple."
    );
    assert_eq!(translate(&sandbox, &["--model", "none"], "他看书。"), "he read some book.");
}

#[test]
fn whole_orders_can_be_alternatives() {
    let sandbox = with_pairs(&"我常吃。\tI often eat.\n我不吃。\tI eat not.\n".repeat(6));
    sandbox.write("w/transfer.rules", "RULE either\n0:Cate=d + 1:Cate=v -> 0 + 1 OR 1 + 0");
    assert_eq!(translate(&sandbox, &[], "我常吃。\n我不吃。"), "I often eat.\nI eat not.");
}

#[test]
fn a_cost_changes_which_alternative_wins() {
    let sandbox = with_pairs("");
    sandbox.write("w/synthesis.rules", "RULE article\n0:Cate=n -> \"a\"~1|\"the\" + 0:*");
    assert_eq!(translate(&sandbox, &[], "书"), "the book");
}

#[test]
fn odds_of_zero_for_later_forms_leave_the_rest_of_the_ranking() {
    let sandbox = with_manifest(&[], "ranking: (later_form: 0.0)");
    sandbox.write("w/synthesis.rules", "RULE either\n0:Cate=n -> \"a\" + 0 OR \"the\" + 0 OR~9 0");
    assert_eq!(translate(&sandbox, &[], "书"), "a book");
    sandbox.write("w/synthesis.rules", "RULE either\n0:Cate=n -> ~9 \"a\" + 0 OR \"the\" + 0");
    assert_eq!(translate(&sandbox, &[], "书"), "the book");
}

#[test]
fn the_last_rules_see_the_chosen_words() {
    let sandbox = with_pairs("");
    let rules = "\
RULE contract
SURFACE {0:word=do} + 1:word=not -> 1:\"n't\"{join=left}
RULE do-support
0:word=not -> \"do\" + 0:*";
    sandbox.write("w/synthesis.rules", rules);
    assert_eq!(translate(&sandbox, &[], "我不吃。"), "I don't eat.");
}

#[test]
fn traditional_script_is_folded_when_the_manifest_says_so() {
    assert_eq!(translate(&with_manifest(&[], "fold_script: true"), &[], "我看書"), "I read book");
    assert_eq!(translate(&with_manifest(&[], ""), &[], "我看書"), "I read 書");
}

#[test]
fn empty_lines_keep_their_place() {
    assert_eq!(translate(&with_pairs(""), &[], "书\n\n  \n猫"), "book\n\n\ncat");
}
