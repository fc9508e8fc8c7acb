//! The quality targets, on real corpora.

use super::*;
use crate::support::real_data;

fn peoples_daily() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--gold", &real_data("peoples-daily/train.txt")]);
    sandbox
}

/// The first rules that the learner finds are enough, and take a fraction of the time.
#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn learned_rules_and_the_model_each_reach_their_target() {
    let (sandbox, dev) = (peoples_daily(), real_data("peoples-daily/dev.txt"));
    let learn = ["learn", "w", "--stage", "segmentation", "--model", "none", "--max-rules", "20"];
    sandbox.output(&[&learn[..], &["--accept"]].concat());
    let [_, rules_alone] = f1(&sandbox, &dev, "none");
    let [model_alone, both] = f1(&sandbox, &dev, "trigram");
    assert!(rules_alone >= 0.94, "{rules_alone}");
    assert!(model_alone >= 0.95 && both >= 0.95, "{model_alone} {both}");
}
