//! What makes learned rules worth reviewing.

use super::*;

const LEARN: [&str; 6] = ["learn", "w", "--stage", "tagging", "--model", "none"];

fn demo() -> Sandbox {
    Sandbox::with_rules("gold.txt", include_str!("../../../corpora/demo/tagged.txt"), "tagging", "")
}

#[test]
fn the_same_rules_come_on_any_number_of_threads() {
    let sandbox = demo();
    let learned = ["1", "4"].map(|threads| {
        sandbox.command(&LEARN).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
    });
    assert!(learned[0].len() > 500 && learned[0] == learned[1]);
}

#[test]
fn accepted_candidates_gain_just_what_they_promised() {
    let sandbox = demo();
    let learned = sandbox.json(&[&LEARN[..], &["--accept"]].concat());
    let net =
        |it: &serde_json::Value| it["fixed"].as_f64().unwrap() - it["broken"].as_f64().unwrap();
    let promised: f64 = learned["candidates"].as_array().unwrap().iter().map(net).sum();
    let measured = sandbox.json(&["eval", "w", "--stage", "tagging", "--model", "none"]);
    let accuracy = |side: &str| measured[side]["accuracy"].as_f64().unwrap();
    let words = sandbox.json(&["corpus", "stats", "gold.txt"])["words"].as_f64().unwrap();
    assert!(promised > 100.0);
    assert_eq!(((accuracy("in_sample") - accuracy("without_rules")) * words).round(), promised);
}

/// 工作 is a noun after 的 and 项 in every fold, and after 这 in the last fold alone.
fn uneven_gold() -> String {
    let everywhere =
        "的/u 工作/n\n项/u 工作/n\n不/u 工作/v\n不/u 工作/v\n不/u 工作/v\n不/u 工作/v\n";
    let lines = everywhere.replace('\n', " 。/w\n") + &everywhere.replace('\n', " ！/w ！/w\n");
    in_every_fold(&lines, STOPS) + &"这/u 工作/n\n".repeat(4)
}

#[test]
fn twins_merge_and_what_holds_in_one_fold_is_dropped() {
    let sandbox = Sandbox::with_rules("gold.txt", &uneven_gold(), "tagging", "");
    sandbox.write("w/templates.ron", r#"(version: 1, stages: {tagging: ["[-1].word"]})"#);
    let learned = sandbox.json(&LEARN);
    let [candidate] = &learned["candidates"].as_array().unwrap()[..] else { panic!("{learned}") };
    assert_eq!(candidate["body"], "v -> n IF tags=n, [-1].word=的|项");
}

#[test]
fn a_semantic_class_covers_words_that_each_occur_once() {
    let people: Vec<String> = ('一'..).take(20).map(|name| format!("{name}家")).collect();
    let line = |person: &String| {
        format!("{person}/n 工作/n\n") + &format!("事/n 工作/v {person}/n\n").repeat(2)
    };
    let gold: String = people.iter().map(line).collect();
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "tagging", "");
    sandbox.write("classes.csv", format!("word,sem\n{},person\n", people.join(",person\n")));
    sandbox.output(&["add", "w", "--lexicon", "classes.csv"]);
    assert!(sandbox.output(&LEARN).contains("v -> n IF tags=n, [-1].sem=person"));
}

#[test]
fn the_first_repair_does_not_buy_a_perfect_rate_with_most_right_firings() {
    let lines = [("曾/d 去/v 过/u", 4), ("去/v 过/u", 12), ("去/v 过/v", 2), ("去/v 过/d 多/a", 3)];
    let gold = lines.map(|(line, times)| format!("{line}\n").repeat(times)).concat().repeat(5);
    let rules = "RULE aspect\n过(u-v-d) IF [-1].pos=v THEN u\n";
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "tagging", rules);
    let best = &sandbox.json(&["repair", "w", "aspect"])["repairs"][0];
    assert_eq!((best["correct"].as_u64(), best["fired"].as_u64()), (Some(80), Some(90)));
}
