use super::*;

const UNDO: &[&str] = &["gold", "undo", "w"];
const REDO: &[&str] = &["gold", "redo", "w"];
const JOURNAL: &str = "w/corrections.ron";

/// A line for each letter: `x` and `X` are one sentence with two tags, and the others differ.
fn lines(letters: &str) -> String {
    let line = |letter: char| match letter {
        'x' => "他/r 来/n\n".to_owned(),
        'X' => "他/r 来/v\n".to_owned(),
        _ => format!("{letter}/n\n"),
    };
    letters.chars().map(line).collect()
}

fn shown(sandbox: &Sandbox, place: &str) -> String {
    sandbox.output(&["gold", "show", "w", place]).lines().last().unwrap().to_owned()
}

#[test]
fn undo_finds_the_corrected_sentence_among_its_like_or_refuses() {
    for (gold, line, edited, undone) in [
        ("aXbxc", 4, "deaXbXc", Some("deaXbxc")),
        ("aXbxc", 4, "deaXbX", Some("deaXbx")),
        ("axbxc", 4, "deaxbXc", Some("deaxbxc")),
        ("abxcd", 3, "XeabXcdX", Some("XeabxcdX")),
        ("abXcdefxgh", 8, "efXghabXcd", Some("efxghabXcd")),
        ("abxcd", 3, "eX", Some("ex")),
        ("XXxXX", 3, "XXXXX", Some("XXxXX")),
        ("aXbxc", 4, "deaXbc", None),
        ("axbxc", 4, "deaxbc", None),
        ("XXXXxXXXX", 5, "XXXXXXXXXX", None),
    ] {
        let sandbox = with_gold(&lines(gold));
        assert_ends(correct(&sandbox, line, &["tag 2 v"]), 0, "corrected");
        sandbox.write("gold", lines(edited));
        let run = sandbox.run(UNDO);
        assert_eq!(sandbox.read("gold"), lines(undone.unwrap_or(edited)), "{gold}, {edited}");
        assert_eq!(run.code, if undone.is_some() { 0 } else { 2 }, "{gold}, {edited}");
    }
}

#[test]
fn corrections_of_like_sentences_are_undone_in_any_order() {
    let sandbox = with_gold(&lines("xxx"));
    for (line, change) in [(1, "tag 2 v"), (2, "tag 2 a"), (3, "tag 2 v")] {
        assert_ends(correct(&sandbox, line, &[change]), 0, "corrected");
    }
    for entry in ["1", "3", "2"] {
        sandbox.output(&[UNDO, &[entry]].concat());
    }
    assert_eq!(sandbox.read("gold"), lines("xxx"));
}

#[test]
fn an_undo_that_has_nothing_to_rewrite_says_so() {
    let sandbox = with_gold(&lines("axb"));
    correct(&sandbox, 2, &["tag 2 v"]);
    sandbox.write("gold", lines("axb"));
    assert_ends(sandbox.run(UNDO), 0, "gold:2 was so already");
}

#[test]
fn a_bare_redo_finishes_what_a_crash_cut_off() {
    let sandbox = with_gold(&lines("xax"));
    correct(&sandbox, 1, &["tag 2 v"]);
    correct(&sandbox, 3, &["tag 2 v"]);
    sandbox.write("gold", lines("Xax"));
    sandbox.output(REDO);
    assert_eq!(sandbox.read("gold"), lines("XaX"));
    assert_ends(sandbox.run(REDO), 2, "no correction to redo");

    sandbox.output(&[UNDO, &["1"]].concat());
    sandbox.output(&[REDO, &["1"]].concat());
    sandbox.write("gold", lines("xaX"));
    sandbox.output(REDO);
    assert_eq!(sandbox.read("gold"), lines("XaX"));
}

#[test]
fn two_journals_merge_by_keeping_the_lines_of_both() {
    let sandbox = with_gold(&lines("xxx"));
    let patch = |line, change| assert_ends(correct(&sandbox, line, &[change, "--patch"]), 0, "");
    patch(1, "tag 2 a");
    let common = sandbox.read(JOURNAL);
    patch(2, "tag 2 b");
    let ours = sandbox.read(JOURNAL);
    sandbox.write(JOURNAL, common);
    sandbox.output(UNDO);
    patch(3, "tag 2 c");
    let theirs = sandbox.read(JOURNAL);
    let (ours, theirs) = (ours.strip_suffix("])\n").unwrap(), theirs.split_once('\n').unwrap().1);

    sandbox.write(JOURNAL, format!("{ours}{theirs}"));
    let sentences = ["gold:1", "gold:2", "gold:3"].map(|place| shown(&sandbox, place));
    assert_eq!(sentences, ["他/r 来/n", "他/r 来/b", "他/r 来/c"]);
    sandbox.output(&[UNDO, &["3"]].concat());
    assert_eq!(shown(&sandbox, "gold:3"), "他/r 来/n");
    assert_eq!(sandbox.read(JOURNAL).lines().count(), 5);
}

#[test]
fn corrections_follow_a_moved_corpus_and_a_lost_one_is_named() {
    let sandbox = with_gold(&lines("xx"));
    correct(&sandbox, 1, &["tag 2 v"]);
    correct(&sandbox, 2, &["tag 2 a", "--patch"]);
    let move_gold = |from: &str, to: &str| {
        sandbox.write(to, sandbox.read(from));
        std::fs::remove_file(sandbox.path(from)).unwrap();
        let manifest = sandbox.read("w/rulebase.ron");
        sandbox.write("w/rulebase.ron", manifest.replace(&format!("/{from}"), &format!("/{to}")));
    };
    move_gold("gold", "data/gold");
    assert_eq!(shown(&sandbox, "gold:2"), "他/r 来/a");
    sandbox.output(&[UNDO, &["1"]].concat());
    assert_eq!(sandbox.read("data/gold"), lines("xx"));
    move_gold("data/gold", "other");
    assert_ends(sandbox.run(&["check", "w"]), 0, "the patches for ../gold no longer apply");
}

#[test]
fn a_journal_of_version_1_is_rewritten_whole() {
    let sandbox = crate::commands::versions::version_one();
    let listing = sandbox.output(&["gold", "journal", "w"]);
    let gold = sandbox.read("w/gold.txt");
    sandbox.output(&[UNDO, &["1"]].concat());
    sandbox.output(&[REDO, &["1"]].concat());
    assert!(sandbox.read(JOURNAL).starts_with("(version: 2,"));
    assert_eq!(
        (sandbox.output(&["gold", "journal", "w"]), sandbox.read("w/gold.txt")),
        (listing, gold)
    );
    assert_eq!(shown(&sandbox, "trees.mrg:1"), "(S (XP (DNP (r 他) (u 的)) (n 工作)) (a 好))");
}

#[test]
fn a_journal_of_version_2_is_read() {
    let sandbox = with_gold(&lines("deaXbXc"));
    sandbox.write(JOURNAL, include_str!("../../fixtures/corrections-version-2.ron"));
    assert_eq!(shown(&sandbox, "gold:3"), "a/v");
    sandbox.output(&[UNDO, &["1"]].concat());
    assert_eq!(sandbox.read("gold"), lines("deaXbxc"));
}

#[test]
fn a_patch_is_not_laid_over_a_twin_that_moves_to_its_line() {
    let sandbox = with_gold(&lines("axbxc"));
    correct(&sandbox, 4, &["tag 2 v", "--patch"]);
    sandbox.write("gold", lines("deaxbxc"));
    assert_eq!([shown(&sandbox, "gold:4"), shown(&sandbox, "gold:6")], ["他/r 来/n", "他/r 来/v"]);
    sandbox.write("gold", lines("deaxbc"));
    assert_ends(sandbox.run(&["gold", "journal", "w"]), 0, "no longer applies");
}
