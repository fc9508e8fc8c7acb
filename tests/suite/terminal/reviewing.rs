//! Triage of the learner's candidates.

use itertools::Itertools;

use super::console::{Console, DOWN, ENTER, ESCAPE, SAVE};
use crate::support::Sandbox;

/// Each word, its usual tag, a cue that the model cannot see, and how often the word is a noun
/// after that cue and how often not.
const WORDS: [(&str, &str, &str, usize, usize); 4] = [
    ("工作", "v", "甲", 60, 0),
    ("比较", "d", "甲", 40, 0),
    ("研究", "v", "丙", 25, 0),
    ("经过", "p", "甲", 9, 5),
];

fn gold() -> String {
    let mut lines = Vec::new();
    for (word, usual, cue, nouns, exceptions) in WORDS {
        for (before, tag, times) in
            [(cue, "n", nouns), (cue, usual, exceptions), ("乙", usual, 120)]
        {
            let line = format!("{before}/r 也/c {word}/{tag}");
            lines.extend((0..times).map(|copy| (copy * 600 / times, line.clone())));
        }
    }
    lines.sort();
    lines
        .iter()
        .enumerate()
        .map(|(number, (_, line))| format!("{line} 。/w {number}/m\n"))
        .collect()
}

fn learned(rules: &str) -> (Sandbox, Console) {
    let sandbox = Sandbox::with_rules("gold.txt", &gold(), "tagging", rules);
    let templates = r#"(version: 1, stages: {tagging: ["word, [-2].word"]})"#;
    sandbox.write("w/templates.ron", templates);
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("accuracy").press("L").wait_for("Learning has ended");
    (sandbox, console)
}

/// The words of the saved rules, in their order.
fn saved(sandbox: &Sandbox, console: &mut Console) -> String {
    console.wait_for("w*").press(SAVE).wait_for_no("w*");
    let rules = sandbox.read("w/tagging.rules");
    let headers = rules.lines().filter(|line| line.starts_with("RULE"));
    headers.flat_map(|line| WORDS.iter().map(|it| it.0).filter(|it| line.contains(it))).join(" ")
}

#[test]
fn the_unproven_are_folded_away_and_examples_have_three_answers() {
    let (_sandbox, mut console) = learned("");
    console.wait_for("Candidates (4) by expected gain").wait_for("before v  after n  gold n");
    console.wait_for("+ unproven (1)").wait_for_no("经过");
    console.press("G").press("a").press(ENTER).wait_for("- unproven (1)").wait_for("word=经过");
    console.wait_for("Candidates (4)");
}

#[test]
fn accepting_down_to_here_takes_what_the_total_counts_and_is_one_step() {
    let (sandbox, mut console) = learned("");
    console.press(DOWN).wait_for("[比较]");
    let screen = console.text();
    let figures = |word: &str| {
        let row = screen.lines().find(|line| line.contains('%') && line.contains(word)).unwrap();
        let gains = row.split("~+").skip(1).map(|it| it.split(' ').next().unwrap());
        gains.map(|it| it.parse::<i32>().unwrap()).collect_tuple().unwrap()
    };
    let [(first, _), (second, total)] = ["工作", "比较"].map(figures);
    assert!(first > second && (first + second - total).abs() <= 1, "{screen}");
    console
        .press("A")
        .wait_for(&format!("Accepted 2 candidates, for an expected gain of ~+{total}"));
    assert_eq!(saved(&sandbox, &mut console), "工作 比较");
    console.press("u").wait_for("Candidates (4)");
    assert_eq!(saved(&sandbox, &mut console), "");
}

#[test]
fn rules_go_into_the_file_in_the_order_of_learning_whenever_they_are_accepted() {
    let (sandbox, mut console) = learned("");
    console.press("/研究\r").wait_for("Candidates (1 of 4)").press("a");
    console.wait_for("No candidate is like that").press(ESCAPE).wait_for("Candidates (3)");
    console.press("S").press("name\r").wait_for("by name").wait_for("[比较]");
    // Editing needs the scores of the rules as they now are.
    console.wait_for("accuracy ~").wait_for_no("scoring");
    console.press("e").wait_for("Edit and accept").press(SAVE).wait_for("as edited");
    console.wait_for("Candidates (2)").wait_for("[工作]").press("a").wait_for("Candidates (1)");
    assert_eq!(saved(&sandbox, &mut console), "工作 比较 研究");
}

#[test]
fn candidates_are_grouped_and_filtered_and_a_group_is_decided_at_once() {
    let (sandbox, mut console) = learned("");
    console.press("F").press("unproven\r").wait_for("(1 of 4, unproven)").wait_for("word=经过");
    console.press(ESCAPE).wait_for("Candidates (4)");
    console.press("b").press("word\r").wait_for("+ 比较 (1)");
    console.press("b").press("confusion\r").wait_for("+ got v, gold n (2)");
    console.press(ENTER).wait_for("word=研究").press("a").wait_for("Accepted 2 candidates");
    assert_eq!(saved(&sandbox, &mut console), "工作 研究");
}

#[test]
fn a_candidate_that_undoes_a_written_rule_leads_to_its_repairs() {
    let (_sandbox, mut console) = learned("RULE rash\nd -> n IF word=比较\n");
    console.wait_for("undoes a rule: n -> d").wait_for("Only undoes rash. m mends");
    console.press("m").wait_for("[Rules]").wait_for("[-2].word=");
}
