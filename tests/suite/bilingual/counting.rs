//! What a learning run counts, and the preferences that come of it.

use super::{entry, learn, order, run, with_lexicon, with_terms};
use crate::support::Sandbox;

const DAY: &str = "2025-01-01";

fn queue(sandbox: &Sandbox) -> Vec<String> {
    let listed = run(sandbox, "memory review w");
    listed.lines().filter(|line| !line.starts_with(' ')).map(str::to_owned).collect()
}

#[test]
fn each_domain_prefers_what_its_parallel_text_attests() {
    let sandbox = with_terms("");
    learn(&sandbox, &"病毒出现。\tViruses appeared.\n".repeat(3), "medical", DAY);
    learn(&sandbox, &"病毒出现。\tMalware appears.\n".repeat(3), "computing", DAY);
    assert_eq!(order(&sandbox, "病毒", "medical"), ["virus"]);
    assert_eq!(order(&sandbox, "病毒", "computing"), ["malware"]);
    assert!(queue(&sandbox).is_empty());
}

#[test]
fn an_equivalent_of_several_words_is_counted_through_its_inflection() {
    let sandbox = with_terms("");
    learn(&sandbox, &"狗放弃。\tDogs gave up.\n".repeat(3), "pets", DAY);
    assert_eq!(entry(&sandbox, &["pair", "pets", "放弃", "give up"]), "active 3");
    assert_eq!(entry(&sandbox, &["pair", "pets", "放弃", "give"]), "absent");
}

#[test]
fn a_new_equivalent_waits_for_review_with_its_sentences() {
    let sandbox = with_terms("");
    let text = "猫睡。\tKittens sleep.\n猫吃。\tKittens eat.\n猫跑。\tThe kitten runs.\n".repeat(2);
    learn(&sandbox, &text, "pets", DAY);
    assert_eq!(queue(&sandbox), ["猫 → kitten  6 in pets"]);
    assert!(run(&sandbox, "memory review w").contains("text:2\n    猫吃。\n    Kittens eat."));
    assert!(order(&sandbox, "猫", "pets").is_empty());
    let before = sandbox.read("w/preferences.tsv");

    run(&sandbox, "memory review w --accept");
    assert!(queue(&sandbox).is_empty());
    assert_eq!(order(&sandbox, "猫", "pets"), ["kitten"]);
    let accepted = sandbox.read("w/preferences.tsv");
    run(&sandbox, "memory compile w");
    assert_eq!(sandbox.read("w/preferences.tsv"), accepted);

    run(&sandbox, "memory reopen w 猫 kitten");
    assert_eq!((queue(&sandbox).len(), sandbox.read("w/preferences.tsv")), (1, before));
    run(&sandbox, "memory reject w 猫 kitten");
    assert!(queue(&sandbox).is_empty() && order(&sandbox, "猫", "pets").is_empty());
}

#[test]
fn a_form_counts_for_its_lemma_a_compound_for_its_parts_and_a_derivation_for_its_base() {
    let terms = "脚\tfoot\n球\tball\n玩\tplay\n球员\tplayer\n医院\thospital\n儿童\tchild\n儿童医院\tclinic\n";
    let sandbox = with_lexicon(["zh", "en"], terms, "");
    learn(&sandbox, "The players played football with the children.\n", "sports", DAY);
    let count = |side, word| entry(&sandbox, &[side, "sports", word]);
    for word in ["player", "football", "foot", "ball", "child"] {
        assert_eq!(count("target", word), "passive 1", "{word}");
    }
    assert_eq!(count("target", "play"), "passive 2");
    assert_eq!(count("target", "players"), "absent");
    learn(&sandbox, "球员在儿童医院。\n", "sports", DAY);
    for word in ["球员", "儿童医院", "儿童", "医院"] {
        assert_eq!(count("source", word), "passive 1", "{word}");
    }
}

#[test]
fn a_capital_is_kept_for_a_name_alone() {
    let sandbox = with_terms("");
    learn(&sandbox, "Fish swim to Fisher Bay in the U.S. today.\n", "news", DAY);
    let count = |word| entry(&sandbox, &["target", "news", word]);
    assert_eq!([count("Bay"), count("U.S.")], ["passive 1"; 2]);
    assert_eq!(count("Fish"), "absent");
}

#[test]
fn translating_back_keeps_a_homograph_from_winning() {
    let sandbox = with_terms("");
    let english = "The coach and the car.\n".repeat(3) + &"The coach ran.\n".repeat(6);
    learn(&sandbox, &english, "sports", DAY);
    assert_eq!(order(&sandbox, "汽车", "sports"), ["coach", "car"]);
    learn(&sandbox, &"教练跑了。\n".repeat(9), "sports", DAY);
    assert_eq!(order(&sandbox, "汽车", "sports"), ["car", "coach"]);
}

#[test]
fn the_manifests_corpora_are_counted_in_their_domains() {
    let sandbox = with_terms("");
    sandbox.write("trials.tsv", "病毒出现。\tViruses appeared.\n".repeat(3));
    sandbox.write("manual.txt", "The malware is running.\n".repeat(3));
    run(&sandbox, "add w --gold trials.tsv --domain medical");
    run(&sandbox, "add w --raw manual.txt --domain computing");
    run(&sandbox, "memory learn w --from-manifest");
    assert_eq!(order(&sandbox, "病毒", "medical"), ["virus"]);
    assert_eq!(order(&sandbox, "病毒", "computing"), ["malware"]);
    let census = sandbox.json(&["memory", "status", "w"]);
    assert_eq!(census["domains"][1]["domain"], "medical");
    assert_eq!(census["domains"][1]["pairs"]["active"], 2);
}

#[test]
fn segmentation_rules_find_the_words_of_english_source_text() {
    let sandbox = with_lexicon(["en", "zh"], super::TERMS, "");
    sandbox.write("w/segmentation.rules", "RULE cannot\nFORM /can/ + /not\\b/\n");
    learn(&sandbox, &"猫吃鱼。\tCats cannot eat fish.\n".repeat(3), "pets", DAY);
    assert_eq!(entry(&sandbox, &["source", "pets", "not"]), "active 3");
    assert_eq!(order(&sandbox, "cat", "pets"), ["猫"]);
}
