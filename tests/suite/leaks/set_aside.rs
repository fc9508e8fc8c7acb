//! Part of the gold as dev.

use super::*;
use crate::terminal::console::Console;

fn with_gold(name: &str, gold: &str, flags: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write(name, gold);
    let told = said(&sandbox, &format!("init w --gold {name}{flags}"));
    (sandbox, told)
}

#[test]
fn the_part_set_aside_scores_as_a_dev_file_would() {
    let gold = include_str!("../../../corpora/demo/tagged.txt");
    let (aside, told) = with_gold("gold.txt", gold, " --set-aside");
    assert_has(&told, "set aside as dev: 56 of the gold's 557 sentences");
    assert_eq!(aside.read("gold.txt"), gold);

    let lines: Vec<&str> = gold.split_inclusive('\n').collect();
    let (split, _) = with_gold("gold.txt", &lines[..501].concat(), "");
    split.write("dev.txt", lines[501..].concat());
    said(&split, "add w --dev dev.txt");
    for line in ["eval w --stage tagging --model trigram", "eval w --stage segmentation"] {
        assert_eq!(aside.output(&words(line)), split.output(&words(line)));
    }
    let learn = words("learn w --stage tagging --model none --csv");
    assert_eq!(aside.output(&learn), split.output(&learn));
}

#[test]
fn init_offers_it_and_add_takes_the_offer_up() {
    const OFFER: &str = "`rulebench add w --set-aside 10%`";
    let (sandbox, told) = with_gold("gold.txt", &tagged(0..200), "");
    assert_has(&told, OFFER);
    assert!(!said(&sandbox, "add w --set-aside 0.25").contains(OFFER));
    assert_eq!(eval(&sandbox, "tagging")["sentences"], 50);
}

#[test]
fn a_share_that_cannot_be_is_refused_and_one_that_takes_nothing_is_warned_of() {
    let (sandbox, told) = with_gold("gold.txt", &tagged(0..3), " --set-aside");
    assert_has(&told, "warning: the gold is too small to set 10% of it aside");
    for share in ["10", "60%", "NaN", "some"] {
        let run = sandbox.run(&["add", "w", "--set-aside", share]);
        assert!(run.code == 2 && run.stderr.contains("such as 0.1 or 10%"), "{}", run.stderr);
    }
    sandbox.write("w/rulebase.ron", sandbox.read("w/rulebase.ron").replace("0.1", "10.0"));
    assert_has(&sandbox.run(&words("score w")).stderr, "runs from 0 to 0.5");
}

#[test]
fn repeats_stay_on_one_side() {
    let (sandbox, _) = with_gold("gold.txt", &tagged(0..20).repeat(2), " --set-aside");
    assert_eq!(eval(&sandbox, "tagging")["sentences"], 4);
    let hits = |number| sandbox.json(&["query", "w", &name(number)])["hits"].clone();
    assert_eq!([17, 18].map(|number| hits(number).as_array().unwrap().len()), [2, 0]);
}

#[test]
fn a_sentence_that_is_set_aside_can_be_corrected() {
    let (sandbox, _) = with_gold("gold.txt", &tagged(0..10), " --set-aside");
    let known = || eval(&sandbox, "tagging")["with_rules"]["known_accuracy"].clone();
    assert_eq!(known(), 1.0);
    sandbox.output(&["gold", "correct", "w", "gold.txt:10", "tag 昨天 n"]);
    assert_has(&sandbox.read("gold.txt"), &format!("{}/ns 昨天/n", name(9)));
    assert_eq!(known(), 0.9);
}

/// Only the last fifth says that 猫 is a kitten.
fn pairs() -> String {
    let pair = |number| match number {
        ..16 => format!("狗{number}。\tDogs {number}.\n"),
        _ => format!("猫{number}。\tKittens {number}.\n"),
    };
    (0..20).map(pair).collect()
}

#[test]
fn the_memory_does_not_count_it_from_any_file() {
    for source in ["--from-manifest", "pairs.tsv"] {
        let (sandbox, _) = with_gold("pairs.tsv", &pairs(), " --set-aside 20%");
        assert_eq!(sandbox.json(&words(&format!("memory learn w {source}")))["sentences"], 16);
        let memory = sandbox.read("w/memory.tsv");
        assert!(memory.contains('狗') && !memory.contains('猫'), "{memory}");
    }
}

#[test]
fn what_the_memory_counted_before_is_not_used() {
    const WARNING: &str = "the memory counted the gold before a part was set aside";
    let (sandbox, _) = with_gold("pairs.tsv", &pairs(), "");
    sandbox.write("words.tsv", "word\tpos\tenglish\n猫\tn\tcat|kitten\n狗\tn\tdog\n");
    said(&sandbox, "add w --lexicon words.tsv");
    said(&sandbox, "memory learn w --from-manifest");
    let translated = || sandbox.filter(&words("translate w"), "猫\n").to_lowercase();
    assert_has(&translated(), "kitten");
    assert_has(&said(&sandbox, "add w --set-aside 20%"), WARNING);
    assert_has(&translated(), "cat");
    said(&sandbox, "memory learn w --from-manifest");
    assert!(!said(&sandbox, "memory status w").contains(WARNING));
    assert_has(&translated(), "cat");
}

#[test]
fn the_screen_offers_it_and_undoes_it() {
    let (sandbox, _) = with_gold("gold.txt", &tagged(0..200), "");
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for(":set aside keeps part of the gold").press("o").wait_for("200 gold sentences");
    console.press(":set aside\r").wait_for("A fifth").press("2");
    console.wait_for("160 gold sentences").wait_for("on dev");
    assert_has(&sandbox.read("w/rulebase.ron"), "set_aside: 0.2");
    console.press("u").wait_for("200 gold sentences").wait_for_no("on dev");
}
