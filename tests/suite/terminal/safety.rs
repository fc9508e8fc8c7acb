//! No edit is lost and the terminal is given back, whatever happens.

use super::console::{Console, ENTER, SAVE};
use super::{RULES, opened, rule_base};
use crate::support::Sandbox;

fn edited(sandbox: &Sandbox) -> Console {
    let mut console = opened(sandbox);
    console.press(ENTER).press("\rUNLESS [+1].word=学校").wait_for("10 right, 0 wrong");
    console
}

fn assert_recovered(sandbox: &Sandbox) {
    assert_eq!(sandbox.read("w/tagging.rules"), RULES);
    Console::open(sandbox, &["w"]).wait_for("unsaved").wait_for("since saved: 20 fixed");
}

#[test]
fn edits_come_back_after_kill_9() {
    let sandbox = rule_base();
    let mut console = edited(&sandbox);
    let is_kept = |_: &Console| {
        std::fs::read_to_string(sandbox.path("w/.drafts/0.ron"))
            .is_ok_and(|draft| draft.contains("学校"))
    };
    console.wait_until("a draft", is_kept).signal("KILL");
    drop(console);
    assert_recovered(&sandbox);
}

#[test]
fn a_signal_restores_the_terminal_and_keeps_the_edits() {
    for signal in ["TERM", "HUP", "INT"] {
        let sandbox = rule_base();
        assert!(edited(&sandbox).signal(signal).wait_for_exit().signal().is_some());
        assert_recovered(&sandbox);
    }
}

#[test]
fn quitting_asks_about_unsaved_edits() {
    let sandbox = rule_base();
    assert!(
        edited(&sandbox)
            .press("\x11")
            .wait_for("unsaved edits")
            .press("d")
            .wait_for_exit()
            .success()
    );
    assert!(
        edited(&sandbox)
            .press("\x11")
            .wait_for("unsaved edits")
            .press("s")
            .wait_for_exit()
            .success()
    );
    assert_eq!(sandbox.read("w/tagging.rules"), format!("{RULES}UNLESS [+1].word=学校\n"));
}

#[test]
fn an_outside_edit_is_never_overwritten_in_silence() {
    let sandbox = rule_base();
    let (mut console, theirs) = (edited(&sandbox), format!("# theirs\n\n{RULES}"));
    sandbox.write("w/tagging.rules", &theirs);
    console.press(SAVE).wait_for("Changed on disk");
    assert_eq!(sandbox.read("w/tagging.rules"), theirs);
    console.press("m").wait_for("Saved.");
    assert_eq!(sandbox.read("w/tagging.rules.theirs"), theirs);
}

#[test]
fn a_failed_save_leaves_the_edit_on_screen() {
    let sandbox = rule_base();
    let mut console = edited(&sandbox);
    std::fs::remove_file(sandbox.path("w/tagging.rules")).unwrap();
    std::fs::create_dir(sandbox.path("w/tagging.rules")).unwrap();
    console.press(SAVE).wait_for("not saved").wait_for("UNLESS [+1].word=学校");
}

#[test]
fn escape_sequences_in_a_corpus_stay_text() {
    let gold = "他/r 在/p \x1b]0;title\x07/n \x1b[41m/n\n他/r 在/v 家/n\n".repeat(10);
    let sandbox =
        Sandbox::with_rules("gold.txt", &gold, "tagging", &format!("{RULES}# \x1b[42m\n"));
    let mut console = Console::open(&sandbox, &["w"]);
    console
        .wait_for(r"\u{1b}]0;title")
        .wait_for(r"# \u{1b}[42m")
        .press("w")
        .press(ENTER)
        .wait_for(r"\u{1b}[41m")
        .quit();
    let written = String::from_utf8_lossy(&console.transcript);
    assert!(
        ["\x1b]0;title", "\x1b[41m", "\x1b[42m", "\x07"].iter().all(|raw| !written.contains(raw))
    );
}
