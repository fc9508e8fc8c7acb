//! Saved scores, the report, exports, completions and the man page.

use super::*;

const SCORE: &str = "score w --model none";

fn against(sandbox: &Sandbox, flags: &str) -> Run {
    sandbox.run(&words(&format!("{SCORE} --against before.json{flags}")))
}

fn with_saved_scores(rules: &str) -> Sandbox {
    let sandbox = rule_base(rules);
    sandbox.output(&words(&format!("{SCORE} --save before.json")));
    sandbox
}

#[test]
fn a_change_for_the_worse_shows_its_rules_and_sentences_and_can_fail_the_run() {
    let sandbox = with_saved_scores(NOUN_RULE);
    assert!(!sandbox.read("before.json").contains("工作"));
    assert_eq!(against(&sandbox, " --strict").code, 0);
    let run = sandbox.run(&words("score w --against before.json"));
    assert_shows(&run.stderr, &["warning: tagging was saved with --model none"]);
    sandbox.write("w/tagging.rules", "");
    let run = against(&sandbox, "");
    let parts =
        ["100.00 -> 90.00", "10 broken", "noun 10/10 gain +10 ok -", "gold.txt:1 他 的 工作"];
    assert_shows(&run.stdout, &parts);
    let codes = [" --strict", " --fail-if-worse"].map(|flag| against(&sandbox, flag).code);
    assert_eq!((run.code, codes), (0, [1, 1]));
}

#[test]
fn rules_that_were_flagged_before_are_not_worse() {
    let sandbox = with_saved_scores(RASH_RULE);
    sandbox.write("w/tagging.rules", format!("{RASH_RULE}RULE mend\nn -> v IF [-1].word=不\n"));
    let run = against(&sandbox, " --fail-if-worse");
    assert_eq!(run.code, 0);
    assert_shows(&run.stdout, &["10 fixed, 0 broken", "gold.txt:3 我 不 工作 n v"]);
}

#[test]
fn sentences_are_matched_wherever_they_have_moved() {
    let sandbox = with_saved_scores(RASH_RULE);
    sandbox.write("gold.txt", format!("好/a 好/a\n{}", gold()));
    assert_shows(&against(&sandbox, "").stdout, &["0 fixed, 0 broken", "1 sentence in only one"]);
    sandbox.write("gold.txt", "很/d 好/a\n");
    assert_refused(&against(&sandbox, ""), "another corpus");
    sandbox.write("before.json", "{}");
    assert_refused(&against(&sandbox, ""), "not a file that `score --save` wrote");
}

#[test]
fn the_report_is_one_page_in_which_all_text_is_text() {
    let rules = RASH_RULE.replace("RULE rash", "# </pre><img src=x>\nRULE \"<i>'&\"");
    let sandbox = rule_base(&rules);
    sandbox.write("gold.txt", gold().replace("我/r", "<script>\"\x1b/<u>"));
    sandbox.output(&words("report w --limit 20 --output page.html"));
    let page = sandbox.read("page.html");
    assert_shows(&page, &["<svg", "below threshold", "20 wrong of 30", "n / v", "&lt;script&gt;"]);
    for markup in ["<script", "<img", "<i>", "<u>", "\x1b", "<link", "url(", "http:", "https:"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert_eq!(sandbox.output(&words("report w --limit 20")), page);
}

#[test]
fn tables_export_as_csv() {
    let sandbox = rule_base(NOUN_RULE);
    let table = sandbox.output(&words(&format!("{SCORE} --csv")));
    assert_shows(&table, &["name,stage,fired,correct,rate,", "noun,tagging,10,10,1,"]);
    let table = sandbox.output(&words("eval w --stage tagging --model none --csv"));
    assert_shows(&table, &["none,accuracy,0.9,1"]);
}

#[test]
fn rules_export_as_json_and_ron() {
    let rule = "# After 的.\nRULE noun LEVEL 2\nv -> n IF [-1].word=@links\nEXAMPLE \"的 工作\" => \"工作/n\"";
    let sandbox = rule_base(&format!("SET links = 的 之\n\n{rule}\n"));
    let export: serde_json::Value =
        serde_json::from_str(&sandbox.output(&words("export w"))).unwrap();
    let fields =
        ["comment", "level", "body", "text"].map(|field| export["rules"][0][field].clone());
    let expected = serde_json::json!(["After 的.", 2, "v -> n IF [-1].word=@links", rule]);
    assert_eq!(serde_json::json!(fields), expected);
    assert_eq!(export["sets"][0]["members"][1], "之");
    let text = sandbox.output(&words("export w --to ron"));
    assert!(ron::from_str::<ron::Value>(&text).is_ok() && text.contains("expected: \"工作/n\""));
}

#[test]
fn every_command_has_examples_completions_and_a_man_page() {
    let sandbox = Sandbox::new();
    let script = sandbox.output(&words("completions bash"));
    sandbox.output(&words("man --into man"));
    for name in &command_names(&sandbox) {
        assert_shows(&sandbox.output(&[name, "--help"]), &["Example"]);
        assert!(script.contains(name) && sandbox.path(&format!("man/rulebench-{name}.1")).exists());
    }
    assert_shows(&sandbox.output(&words("gold undo --help")), &["Examples: rulebench gold undo w"]);
    assert_shows(&sandbox.output(&["man"]), &[".TH rulebench 1", "rulebench\\-score"]);
}
