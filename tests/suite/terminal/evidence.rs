//! What can be done from a rule's sentences: mending the rule, or mending the gold.

use super::console::{BACKSPACE, Console, ENTER, ESCAPE, RIGHT, SAVE};
use super::{RULES, gold, opened, rule_base};
use crate::support::Sandbox;

#[test]
fn a_repair_shows_its_score_and_edits_the_rule() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("m").wait_for("Repairs for zai-verb").wait_for("100%     10      0").press(ENTER);
    console
        .wait_for("10 right, 0 wrong")
        .wait_for("Fixed (20)")
        .wait_for("[Right (10)]")
        .press(RIGHT)
        .wait_for("[Fixed (20)]")
        .wait_for("got v  gold p");
}

#[test]
fn one_key_adds_an_exception() {
    let sandbox = rule_base();
    opened(&sandbox).press("x").wait_for("Added UNLESS").press(SAVE).wait_for("Saved.");
    assert!(sandbox.read("w/tagging.rules").starts_with(&format!("{RULES}UNLESS [+1].word=学校")));
}

#[test]
fn errors_are_grouped_and_exported() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("wb").wait_for("20  got v  gold p").press(ENTER).wait_for("gold.txt:4");
    console.press("Xwrong.csv\r").wait_for("Wrote wrong.csv");
    let csv = sandbox.read("wrong.csv");
    assert_eq!(csv.lines().count(), 21);
    assert!(csv.lines().nth(1).unwrap().ends_with(",1,他,在,学校 学习 。,v,p"), "{csv}");
}

#[test]
fn a_tag_is_corrected_in_the_source_and_undone_after_a_restart() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("g")
        .wait_for("Correct the gold at gold.txt:1")
        .press(BACKSPACE)
        .press("v")
        .wait_for("[在/v]");
    console
        .press(ENTER)
        .wait_for("in the corpus file")
        .press("y")
        .wait_for("11 right, 19 wrong")
        .quit();
    assert_eq!(sandbox.read("gold.txt"), gold().replacen("在/p", "在/v", 1));
    let mut console = Console::open(&sandbox, &["w"]);
    console
        .wait_for("11 right")
        .command("journal")
        .wait_for("Journal")
        .press(ENTER)
        .wait_for("10 right, 20 wrong");
    assert_eq!(sandbox.read("gold.txt"), gold());
}

#[test]
fn a_rules_answer_is_applied_to_the_marked_errors_as_a_patch() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("w   a")
        .wait_for("Correct 3 sentences by a patch")
        .press("p")
        .wait_for("13 right, 17 wrong");
    assert_eq!(sandbox.read("gold.txt"), gold());
    console.press("u").wait_for("10 right, 20 wrong");
}

#[test]
fn a_suspect_is_made_to_agree() {
    let slip = "经济/n 的/u 发展/v 。/w\n";
    let sandbox = Sandbox::with_rules("gold.txt", &(gold() + slip), "tagging", RULES);
    let mut console = opened(&sandbox);
    console
        .press("D")
        .wait_for_rows(&["words here elsewhere same context", "发展 v (1) vn (2) 3 words"])
        .wait_for("gold.txt:71")
        .press("a")
        .wait_for("in the corpus file")
        .press("y")
        .wait_for("journal entry");
    assert!(sandbox.read("gold.txt").ends_with("经济/n 的/u 发展/vn 。/w\n"));
}

#[test]
fn a_sentence_is_compared_traced_and_learned_from() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("w")
        .press(ENTER)
        .wait_for("[Against the gold]")
        .wait_for("*v")
        .press("J")
        .wait_for("2 of 20");
    console.press("\t").wait_for("zai-verb  在").press(ESCAPE).wait_for("[Wrong (20)]");
    console
        .press("A")
        .wait_for("The word 在")
        .press("w")
        .wait_for("Learning has ended")
        .wait_for("[在]");
    assert!(!console.text().contains("Candidates (0)"));
}
