//! The grammars that are built in.

use super::*;

fn copy_of(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--from", name]);
    sandbox
}

#[test]
fn the_shipped_grammars_are_sound_and_build_the_demo_s_trees() {
    for name in ["demo", "zh-pku"] {
        let sandbox = copy_of(name);
        let report = sandbox.json(&["check", "w", "--stage", "analysis", "--model", "none"]);
        let findings = report["findings"].as_array().unwrap().iter();
        let faults: Vec<_> =
            findings.filter(|it| it["severity"] == "error" || it["kind"] == "syntax").collect();
        assert!(faults.is_empty(), "{name}: {faults:?}");
        let evaluation = sandbox.json(&["eval", "w", "--stage", "analysis", "--model", "none"]);
        assert!(number(&evaluation["sentences"]) >= 150.0);
        assert!(number(&evaluation["with_rules"]["f1"]) > 0.98, "{name}: {evaluation}");
    }
}

#[test]
fn zh_pku_has_eighty_rules_each_with_a_comment() {
    let source = copy_of("zh-pku").read("w/analysis.rules");
    let lines: Vec<&str> = source.lines().collect();
    let headers: Vec<_> = lines.windows(2).filter(|pair| pair[1].starts_with("RULE ")).collect();
    assert!(headers.len() >= 80);
    assert_eq!(headers.iter().find(|pair| !pair[0].starts_with('#')), None);
}
