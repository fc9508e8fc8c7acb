//! Stored files of format version 1 stay readable, and newer ones are refused.
//!
//! The fixture stands for what users have on disk, and so is never brought up to date.

use super::*;
use crate::terminal::console::Console;

const LEARN: &str = "learn w --stage tagging --model none";
const COMPARE: &str = "score w --stage tagging --model none --against w/scores.json";
const F10: &str = "\x1b[21~";
const REMEMBER: &str = "lexicon show w 工作";

pub fn version_one() -> Sandbox {
    let sandbox = Sandbox::new();
    for (from, to) in [
        ("", "w"),
        ("drafts", "w/.drafts"),
        ("config", "xdg_config_home/rulebench"),
        ("config/themes", "xdg_config_home/rulebench/themes"),
    ] {
        sandbox.copy_files(&in_project("tests/fixtures/version-1").join(from), to);
    }
    sandbox
}

#[test]
fn settings_keys_themes_and_drafts_reach_the_screen() {
    let sandbox = version_one();
    let mut console = Console::open(&sandbox, &["w"]);
    let (row, column) = console.wait_for("recovered unsaved edits").find("[工作]");
    let focus = console.screen().cell(row, column + 1).unwrap();
    assert_eq!(focus.fgcolor(), vt100::Color::Rgb(0xaf, 0, 0));
    console
        .press(F10)
        .wait_until("a save", |_| sandbox.read("w/tagging.rules").contains("new-rule"));
}

#[test]
fn rules_templates_reviews_lexicons_and_scores_are_read() {
    let sandbox = version_one();
    assert_eq!(sandbox.scores("tagging", &["--model", "none"]), "person 6/6 gain 6 thin\n");
    for (line, shown) in [
        ("check w", "checked 7 rules and 1 example: 0 errors"),
        // The scores were saved with copies of each sentence in every fold.
        (COMPARE, "accuracy 90.00 -> 50.00; 1 rule changed, 0 fixed, 24 broken"),
        (REMEMBER, "My job is good."),
        ("fetch --json", "http://127.0.0.1/mirror/"),
    ] {
        assert_shows(&sandbox.output(&words(line)), &[shown]);
    }
    let inflect = words("apply w --stage morphology --from lemmas");
    assert_eq!(sandbox.filter(&inflect, "go\tV;PST\nwork\tV;PST\n"), "went\nworked\n");
    sandbox.write("w/gold.txt", gold());
    assert_shows(&sandbox.output(&words(LEARN)), &["[+1].word=好"]);
}

#[test]
fn patches_apply_and_the_journal_can_be_travelled() {
    let sandbox = version_one();
    sandbox.output(&words("gold undo w 1"));
    sandbox.output(&words("gold redo w 2"));
    for (place, shown) in [
        ("gold.txt:2", "他/r 在/p 工作/v"),
        ("dev.txt:1", "我/n 的/u 工作/n"),
        ("trees.mrg:1", "(S (XP (DNP (r 他) (u 的)) (n 工作)) (a 好))"),
        ("trees.mrg:2", "(S (r 我) (d 不) (v 工作))"),
        ("heads.conllu:1", "我/r/3/nsubj"),
    ] {
        assert_shows(&sandbox.output(&["gold", "show", "w", place]), &[shown]);
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    for (name, line) in [
        ("rulebase.ron", LEARN),
        ("templates.ron", LEARN),
        ("review.ron", LEARN),
        ("corrections.ron", LEARN),
        ("preferences.tsv", LEARN),
        ("scores.json", COMPARE),
        ("memory.tsv", REMEMBER),
        ("memory-sentences.tsv", REMEMBER),
    ] {
        let (sandbox, path) = (version_one(), format!("w/{name}"));
        let newer = sandbox
            .read(&path)
            .replace("version: 1,", "novelty: Yes(3), version: 3,")
            .replace("\"version\":1", "\"version\":3")
            .replace(", version 1", ", version 3");
        sandbox.write(&path, &newer);
        let run = sandbox.run(&words(line));
        assert_refused(&run, name);
        assert_refused(&run, "version 3");
        assert_eq!(sandbox.read(&path), newer);
    }
}
