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

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_learners_estimates_hold_on_dev() {
    let (sandbox, dev) = (Sandbox::new(), real_data("ud-zh-gsd/dev.conllu"));
    sandbox.output(&["init", "w", "--gold", &real_data("ud-zh-gsd/train.conllu")]);
    let ask = |command: &[&str]| {
        sandbox.json(&[&command[..1], &["w", "--stage", "tagging"], &command[1..]].concat())
    };
    let (learned, scored) = (ask(&["learn", "--accept"]), ask(&["score", "--gold", &dev]));
    let [candidates, rules] =
        [&learned["candidates"], &scored["rules"]].map(|it| it.as_array().unwrap());
    let [mut fired, mut expected, mut correct] = [0.0; 3];
    for (candidate, rule) in itertools::zip_eq(candidates, rules) {
        fired += rule["fired"].as_f64().unwrap();
        expected += rule["fired"].as_f64().unwrap() * candidate["held_out_rate"].as_f64().unwrap();
        correct += rule["correct"].as_f64().unwrap();
    }
    assert!(
        fired > 100.0 && (expected - correct).abs() < 0.05 * fired,
        "{expected} {correct} {fired}"
    );
    let [estimate, truth] = [ask(&["eval"]), ask(&["eval", "--gold", &dev])].map(|it| {
        it["with_rules"]["accuracy"].as_f64().unwrap()
            - it["without_rules"]["accuracy"].as_f64().unwrap()
    });
    assert!(truth > 0.0 && estimate < truth + 0.0035, "{estimate} {truth}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn repairing_all_the_drafts_on_a_thousand_lines_beats_no_rules_on_dev() {
    let (sandbox, train) =
        (Sandbox::new(), std::fs::read_to_string(real_data("peoples-daily/train.txt")));
    sandbox.write("gold.txt", train.unwrap().split_inclusive('\n').take(1000).collect::<String>());
    sandbox.output(&["init", "w", "--gold", "gold.txt", "--from", "zh-pku-drafts"]);
    sandbox.output(&["repair", "w", "--all", "--stage", "tagging", "--accept"]);
    let dev = real_data("peoples-daily/dev.txt");
    let measured = sandbox.json(&["eval", "w", "--stage", "tagging", "--gold", &dev]);
    assert!(
        measured["with_rules"]["accuracy"].as_f64()
            > measured["without_rules"]["accuracy"].as_f64()
    );
}
