//! The rule bases that are built in.

use super::*;

fn built_in(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--from", name]);
    sandbox
}

#[test]
fn english_is_tokenised_at_punctuation_and_clitics() {
    let text = "Mr. Lee's dog doesn't bark (at 3.50), \"part-time\".";
    let expected = "Mr. Lee 's dog does n't bark ( at 3.50 ) , \" part-time \" .";
    assert_eq!(segment(&built_in("en-zh"), "default", text), expected);
}

#[test]
fn each_rule_of_zh_pku_has_a_comment_and_an_example() {
    let sandbox = built_in("zh-pku");
    for (stage, least) in [("segmentation", 43), ("tagging", 30)] {
        let text = sandbox.read(&format!("w/{stage}.rules"));
        let rules: Vec<&str> = text.split("\n\n").filter(|it| it.contains("\nRULE ")).collect();
        assert!(rules.len() >= least && rules.len() == text.matches("\nRULE ").count());
        assert!(rules.iter().all(|rule| rule.starts_with('#') && rule.contains("\nEXAMPLE ")));
    }
}

#[test]
fn the_built_in_rules_beat_no_rules_under_the_default_model() {
    for name in ["demo", "zh-pku"] {
        let sandbox = built_in(name);
        for (stage, measure) in [("segmentation", "f1"), ("tagging", "accuracy")] {
            let figures = sandbox.json(&["eval", "w", "--stage", stage, "--model", "trigram"]);
            let figure = |side: &str| figures[side][measure].as_f64().unwrap();
            assert!(figure("with_rules") > figure("without_rules"), "{name}: {figures}");
        }
    }
}

#[test]
fn the_demo_has_flagged_rules_and_candidates() {
    let sandbox = built_in("demo");
    for stage in ["segmentation", "tagging"] {
        let scores = sandbox.scores(stage, &[]);
        assert!(scores.contains("below_threshold") && scores.contains(" ok"), "{scores}");
        assert!(
            scores.matches("never_fires").count() <= 1 && !scores.contains("invalid"),
            "{scores}"
        );
        let learned = sandbox.json(&["learn", "w", "--stage", stage, "--max-rules", "3"]);
        assert_eq!(learned["candidates"].as_array().unwrap().len(), 3, "{stage}");
    }
}
