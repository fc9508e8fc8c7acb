//! No work is lost or damaged: not in the journal, in a treebank, or among colleagues.

#[cfg(unix)]
mod editor;
mod files;
mod growth;
mod journal;
mod treebanks;

use crate::support::{Run, Sandbox};

/// A sandbox with the rule base `w`, whose gold is the file `gold`.
fn with_gold(gold: &str) -> Sandbox {
    Sandbox::with_rules("gold", gold, "tagging", "")
}

fn correct(sandbox: &Sandbox, line: usize, changes: &[&str]) -> Run {
    sandbox.run(&[&["gold", "correct", "w", &format!("gold:{line}")], changes].concat())
}

#[track_caller]
fn assert_ends(run: Run, code: i32, remark: &str) {
    assert!(run.code == code && run.stderr.contains(remark), "{}: {}", run.code, run.stderr);
}
