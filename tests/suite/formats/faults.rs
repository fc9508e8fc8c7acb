//! Corrections under outside edits, other instances, crashes and full disks.

use std::process::Stdio;

use super::{assert_says, correct, refusal, shown, with_gold};

const GOLD: &str = "猫/n 睡/v\n狗/n 叫/n\n";

#[test]
fn undoing_keeps_an_outside_edit_elsewhere_and_refuses_one_in_the_sentence() {
    let sandbox = with_gold(GOLD);
    correct(&sandbox, 2, &["tag 2 v"]);
    sandbox.write("gold", "猫/n 睡/v\n狗/nr 叫/v\n");
    assert_says(
        &refusal(&sandbox, &["gold", "undo", "w"]),
        "gold:2: the sentence has changed since the correction",
    );
    assert_eq!(sandbox.read("gold"), "猫/n 睡/v\n狗/nr 叫/v\n");
    sandbox.write("gold", "鱼/n\r\n猫/n 睡/v\r\n狗/n 叫/v\r\n");
    sandbox.output(&["gold", "undo", "w"]);
    assert_eq!(sandbox.read("gold"), "鱼/n\r\n猫/n 睡/v\r\n狗/n 叫/n\r\n");
}

#[test]
fn undoing_never_takes_a_twin_for_the_corrected_sentence() {
    let sandbox = with_gold("狗/n 叫/v\n狗/n 叫/n\n");
    correct(&sandbox, 2, &["tag 2 v"]);
    sandbox.write("gold", "狗/n 叫/v\n");
    refusal(&sandbox, &["gold", "undo", "w"]);
    assert_eq!(sandbox.read("gold"), "狗/n 叫/v\n");
}

#[test]
fn a_patch_follows_its_sentence_and_warns_when_that_is_gone() {
    let sandbox = with_gold(GOLD);
    correct(&sandbox, 2, &["tag 2 v", "--patch"]);
    sandbox.write("gold", format!("鱼/n\n{GOLD}"));
    assert_eq!([shown(&sandbox, 2), shown(&sandbox, 3)], ["猫/n 睡/v", "狗/n 叫/v"]);
    sandbox.write("gold", "猫/n 睡/v\n鸟/n 叫/n\n");
    assert_says(
        &sandbox.run(&["gold", "journal", "w"]).stderr,
        "gold:2: a patch in corrections.ron no longer applies",
    );
    assert_eq!(shown(&sandbox, 2), "鸟/n 叫/n");
}

#[test]
fn a_crash_between_journal_and_corpus_is_recovered_either_way() {
    let sandbox = with_gold(GOLD);
    correct(&sandbox, 2, &["tag 2 v"]);
    for (action, expected) in [("redo", "猫/n 睡/v\n狗/n 叫/v\n"), ("undo", GOLD)] {
        sandbox.write("gold", GOLD);
        sandbox.output(&["gold", action, "w", "1"]);
        assert_eq!(sandbox.read("gold"), expected);
    }
}

#[test]
fn instances_that_correct_at_once_lose_no_correction_in_silence() {
    let sandbox = with_gold((1..=6).map(|line| format!("词{line}/n\n")).collect::<String>());
    let start = |line| {
        sandbox
            .command(&["gold", "correct", "w", &format!("gold:{line}"), "tag 1 v"])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    let running: Vec<_> = (1..=6).map(start).collect();
    let succeeded: Vec<_> =
        running.into_iter().map(|mut child| child.wait().unwrap().success()).collect();
    assert!(succeeded.contains(&true));
    assert_eq!(
        sandbox.read("gold").lines().map(|line| line.ends_with("/v")).collect::<Vec<_>>(),
        succeeded
    );
    assert_eq!(
        sandbox.read("w/corrections.ron").matches("id:").count(),
        sandbox.read("gold").matches("/v").count()
    );
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_corpus_and_journal_as_they_were() {
    let gold = GOLD.repeat(2000);
    // The first limit stops the journal, and the second the corpus.
    for blocks in [0, 8] {
        let sandbox = with_gold(&gold);
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" gold correct w gold:2 'tag 2 v'"
        );
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", &script, crate::support::BINARY])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert_eq!(sandbox.read("gold"), gold);
        assert_eq!(sandbox.output(&["gold", "journal", "w"]), "The gold has no corrections.\n");
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
    }
}

#[test]
fn a_journal_of_version_1_is_read_and_a_newer_or_damaged_one_is_refused() {
    let journal = include_str!("../../fixtures/corrections-version-1.ron");
    let sandbox = with_gold("猫/n 睡/v\n研究生/n 命/n\n");
    sandbox.write("w/corrections.ron", journal);
    assert_eq!(shown(&sandbox, 2), "研究/v 生命/n");
    sandbox.output(&["gold", "undo", "w", "1"]);
    assert_eq!(sandbox.read("gold"), "猫/n 睡/n\n研究生/n 命/n\n");
    for (text, cause) in [
        (journal.replace("version: 1", "version: 3"), "format version 3"),
        (journal.replace("id: 2", "<<<<<<<"), "corrections.ron:"),
    ] {
        sandbox.write("w/corrections.ron", &text);
        assert_says(&refusal(&sandbox, &["gold", "correct", "w", "gold:1", "tag 1 v"]), cause);
        assert_eq!(sandbox.read("w/corrections.ron"), text);
    }
}
