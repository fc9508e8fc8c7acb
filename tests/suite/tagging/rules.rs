//! What selections and corrections do, alone and together.

use super::*;

#[test]
fn then_and_else_both_count_as_firings() {
    assert_eq!(scores(BI_NOUN), "bi-noun 20/20 gain 5 ok\n");
}

#[test]
fn an_ambiguity_applies_at_every_word_that_has_all_its_tags() {
    let rules = "RULE nominal\n(v-vn) IF [-1].word=的 THEN vn\n";
    assert_eq!(scores(rules), "nominal 10/10 gain 10 ok\n");
}

#[test]
fn a_selection_that_contradicts_an_earlier_one_does_not_fire() {
    let rules = "RULE first\n(v-vn) IF [-1].word=的 THEN vn\n\
                 RULE second\n(v-vn) IF [+1].word=好 THEN v\n";
    assert_eq!(scores(rules), "first 10/10 gain 10 ok\nsecond 0/0 gain 0 never_fires\n");
    let raised = rules.replace("RULE second", "RULE second PRIORITY 1");
    assert!(scores(&raised).contains("second 0/10 gain -10 below_threshold"));
}

#[test]
fn a_word_never_loses_its_last_tag_and_may_gain_one_that_the_lexicon_lacks() {
    let sandbox = rule_base("RULE none\n(*) THEN NOT r\nRULE new\n高(a-n) THEN n\n");
    for model in ["none", "bigram", "trigram"] {
        assert_eq!(tag(&sandbox, model, "他 高"), "他/r 高/n");
    }
}

#[test]
fn a_correction_finds_all_its_matches_before_it_changes_any() {
    let sandbox = rule_base("RULE second\nr -> n IF [-1].pos=r\n");
    assert_eq!(tag(&sandbox, "none", "我 我 我"), "我/r 我/n 我/n");
}

#[test]
fn a_selection_tests_any_candidate_or_the_only_one() {
    let rule = |test: &str| rule_base(&format!("RULE r\n好(a-d) IF [-1].pos{test} THEN d\n"));
    assert_eq!(tag(&rule("=vn"), "none", "工作 好"), "工作/v 好/d");
    assert_eq!(tag(&rule("==vn"), "none", "工作 好"), "工作/v 好/a");
}

#[test]
fn a_condition_never_sees_the_golds_tags() {
    // In the gold, 好 follows a `vn` ten times; the lexicon's choice there is `v`.
    assert_eq!(scores("RULE r\na -> d IF [-1].pos=vn\n"), "r 0/0 gain 0 never_fires\n");
}

#[test]
fn a_word_of_one_fold_alone_is_unknown_when_scored() {
    let sandbox = rule_base("RULE r\n* -> nx IF known=no\n");
    sandbox.write("gold.txt", gold() + "OK/nx 好/a\n");
    assert_eq!(sandbox.scores("tagging", &["--model", "none"]), "r 1/1 gain 1 thin\n");
}

#[test]
fn the_model_uses_context_whether_fresh_or_cached() {
    let sandbox = rule_base("");
    assert_eq!(tag(&sandbox, "none", "他 的 研究 好"), "他/r 的/u 研究/v 好/a");
    for model in ["trigram", "trigram", "bigram"] {
        assert_eq!(tag(&sandbox, model, "他 的 研究 好"), "他/r 的/u 研究/vn 好/a");
    }
}
