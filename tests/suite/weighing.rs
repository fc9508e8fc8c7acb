//! What the three stages' tests of weighed rules share, and those on real corpora.

use std::fs;

use crate::support::{Sandbox, real_data};

/// Seeded random numbers.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = xxhash_rust::xxh3::xxh3_64(&self.0.to_le_bytes());
        self.0 as usize % limit
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

#[derive(Debug)]
pub struct Figures {
    /// Fired and correct.
    pub counts: (u64, u64),
    pub gain: i64,
    pub weight: Option<f64>,
}

/// The figures of each rule of `w` in `stage`.
pub fn figures(sandbox: &Sandbox, stage: &str, model: &str) -> Vec<Figures> {
    let scores = sandbox.json(&["score", "w", "--stage", stage, "--model", model]);
    let of_rule = |rule: &serde_json::Value| Figures {
        counts: (rule["fired"].as_u64().unwrap(), rule["correct"].as_u64().unwrap()),
        gain: rule["gain"].as_i64().unwrap(),
        weight: rule["weight"].as_f64(),
    };
    scores["rules"].as_array().unwrap().iter().map(of_rule).collect()
}

/// The points that the rules of `w` add to the default model's `measure` on `text`.
pub fn gain_on(sandbox: &Sandbox, stage: &str, measure: &str, text: &str) -> f64 {
    let report = sandbox.json(&["eval", "w", "--stage", stage, "--gold", text]);
    let figure = |key: &str| report[key][measure].as_f64().unwrap();
    100.0 * (figure("with_rules") - figure("without_rules"))
}

/// `rules` with each one marked `WEIGHED`.
pub fn marked(rules: &str) -> String {
    let mark = |line: &str| if line.starts_with("RULE ") { " WEIGHED" } else { "" };
    rules.lines().map(|line| format!("{line}{}\n", mark(line))).collect()
}

/// The gain on `dev` of the unmended tagging rules, weighed, with so many `lines` of gold.
fn gain_of_unmended_rules(lines: usize) -> f64 {
    let train = fs::read_to_string(real_data("peoples-daily/train.txt")).unwrap();
    let gold: String = train.split_inclusive('\n').take(lines).collect();
    let rules = marked(include_str!("../../rulebases/zh-pku-drafts/tagging.rules"));
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "tagging", &rules);
    gain_on(&sandbox, "tagging", "accuracy", &real_data("peoples-daily/dev.txt"))
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn unmended_rules_cost_nothing_once_weighed() {
    let gain = gain_of_unmended_rules(usize::MAX);
    assert!(gain >= 0.0, "{gain}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn unmended_rules_help_a_model_with_little_gold_once_weighed() {
    let gain = gain_of_unmended_rules(1000);
    assert!(gain >= 0.1, "{gain}");
}
