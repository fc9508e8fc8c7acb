//! The commands that every stage shares, tried on tagging.

mod applying;
mod checking;
mod creating;
mod documents;
mod faults;
mod fetching;
mod fields;
mod limits;
mod mending;
mod scoring;
mod sharing;
pub mod versions;

use std::path::{Path, PathBuf};

use crate::support::{PRONOUNS, Run, Sandbox, in_every_fold};

/// 工作 is a noun after 的 in one line of three, and else a verb.
fn gold() -> String {
    let lines = "他/r 的/u 工作/n 好/a\n他/r 在/d 工作/v\n我/r 不/d 工作/v\n";
    in_every_fold(&lines.repeat(2), PRONOUNS)
}

const NOUN_RULE: &str = "RULE noun\nv -> n IF [-1].word=的\n";
/// Right after 的, and wrong in twenty other places.
const RASH_RULE: &str = "RULE rash\n工作(n-v) IF [-1].pos=u|d THEN n\n";

fn rule_base(rules: &str) -> Sandbox {
    Sandbox::with_rules("gold.txt", &gold(), "tagging", rules)
}

fn in_project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// The commands that `--help` lists.
fn command_names(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.output(&["--help"]);
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").take_while(|it| !it.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[track_caller]
fn assert_refused(run: &Run, cause: &str) {
    assert!(run.code == 2 && run.stderr.contains(cause), "{}: {}", run.code, run.stderr);
}

#[track_caller]
fn assert_shows(text: &str, parts: &[&str]) {
    let squeezed = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(squeezed.contains(part), "no `{part}` in:\n{text}");
    }
}
