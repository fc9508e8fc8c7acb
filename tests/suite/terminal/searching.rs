//! The search screen: from a pattern to a rule.

use super::console::{ENTER, EXAMPLE, TAB};
use super::{opened, rule_base};

#[test]
fn hits_are_grouped_and_a_rule_is_drafted_from_them() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("s").wait_for("Type a pattern").press("工作\r").wait_for("30 hits");
    console.wait_for("20  66.7%  v").wait_for("10  33.3%  vn").wait_for("[-2].word=甲");
    console.press("jj").wait_for("Sentences (10)").press("d").wait_for("Editing");
    console.wait_for("IF [-2].word=甲").wait_for("since saved: 10 fixed, 0 broken");
}

#[test]
fn a_draft_goes_before_the_broad_rule_that_would_shadow_it() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("s在\r").wait_for("20  66.7%  p").press("jd").wait_for("Editing");
    console.wait_for("since saved: 20 fixed, 0 broken");
}

#[test]
fn hits_are_regrouped_narrowed_and_exported() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("s在\r").wait_for("30 hits").press("b[+1].word\r").wait_for("By [+1].word");
    console.wait_for("20  66.7%  学校").press("jj").wait_for("Sentences (10)");
    console.press("X").wait_for("Writes 10 hits").press(ENTER).wait_for("Wrote hits.csv");
    let csv = sandbox.read("hits.csv");
    assert_eq!(csv.lines().count(), 11);
    assert!(csv.lines().nth(1).unwrap().ends_with(",2,他,在,家 。,家"), "{csv}");

    console.press("bgold\r").wait_for("10  33.3%  v").wait_for_no("searching").press("jj");
    console.press(TAB).press(TAB).wait_for("enter narrow").press(ENTER);
    console.wait_for("在 WHERE [").wait_for("10 hits");
}

#[test]
fn a_bad_pattern_is_explained_and_an_example_is_at_hand() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("s").press("[-1].wrod=他").wait_for("`word`?");
    console.press(EXAMPLE).wait_for("> 比").wait_for("Nothing in this gold matches");
}
