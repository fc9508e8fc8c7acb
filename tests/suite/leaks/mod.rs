//! Ways in which the gold could reach what is scored on it.

mod folds;
mod real;
mod set_aside;
mod spacing;
mod warnings;

use std::ops::Range;

use serde_json::Value;

use crate::support::Sandbox;

/// A word that no other `number` gives.
fn name(number: u32) -> String {
    format!("{}氏", char::from_u32('一' as u32 + 2000 + number).unwrap())
}

/// A long sentence for each of `numbers`, with one word that is its own.
fn tagged(numbers: Range<u32>) -> String {
    let rest = "昨天/t 在/p 学校/n 里/f 认真/ad 地/u 学习/v 汉语/n 语法/n 。/w";
    let line = |number| format!("{}/{} {rest}\n", name(number), ["nr", "ns"][number as usize % 2]);
    numbers.map(line).collect()
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// What a command that must succeed says on standard error.
fn said(sandbox: &Sandbox, line: &str) -> String {
    let run = sandbox.run(&words(line));
    assert_eq!(run.code, 0, "{line}: {}", run.stderr);
    run.stderr
}

fn eval(sandbox: &Sandbox, stage: &str) -> Value {
    sandbox.json(&["eval", "w", "--stage", stage, "--model", "none"])
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}
