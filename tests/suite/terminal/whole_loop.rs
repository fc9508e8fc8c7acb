//! From a flagged rule to a saved rule base.

use super::console::{Console, ENTER, ESCAPE, SAVE, TAB};
use super::{opened, rule_base};
use crate::support::{Sandbox, real_data};

#[test]
fn find_read_mend_learn_accept_save_and_reopen() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.wait_for("[Tagging]").wait_for("1 flagged").press("f").wait_for("Flagged (1)");
    console.press("w").wait_for("gold.txt:1").wait_for("got v  gold p");
    console.press("e").wait_for("Editing").press("\rUNLESS [+1].word=学校");
    console
        .wait_for("10 right, 0 wrong")
        .wait_for("since saved: 20 fixed, 0 broken")
        .wait_for("0 flagged");
    console.press(ESCAPE).wait_for_no("Editing").press("L").wait_for("Learning has ended");
    console
        .wait_for("[工作]")
        .press("a")
        .wait_for("Accepted")
        .press(SAVE)
        .wait_for("Saved.")
        .quit();

    let rules = sandbox.read("w/tagging.rules");
    assert!(rules.starts_with(&format!("{}UNLESS [+1].word=学校\n", super::RULES)), "{rules}");
    assert!(rules.contains("# Learned: fixed 10, broke 0."), "{rules}");
    let mut console = Console::open(&sandbox, &["w"]);
    console
        .wait_for("Rules (3)")
        .wait_for("accuracy ~")
        .wait_for("vs no rules")
        .wait_for("0 flagged")
        .quit();
}

#[test]
fn a_rejection_is_undone_or_else_remembered() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("L").wait_for("Learning has ended");
    let offered = console.text().lines().find(|line| line.starts_with('>')).unwrap().to_owned();
    console.press("*x").wait_for("No candidate is left").press("u").wait_for(&offered);
    console.press("*x").wait_for("No candidate is left").press(SAVE).wait_for("Saved.").quit();
    let mut console = opened(&sandbox);
    assert!(!console.press("L").wait_for("Learning has ended").text().contains(&offered));
}

#[test]
fn a_candidate_is_scored_while_it_is_edited() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("L").wait_for("Learning has ended").press("e").wait_for(" fixed, 0 broken");
    console.press("\rWHERE [+1].word=无").wait_for("0 fixed, 0 broken on the gold   accuracy");
    console.press(SAVE).wait_for("as edited").press(SAVE).wait_for("Saved.");
    assert!(sandbox.read("w/tagging.rules").ends_with("WHERE [+1].word=无\n"));
}

#[test]
fn the_demo_opens_flagged_with_candidates_and_its_tour_can_be_followed() {
    let sandbox = Sandbox::new();
    let mut console = Console::open(&sandbox, &[]);
    console
        .wait_for("Tour 1/8")
        .wait_for("below the threshold")
        .wait_for("to review")
        .wait_for_no(" learning ");
    console.press("f").wait_for("Tour 2/8").press("w").wait_for("Tour 3/8");
    console
        .press("m")
        .wait_for("Repairs for")
        .press(ENTER)
        .wait_for("Tour 5/8")
        .wait_for(" broken");
    console.press(ENTER).wait_for("Editing").press(ESCAPE).wait_for("Tour 6/8");
    console.press("r").wait_for("held out").press("a").wait_for("Tour 8/8");
    console.press(SAVE).wait_for("Saved.").wait_for_no("Tour").quit();
    assert!(!Console::open(&sandbox, &[]).wait_for("? help").text().contains("Tour"));
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_loop_runs_on_a_million_words() {
    let sandbox = Sandbox::new();
    sandbox.output(&[
        "init",
        "w",
        "--gold",
        &real_data("peoples-daily/train.txt"),
        "--from",
        "zh-pku-drafts",
    ]);
    let mut console = Console::open(&sandbox, &["w"]);
    console
        .patiently()
        .wait_for("Rules (")
        .press("2")
        .wait_for("[Tagging]")
        .wait_for("vs no rules")
        .wait_for_no(" gains ");
    console
        .press("w")
        .wait_for("train.txt:")
        .press(ENTER)
        .wait_for("Against the gold")
        .press(TAB)
        .wait_for("After step");
    console
        .press(ESCAPE)
        .wait_for("[Wrong")
        .press("m")
        .wait_for("Repairs for")
        .press(ENTER)
        .wait_for(" broken");
    console.press("L").wait_for("Learning has ended");
    console.press("a").wait_for("Accepted").press(SAVE).wait_for("Saved.").quit();
    assert!(sandbox.read("w/tagging.rules").contains("# Learned"));
    Console::open(&sandbox, &["w"])
        .patiently()
        .wait_for("Rules (")
        .press("2G")
        .wait_for("# Learned")
        .quit();
}
