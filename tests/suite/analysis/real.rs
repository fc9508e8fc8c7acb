//! The quality targets, on real treebanks.

use super::*;
use crate::support::real_data;

/// The figures on `dev` of the rules learned from `train`.
fn learned(train: &str, dev: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--gold", &real_data(train)]);
    sandbox.output(&["learn", "w", "--stage", "analysis", "--accept"]);
    measures(&sandbox, &["--gold", &real_data(dev), "--model", "semantic"])
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn learned_rules_reach_the_target_on_the_penn_sample() {
    let measures = learned("penn-sample/train.mrg", "penn-sample/dev.mrg");
    assert!(number(&measures["f1_up_to_40_words"]) >= 0.80, "{measures}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn learned_rules_reach_the_target_on_sinica() {
    let measures = learned("sinica/train.txt", "sinica/dev.txt");
    assert!(number(&measures["f1"]) >= 0.77, "{measures}");
}
