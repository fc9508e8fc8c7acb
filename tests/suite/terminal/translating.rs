//! Translation on the screen: the corpus view, the playground and the equivalents.

use super::console::{Console, DOWN, ENTER, ESCAPE, RIGHT, TAB};
use crate::support::Sandbox;

fn rule_base() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("gold.txt", "他/r 今天/t 工作/v\n我们/r 今天/t 休息/v\n");
    sandbox.write("pairs.tsv", "他今天工作\the work today\n我们今天休息\twe rest today\n");
    let entries = ["他\tr\the", "我们\tr\twe", "今天\tt\ttoday", "工作\tv\twork", "休息\tv\trest"];
    sandbox.write("words.tsv", format!("word\tpos\tgloss\n{}\n", entries.join("\n")));
    sandbox.output(&["init", "w", "--gold", "gold.txt", "pairs.tsv", "--lexicon", "words.tsv"]);
    sandbox.write("w/transfer.rules", "RULE time-last\n0:Cate=t + 1:Cate=v -> 1:* + 0:*\n");
    sandbox
}

fn opened(sandbox: &Sandbox) -> Console {
    let mut console = Console::open(sandbox, &["w"]);
    console.wait_for("[Transfer]").wait_for("2 right, 0 wrong");
    console
}

#[test]
fn a_rules_sentences_show_source_output_and_reference() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.wait_for("source 他今天工作  pairs.tsv:1").wait_for("output he work today");
    console.wait_for("reference he work today").press(TAB).press(ENTER);
    console.wait_for("without time-last").wait_for("he today work");
}

#[test]
fn an_output_word_leads_to_the_rule_and_the_entry_that_made_it() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.widen().press("p我们今天工作\r").wait_for("we work today");
    console.wait_for("Output words").press(TAB).press(DOWN).press(RIGHT).press(RIGHT);
    console.wait_for("lexicon entry 今天, transfer rule time-last").press(ENTER);
    console.wait_for("─ Open ─").press("j").press(ENTER).wait_for("RULE time-last");
    console.press(ESCAPE).wait_for("[Playground]");
}

#[test]
fn equivalents_are_counted_and_shown_with_their_sentences() {
    let sandbox = rule_base();
    sandbox.write("pairs.tsv", sandbox.read("pairs.tsv") + "他今天休息\the rest today\n");
    let mut console = Console::open(&sandbox, &["w"]);
    console
        .wait_for("3 right")
        .widen()
        .press("Q")
        .wait_for("L counts")
        .press("L")
        .wait_for("3 sentences counted");
    console.press("W今天").wait_for("3 active").wait_for("we rest today");
    console.press(ENTER).press("P").wait_for("Pin or unpin").press(ENTER).wait_for("3 pinned");
    console.press("u").wait_for_no("3 pinned");
    console.press("P").wait_for("Pin or unpin").press(ENTER).quit();
    assert!(sandbox.read("w/memory.tsv").contains("\npinned\t"));
    assert!(!sandbox.path("w/.cache/uncompiled").exists());
}
