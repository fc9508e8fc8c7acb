//! `check`

use super::*;

/// The exit status, and each finding's kind and rule.
fn check(rules: &str) -> (i32, String) {
    let run = rule_base(rules).run(&words("check w --model none --json"));
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let line = |it: &serde_json::Value| format!("{} {};", it["kind"], it["rule"]).replace('"', "");
    (run.code, report["findings"].as_array().unwrap().iter().map(line).collect())
}

#[test]
fn errors_fail_the_run_and_warnings_only_when_strict() {
    assert_eq!(check(NOUN_RULE), (0, String::new()));
    assert_eq!(check("RULE cut\nv -> n IF\n"), (1, "syntax cut;".into()));
    let misspelt = "RULE odd\nv -> n IF [-1].wrod=的\n";
    assert_eq!(check(misspelt), (0, "syntax odd;dead odd;".into()));
    let run = rule_base(misspelt).run(&words("check w --strict"));
    assert_eq!(run.code, 1);
    assert_shows(&run.stdout, &["tagging.rules:2:16: warning", "^^^^", "did you mean `word`?"]);
}

#[test]
fn duplicates_and_conflicts_are_found() {
    let twin = RASH_RULE.replace("rash\n", "twin # The same.\n  ");
    let (_, findings) = check(&format!("{RASH_RULE}{twin}"));
    assert_shows(&findings, &["duplicate twin;", "redundant twin;"]);
    let (_, findings) = check(&format!("{NOUN_RULE}RULE back\nn -> v IF [+1].word=好\n"));
    assert_eq!(findings, "collision back;");
}

#[test]
fn a_shadowed_rule_is_shown_with_its_sentences() {
    let sandbox = rule_base(&format!("{RASH_RULE}RULE late\n工作(n-v) IF [-1].word=不 THEN v\n"));
    let parts = ["late is shadowed by rash in 10 places", "gold.txt:3 我 不 工作"];
    assert_shows(&sandbox.output(&words("check w")), &parts);
    let cut_short = sandbox.output(&words("check w --limit 0"));
    assert_shows(&cut_short, &["always shadowed by rash 1 more shadowing in tagging; --limit"]);
}

#[test]
fn examples_are_run() {
    let with = |expected: &str| format!("{NOUN_RULE}EXAMPLE \"我 的 工作\" => \"{expected}\"\n");
    for expected in ["我/r 的/u 工作/n", "我 的 工作/n", "工作/n"] {
        assert_eq!(check(&with(expected)), (0, String::new()));
    }
    for expected in ["工作/v", "工作/", "工", "", "我 工作/n"] {
        assert_eq!(check(&with(expected)), (1, "example noun;".into()), "{expected}");
    }
}

#[test]
fn the_built_in_rule_bases_have_no_errors() {
    let sandbox = Sandbox::new();
    for name in ["demo", "zh-pku", "zh-pku-drafts", "zh-ud", "zh-en", "en-zh"] {
        sandbox.output(&["init", name, "--from", name]);
        let run = sandbox.run(&["check", name]);
        let errors: Vec<&str> = run.stdout.lines().filter(|line| line.contains("error:")).collect();
        assert_eq!((run.code, errors), (0, vec![]), "{}", run.stderr);
    }
}
