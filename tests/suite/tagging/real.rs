//! The figures that the manual gives, on real corpora.

use super::*;
use crate::support::real_data;

fn peoples_daily() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--gold", &real_data("peoples-daily/train.txt")]);
    sandbox
}

fn accuracy_after_learning(model: &str) -> f64 {
    let (sandbox, dev) = (peoples_daily(), real_data("peoples-daily/dev.txt"));
    sandbox.output(&["learn", "w", "--stage", "tagging", "--model", model, "--accept"]);
    let eval = ["eval", "w", "--stage", "tagging", "--model", model, "--gold", &dev];
    sandbox.json(&eval)["with_rules"]["accuracy"].as_f64().unwrap()
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_papers_rule_is_wrong_twice_in_the_peoples_daily() {
    let sandbox = peoples_daily();
    sandbox.write("w/tagging.rules", BI_NOUN);
    assert!(sandbox.scores("tagging", &["--model", "none"]).starts_with("bi-noun 391/393 "));
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn learned_rules_alone_beat_brills_tagger() {
    let accuracy = accuracy_after_learning("none");
    assert!(accuracy >= 0.935, "{accuracy}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn learned_rules_and_the_model_beat_the_perceptron() {
    let accuracy = accuracy_after_learning("trigram");
    assert!(accuracy >= 0.943, "{accuracy}");
}
