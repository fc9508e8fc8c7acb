//! Figures for new text, checked on text that had no part in making them, and on noise.

use serde_json::Value;

use crate::support::Sandbox;

const STAGE: [&str; 4] = ["--stage", "tagging", "--model", "none"];

/// A seeded generator of numbers below a bound.
pub(super) struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % bound
    }
}

/// Words with tags that nothing foretells.
fn noise(seed: u64, lines: usize) -> String {
    let mut dice = Dice(seed);
    let mut word = |_| {
        format!("w{}/{}", dice.below(30) * dice.below(10), ["n", "v", "a"][dice.below(3) as usize])
    };
    (0..lines).map(|_| (0..12).map(&mut word).collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// `work` is a noun seven times in ten after `the`, and one time in ten elsewhere.
fn pattern(seed: u64, lines: usize) -> String {
    let mut dice = Dice(seed);
    let line = |_| {
        let (before, nouns) = if dice.below(3) == 0 { ("the/d", 7) } else { ("we/r", 1) };
        let tag = if dice.below(10) < nouns { "n" } else { "v" };
        let [a, b, c] = [0; 3].map(|_| dice.below(40));
        format!("x{a}/x {before} work/{tag} y{b}/y z{c}/z\n")
    };
    (0..lines).map(line).collect()
}

fn learned_from(gold: &str) -> (Sandbox, Vec<Value>) {
    let sandbox = Sandbox::with_rules("gold.txt", gold, "tagging", "");
    let learned = sandbox.json(&[&["learn", "w", "--accept"], &STAGE[..]].concat());
    let candidates = learned["candidates"].as_array().unwrap().clone();
    (sandbox, candidates)
}

fn eval(sandbox: &Sandbox, flags: &[&str]) -> Value {
    sandbox.json(&[&["eval", "w"], &STAGE[..], flags].concat())
}

/// In points.
fn gain(evaluation: &Value, side: &str) -> f64 {
    let accuracy = |side: &str| evaluation[side]["accuracy"].as_f64().unwrap();
    100.0 * (accuracy(side) - accuracy("without_rules"))
}

#[test]
fn random_tags_give_few_rules_and_no_gain() {
    for seed in 1..=3 {
        let (sandbox, candidates) = learned_from(&noise(seed, 400));
        assert!(candidates.len() <= 10 && candidates.iter().all(|it| it["proven"] == false));
        let evaluation = eval(&sandbox, &[]);
        assert!(gain(&evaluation, "with_rules") < 1e-9, "{evaluation}");
        assert!(candidates.is_empty() || gain(&evaluation, "in_sample") > 0.0);
    }
}

#[test]
fn a_real_pattern_gets_its_true_rate_and_gain() {
    let (sandbox, candidates) = learned_from(&pattern(1, 3000));
    let first = &candidates[0];
    assert!(first["proven"] == true && first["name"].as_str().unwrap().starts_with("v-n-after-"));
    assert!((first["held_out_rate"].as_f64().unwrap() - 0.7).abs() < 0.04, "{first}");
    let fix = &first["fixes"][0];
    assert_eq!([&fix["before"], &fix["got"], &fix["gold"]], ["v", "n", "n"]);

    sandbox.write("new.txt", pattern(2, 20_000));
    let (estimate, truth) = (eval(&sandbox, &[]), eval(&sandbox, &["--gold", "new.txt"]));
    assert!((gain(&estimate, "with_rules") - gain(&truth, "with_rules")).abs() < 0.35);
    assert!(gain(&truth, "with_rules") > 2.0);
}

#[test]
fn a_learned_rule_is_not_flagged_for_the_rate_that_it_was_accepted_at() {
    let (sandbox, _) = learned_from(&pattern(1, 1000));
    let score = [&["score", "w", "--strict"], &STAGE[..]].concat();
    let first = &sandbox.json(&score)["rules"][0];
    assert!(first["rate"].as_f64().unwrap() < 0.8 && first["status"] == "ok", "{first}");
    assert!(first["expected"]["gain"].as_f64() <= first["gain"].as_f64());
    assert!(sandbox.output(&score).contains("expected on new text"));
}

#[test]
fn rules_count_as_fitted_to_their_own_gold_even_if_corrected_and_to_no_other() {
    let gold = noise(1, 400);
    let (sandbox, _) = learned_from(&gold);
    let is_fitted = |flags: &[&str]| !eval(&sandbox, flags)["in_sample"].is_null();
    sandbox.write("gold.txt", gold.replacen("/n", "/v", 5) + &noise(9, 20));
    assert!(is_fitted(&[]));
    sandbox.write("gold.txt", noise(2, 400));
    assert!(!is_fitted(&[]));
    sandbox.write("old.txt", &gold);
    assert!(is_fitted(&["--gold", "old.txt"]));
}

#[test]
fn a_candidate_that_only_undoes_a_written_rule_names_it() {
    let rules = "RULE rash\nwork(n-v) IF [-1].pos=d|r THEN n\n";
    let sandbox = Sandbox::with_rules("gold.txt", &pattern(1, 500), "tagging", rules);
    let learned = sandbox.json(&[&["learn", "w"], &STAGE[..]].concat());
    assert_eq!(learned["candidates"][0]["undoes"], "rash");
}

/// Right nine times in ten, and wrong only where the lexicon alone would be right.
const HARMFUL: &str =
    "RULE sly\nwork(n-v) IF [+1].word=y1|y2|y3 THEN n ELSE v\nWHERE [-1].word=we\n";

#[test]
fn a_rule_that_does_harm_is_flagged_whatever_its_rate() {
    let sandbox = Sandbox::with_rules("gold.txt", &pattern(1, 1000), "tagging", HARMFUL);
    let score = [&["score", "w"], &STAGE[..]].concat();
    let scores = sandbox.json(&score);
    assert!(scores["rules"][0]["status"] == "ok" && scores["rules"][0]["harmful"] == true);
    assert!(scores["stages"][0]["value"].as_f64() < scores["stages"][0]["without_rules"].as_f64());
    assert!(sandbox.output(&["report", "w", "--model", "none"]).contains("against no rules"));

    let strict = [&score[..], &["--strict"]].concat();
    assert_eq!(sandbox.run(&strict).code, 1);
    sandbox
        .write("w/rulebase.ron", sandbox.read("w/rulebase.ron").replace("fail_on_harm: true,", ""));
    assert_eq!(sandbox.run(&strict).code, 0);
}

#[test]
fn a_loss_that_chance_could_give_is_no_harm() {
    let gold = pattern(1, 200) + "once/x work/v\n";
    let sandbox = Sandbox::with_rules(
        "gold.txt",
        &gold,
        "tagging",
        "RULE a\nwork(n-v) IF [-1].word=once THEN n\n",
    );
    let rule = &sandbox.json(&[&["score", "w"], &STAGE[..]].concat())["rules"][0];
    assert!(rule["gain"] == -1 && rule["harmful"] == false, "{rule}");
}

#[test]
fn a_rule_with_an_unknown_attribute_is_not_shown_as_sound() {
    let rules = "RULE typo\nwork(n-v) IF [-1].word=we, [-1].wrod!=the THEN v\n";
    let sandbox = Sandbox::with_rules("gold.txt", &pattern(1, 200), "tagging", rules);
    let table = sandbox.output(&["score", "w"]);
    assert!(
        table.contains("1 flagged") && table.trim_end().ends_with("unknown attribute `wrod`"),
        "{table}"
    );
}

fn repairs(sandbox: &Sandbox, rule: &str) -> Vec<Value> {
    sandbox.json(&["repair", "w", rule, "--model", "none"])["repairs"].as_array().unwrap().clone()
}

#[test]
fn no_guard_cancels_the_rules_own_condition() {
    let sandbox = Sandbox::with_rules("gold.txt", &pattern(1, 1000), "tagging", HARMFUL);
    let repairs = repairs(&sandbox, "sly");
    assert!(
        repairs.iter().any(|it| it["kind"] == "switch_off" && it["gain"].as_f64() > Some(20.0))
    );
    assert!(
        repairs.iter().all(|it| !it["clause"].as_str().unwrap().contains("[+1].")),
        "{repairs:?}"
    );
}

#[test]
fn repair_drops_an_else_and_prefers_a_tag_to_a_list_of_words() {
    let mut dice = Dice(3);
    let line = |_| {
        let (kind, word) = (dice.below(4) as usize, dice.below(12));
        let [before, tag] = [["d", "n"], ["p", "v"], ["r", "v"], ["r", "v"]][kind];
        format!("x{}/x {before}{word}/{before} work/{tag} y{}/y\n", dice.below(40), dice.below(40))
    };
    let gold: String = (0..400).map(line).collect();
    let rules = "RULE wide\nwork(n-v) IF [-1].pos!=r THEN n\n";
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "tagging", rules);
    assert!(repairs(&sandbox, "wide")[0]["clause"].as_str().unwrap().contains("[-1].pos="));
    sandbox.write("w/tagging.rules", "RULE both\nwork(n-v) IF [-1].pos=d THEN n\nELSE n # why\n");
    sandbox.output(&["repair", "w", "both", "--model", "none", "--accept"]);
    let repaired = sandbox.read("w/tagging.rules");
    assert!(
        !repaired.contains("ELSE n") && repaired.contains("# why") && !repaired.contains("WHERE"),
        "{repaired}"
    );
}

#[test]
fn repairing_all_is_previewed_and_leaves_the_stage_better_than_no_rules_on_new_text() {
    let rules = format!("RULE rash\nwork(n-v) IF [-1].pos=d|r THEN n\n\n{HARMFUL}");
    let sandbox = Sandbox::with_rules("gold.txt", &pattern(1, 1500), "tagging", &rules);
    let repair = [&["repair", "w", "--all"], &STAGE[..]].concat();
    assert!(sandbox.output(&repair).contains("against no rules"));
    assert_eq!(sandbox.read("w/tagging.rules"), rules);
    sandbox.output(&[&repair[..], &["--accept"]].concat());
    sandbox.write("new.txt", pattern(2, 3000));
    assert!(gain(&eval(&sandbox, &["--gold", "new.txt"]), "with_rules") > 1.0);
}

#[test]
fn repairing_all_never_leaves_the_stage_worse() {
    let rules = format!("{HARMFUL}\nRULE rash\nwork(n-v) IF [-1].pos=d|r THEN n\n");
    let sandbox = Sandbox::with_rules("gold.txt", &pattern(1, 1500), "tagging", &rules);
    let repaired = sandbox.json(&[&["repair", "w", "--all"], &STAGE[..]].concat());
    assert!(repaired["after"].as_f64() >= repaired["before"].as_f64(), "{repaired}");
}

#[test]
fn repairs_on_random_tags_promise_next_to_nothing() {
    let rules = "RULE blind\n(*) IF [-1].pos=n THEN v\n";
    let sandbox = Sandbox::with_rules("gold.txt", &noise(4, 400), "tagging", rules);
    let guards = repairs(&sandbox, "blind").into_iter().filter(|it| it["kind"] == "guard");
    for guard in guards {
        assert!(
            guard["gain"].as_f64().unwrap() < 0.6 * guard["gain_on_gold"].as_f64().unwrap(),
            "{guard}"
        );
    }
}

#[test]
fn lucky_fixes_are_not_credited_under_another_model_or_apart_from_their_comments() {
    let (sandbox, _) = learned_from(&noise(1, 400));
    sandbox.write("w/tagging.rules", sandbox.read("w/tagging.rules").replace("\nRULE", "\n\nRULE"));
    let evaluation = sandbox.json(&["eval", "w", "--stage", "tagging", "--model", "trigram"]);
    assert!(
        gain(&evaluation, "with_rules") <= 0.0 && !evaluation["in_sample"].is_null(),
        "{evaluation}"
    );
}
