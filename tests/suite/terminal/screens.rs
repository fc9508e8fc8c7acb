//! The screens beside the rule list.

use super::console::{Console, DOWN, ENTER, ESCAPE, EXAMPLE, SAVE, UP};
use super::{opened, rule_base};
use crate::support::Sandbox;

#[test]
fn the_overview_leads_to_sentences_and_rules() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("o").wait_for("without rules").wait_for_no("...").wait_for("! zai-verb");
    console
        .press("jj")
        .wait_for("got v  gold vn")
        .wait_for("[工作]")
        .press("kk")
        .press(ENTER)
        .wait_for("[Wrong (20)]");
}

#[test]
fn the_playground_steps_through_a_sentence_and_leads_to_its_rule() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("p")
        .press("经济的发展。")
        .wait_for("经济/n 的/u 发展/vn 。/w")
        .press(ENTER)
        .press(UP);
    console
        .wait_for("enter go to rule")
        .press(ENTER)
        .wait_for("RULE de-noun")
        .press(ESCAPE)
        .wait_for("[Playground]");
}

#[test]
fn going_back_from_another_stages_rule_returns_to_the_stage_left() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.widen().press("3p经济的发展。\r").wait_for("─w 。").click("de-noun");
    console
        .wait_for("enter go to rule")
        .press(ENTER)
        .wait_for("RULE de-noun")
        .wait_for("[Tagging]");
    console.press(ESCAPE).wait_for("[Playground]").wait_for("[Analysis]");
}

#[test]
fn a_word_is_found_and_its_entry_edited() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("W")
        .press("学校")
        .wait_for("─ 学校 ─")
        .press(ENTER)
        .press("e")
        .wait_for("Entry of 学校");
    console.press("n sem=place").press(SAVE).wait_for("Wrote the entry").wait_for("place");
    assert_eq!(sandbox.read("w/user-lexicon.tsv"), "word\tpos\tsem\n学校\tn\tplace\n");
}

#[test]
fn a_corpus_is_added_from_the_screen() {
    let sandbox = rule_base();
    sandbox.write("more.txt", "他/r 在/v 外面/f 。/w\n");
    let mut console = opened(&sandbox);
    console.command("add gold").wait_for("Add a gold corpus").press("moo\r").wait_for("! ");
    console.press("\x15mor\t").wait_for("more.txt").press(ENTER).wait_for("11 right, 20 wrong");
}

#[test]
fn the_reference_is_searched_from_the_editor() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press(ENTER)
        .wait_for("Editing")
        .press("\x1bOQ")
        .wait_for("Rule reference")
        .press("order")
        .wait_for("run by level");
    console.press(ESCAPE).wait_for_no("Rule reference").wait_for("Editing");
}

#[test]
fn empty_panes_say_what_to_do() {
    let sandbox = Sandbox::with_rules("gold.txt", &super::gold(), "tagging", "");
    let mut console = Console::open(&sandbox, &["w"]);
    console
        .wait_for("No rules yet. n writes one")
        .press("r")
        .wait_for("L learns rules")
        .press("3")
        .wait_for(":add gold");
}

#[test]
fn a_screen_without_gold_says_so_and_claims_nothing() {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w"]);
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("No rules yet. n writes one.").press("O").wait_for("it takes two rules");
    for (key, tab) in
        [("o", "[Overview]"), ("r", "[Review]"), ("c", "[Conflicts]"), ("D", "[Suspects]")]
    {
        console
            .press(key)
            .wait_for(tab)
            .wait_for("This stage has no gold. :add gold adds a corpus.");
    }
    console.press("7").wait_for("Suspects are sought in words");
    console.press("Q").wait_for("[Equivalents]").press("W").wait_for("There are no words yet");
}

#[test]
fn each_stage_has_the_reference_of_its_own_rules() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    for (key, heading) in [
        ("1", ">Segmentation"),
        ("4", ">Dependency"),
        ("5", ">Transfer and"),
        ("6", ">Transfer and"),
    ] {
        console.press(key).press("M").wait_for(heading).press(ESCAPE).wait_for_no("Rule reference");
    }
}

#[test]
fn a_corpus_file_is_offered_a_rule_base() {
    let sandbox = Sandbox::new();
    sandbox.write("news.txt", super::gold());
    let mut console = Console::open(&sandbox, &["news.txt"]);
    console.wait_for("Make a rule base for news.txt in news-rules?").press(ENTER);
    console.wait_for("[Tagging]").wait_for("No rules yet").quit();
    assert!(sandbox.read("news-rules/rulebase.ron").contains("news.txt"));
}

#[test]
fn the_playground_offers_a_sentence_that_typing_replaces() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("p").press(EXAMPLE).wait_for("学校/n 学习/v");
    console.press("经济").wait_for("> 经济").wait_for_no("学校");
}

#[test]
fn a_new_rule_starts_from_a_snippet() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("n\r").wait_for("A blank rule").press(DOWN).press(ENTER).wait_for("Editing");
    console.press(SAVE).wait_for("Saved.");
    let scores = sandbox.scores("tagging", &[]);
    assert!(scores.contains("new-rule") && !scores.contains("invalid"), "{scores}");
}
