//! The segmentation stage.

mod learning;
mod real;
mod rules;
mod shipped;
mod weighing;

use crate::support::{STOPS, Sandbox, in_every_fold};

/// The lexicon prefers 这里 面 and 才能.
const GOLD: &str = "这里/r 很/d 好/a\n这里/r 有/v 面/n\n这里/r 的/u 面/n 好/a\n这/r 里面/f 有/v 书/n\n\
                    他/r 的/u 才能/n 很/d 高/a\n她/r 的/u 才能/n 高/a\n努力/v 才/d 能/v 成功/v\n";

fn rule_base(rules: &str) -> Sandbox {
    let lines = GOLD.trim_end().replace('\n', " 。/w\n") + " ！/w";
    Sandbox::with_rules("gold.txt", &in_every_fold(&lines, STOPS), "segmentation", rules)
}

fn segment(sandbox: &Sandbox, model: &str, text: &str) -> String {
    let arguments = ["apply", "w", "--stage", "segmentation", "--model", model];
    sandbox.filter(&arguments, text).trim_end().to_owned()
}

fn scores(sandbox: &Sandbox) -> String {
    sandbox.scores("segmentation", &["--model", "none"])
}

/// The F1 of `w` on `gold`, without its rules and with them.
fn f1(sandbox: &Sandbox, gold: &str, model: &str) -> [f64; 2] {
    let arguments = ["eval", "w", "--stage", "segmentation", "--gold", gold, "--model", model];
    let report = sandbox.json(&arguments);
    ["without_rules", "with_rules"].map(|key| report[key]["f1"].as_f64().unwrap())
}
