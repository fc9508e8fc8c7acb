//! Word choice and domains.

use super::{translate, with_manifest, with_pairs};
use crate::support::Sandbox;

fn words(sandbox: &Sandbox, model: &str, text: &str) -> String {
    sandbox
        .filter(&["apply", "w", "--stage", "transfer", "--model", model], text)
        .trim_end()
        .to_owned()
}

#[test]
fn the_grammatical_context_reaches_past_a_window() {
    let pairs = "我看书\tI read book\n他看书\the read book\n".repeat(5)
        + &"我看猫\tI look cat\n他看猫\the look cat\n".repeat(4);
    let sandbox = with_pairs(&pairs);
    assert_eq!(words(&sandbox, "none", "我看猫"), "I read cat");
    assert_eq!(words(&sandbox, "window", "我看猫"), "I look cat");
    assert_eq!(words(&sandbox, "window", "我看大红猫"), "I read big red cat");
    assert_eq!(words(&sandbox, "context", "我看大红猫"), "I look big red cat");
}

#[test]
fn a_rule_overrides_the_model() {
    let sandbox = with_pairs(&"我看书\tI read book\n".repeat(5));
    sandbox.write("w/transfer.rules", "RULE other\n0:word=看 -> 0:* - read");
    assert_eq!(translate(&sandbox, &[], "我看书"), "I look book");
}

#[test]
fn word_choice_is_counted_again_when_an_exception_changes_a_lemma() {
    let sandbox = with_pairs(&"mice\trats\n".repeat(5));
    sandbox.write("w/morphology.rules", "SET PL = r|a|n|v|p|d|u|w");
    assert_eq!(words(&sandbox, "none", "mice"), "rats");
    sandbox.write("w/exceptions.tsv", "mouse\tmice\tPL\n");
    assert_eq!(words(&sandbox, "none", "mice"), "rats");
    assert_eq!(words(&sandbox, "none", "mouse"), "rats");
}

#[test]
fn a_word_learned_at_the_start_of_a_sentence_loses_its_capital() {
    let sandbox = with_pairs(&"猫吃。\tKittens eat.\n".repeat(5));
    assert_eq!(words(&sandbox, "none", "我看猫"), "I read kittens");
}

#[test]
fn a_memory_counted_from_the_gold_does_not_flatter_scores_on_it() {
    // Only the first fold knows that 看 can be `look`.
    let pairs = "我看猫\tI look cat\n".repeat(4) + &"他吃苹果\the eat apple\n".repeat(16);
    for counting in ["--from-manifest", "w/pairs.tsv --domain other", "part.tsv", "earlier.tsv"] {
        let sandbox = with_pairs(&pairs);
        sandbox.write("part.tsv", "我看猫\tI look cat\n".repeat(4));
        sandbox.write("earlier.tsv", pairs.clone() + "他吃猫\the eat cat\n");
        let figure = || sandbox.json(&["score", "w", "--stage", "transfer"])["stages"][0].clone();
        let before = figure();
        sandbox.output(&format!("memory learn w {counting}").split(' ').collect::<Vec<_>>());
        assert!(sandbox.read("w/preferences.tsv").contains("look 1.000"));
        assert!(before["value"].is_number());
        assert_eq!(figure(), before, "{counting}");
        sandbox.write("w/memory.tsv", "<<<<<<< HEAD\n");
        assert_eq!(figure(), before, "{counting}");
    }
}

#[test]
fn a_memory_counted_from_other_text_helps_on_the_gold() {
    let sandbox =
        with_pairs(&("我看猫\tI look cat\n".repeat(4) + &"他吃苹果\the eat apple\n".repeat(16)));
    let figure = || {
        sandbox.json(&["score", "w", "--stage", "transfer"])["stages"][0]["value"].as_f64().unwrap()
    };
    let before = figure();
    sandbox.write("other.tsv", "他看猫\the look cat\n".repeat(4));
    sandbox.output(&["memory", "learn", "w", "other.tsv"]);
    assert!(figure() > before);
}

fn with_domains() -> Sandbox {
    let school = "我看书\tI read book\n他看书\the read book\n".repeat(6);
    let farm = "我看猫\tI look cat\n他看苹果\the look apple\n".repeat(6);
    with_manifest(&[("school.tsv", "school", &school), ("farm.tsv", "farm", &farm)], "")
}

#[test]
fn the_domain_is_a_prior_given_or_guessed() {
    let sandbox = with_domains();
    let plain = |options: &[&str], text| {
        translate(&sandbox, &[options, &["--model", "none"]].concat(), text)
    };
    assert_eq!(plain(&["--domain", "school"], "他看"), "he read");
    assert_eq!(plain(&["--domain", "farm"], "他看"), "he look");
    assert_eq!(plain(&[], "猫看\n书看"), "cat look\nbook read");
}

#[test]
fn an_unknown_domain_is_refused() {
    let run = with_domains().run_with_input(&["translate", "w", "--domain", "schol"], "书");
    assert_eq!(run.code, 2);
    assert!(run.stderr.contains("no domain `schol`; did you mean `school`?"), "{}", run.stderr);
}

#[test]
fn readings_that_the_domain_lacks_do_not_reach_the_parser() {
    let translation = |settings: &str| {
        let sandbox =
            with_manifest(&[("farm.tsv", "farm", &"我看猫\tI look cat\n".repeat(4))], settings);
        sandbox.write("w/lexicon.tsv", format!("{}猫\tv\tprowl\t\n", super::LEXICON));
        sandbox.write("w/transfer.rules", "RULE verb\n0:word=猫, Cate=v -> 0:\"VERB\"");
        translate(&sandbox, &["--domain", "farm"], "他猫")
    };
    assert_eq!(translation("prune_readings: false"), "he VERB");
    assert_eq!(translation(""), "he cat");
}

#[test]
fn cached_models_follow_the_gold() {
    let sandbox = with_pairs(&"我看书\tI read book\n".repeat(5));
    assert_eq!(translate(&sandbox, &[], "我看书"), "I read book");
    sandbox.write("w/pairs.tsv", "我看书\tI look book\n".repeat(5));
    assert_eq!(translate(&sandbox, &[], "我看书"), "I look book");
}
