//! Learning and repairing segmentation rules.

use super::*;

#[test]
fn learned_rules_do_what_their_counts_promise() {
    let sandbox = rule_base("");
    let learn = ["learn", "w", "--stage", "segmentation", "--model", "none", "--accept"];
    let learned = sandbox.json(&learn);
    let scored = sandbox.json(&["score", "w", "--model", "none"]);
    let [candidates, rules] =
        [&learned["candidates"], &scored["rules"]].map(|it| it.as_array().unwrap());
    assert!(
        candidates
            .iter()
            .any(|candidate| candidate["name"].as_str().unwrap().starts_with("split-"))
    );
    for body in candidates.iter().map(|candidate| candidate["body"].as_str().unwrap()) {
        assert!(!(body.contains("%AB.word") && body.contains("%B.shape")), "an idle test: {body}");
    }
    for (candidate, rule) in itertools::zip_eq(candidates, rules) {
        assert_eq!((&candidate["fixed"], &candidate["name"]), (&rule["correct"], &rule["name"]));
    }
    let [before, after] = f1(&sandbox, "gold.txt", "none");
    assert!(
        before < 0.9 && after > 0.99 && scored["stages"][0]["value"] == 1.0,
        "{before} {after}"
    );
}

#[test]
fn learning_can_be_aimed_and_is_the_same_on_any_number_of_threads() {
    let sandbox = rule_base("");
    let learn = ["learn", "w", "--stage", "segmentation", "--model", "none"];
    let on = |threads: &str| sandbox.command(&learn).env("RAYON_NUM_THREADS", threads).output();
    assert_eq!(on("1").unwrap().stdout, on("4").unwrap().stdout);
    sandbox.output(&[&learn[..], &["--word", "才能", "--accept"]].concat());
    assert_eq!(
        segment(&sandbox, "none", "努力才能成功\n这里面有书"),
        "努力 才 能 成功\n这里 面 有 书"
    );
}

#[test]
fn a_repair_keeps_the_right_firings_of_a_selection_and_of_a_correction() {
    for body in ["才能(才能, 才+能) THEN 才+能", "SPLIT 才+能"] {
        let sandbox = rule_base(&format!("RULE rash\n{body}\n"));
        assert_eq!(scores(&sandbox), "rash 5/15 gain 0 below_threshold\n");
        sandbox.output(&["repair", "w", "rash", "--model", "none", "--accept"]);
        assert_eq!(scores(&sandbox), "rash 5/5 gain 10 ok\n");
    }
}
