//! The tagging stage, and the rule language as a linguist meets it there.

mod estimates;
mod language;
mod learning;
mod readings;
mod real;
mod rules;
mod weighing;

use crate::support::{STOPS, Sandbox, in_every_fold};

/// 比 is mostly a preposition, and 工作 and 研究 mostly verbs. Every fold has every line.
fn gold() -> String {
    let lines = [
        "他/r 比/p 我/r 高/a",
        "我/r 比/p 他/r 好/a",
        "男女/n 的/u 比/n 高/a",
        "我们/r 比/v 速度/n",
        "他/r 不/d 工作/v",
        "我/r 在/d 工作/v ，/w 他/r 在/d 研究/v",
        "他/r 的/u 工作/vn 好/a",
        "我/r 不/d 研究/v",
        "我/r 的/u 研究/vn 好/a ！/w",
    ];
    in_every_fold(&lines.join(" 。/w\n"), STOPS)
}

fn rule_base(rules: &str) -> Sandbox {
    Sandbox::with_rules("gold.txt", &gold(), "tagging", rules)
}

fn tag(sandbox: &Sandbox, model: &str, words: &str) -> String {
    let command = ["apply", "w", "--stage", "tagging", "--from", "words", "--model", model];
    sandbox.filter(&command, words).trim_end().to_owned()
}

fn scores(rules: &str) -> String {
    rule_base(rules).scores("tagging", &["--model", "none"])
}

const BI_NOUN: &str = "RULE bi-noun\n比(n-v-p)\nIF 比.LeftNeighbor.yx=的|之 THEN n ELSE v|p\n";
