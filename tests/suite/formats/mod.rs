//! Reading and converting corpora and lexicons, and correcting the gold.

mod corrections;
mod faults;
mod layouts;
mod lexicons;
mod lookalikes;
mod parallel;
mod reading;
mod real;
mod refusals;
mod treebanks;

use crate::support::Sandbox;

fn convert(content: impl AsRef<[u8]>, to: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("file", content);
    sandbox.output(&["corpus", "convert", "file", "--to", to, "--strict-input"])
}

/// The message of a command that must fail.
fn refusal(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let run = sandbox.run(arguments);
    assert_eq!(run.code, 2, "{arguments:?} gave {}{}", run.stdout, run.stderr);
    run.stderr
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// A sandbox with the rule base `w`, whose gold is the file `gold`.
fn with_gold(content: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("gold", content);
    sandbox.output(&["init", "w", "--gold", "gold"]);
    sandbox
}

fn correct(sandbox: &Sandbox, line: u32, changes: &[&str]) -> String {
    sandbox.output(&[&["gold", "correct", "w", &format!("gold:{line}")], changes].concat())
}

fn bytes_of(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    std::fs::read(sandbox.path(name)).unwrap()
}

/// A sentence as the rule base sees it.
fn shown(sandbox: &Sandbox, line: u32) -> String {
    let output = sandbox.output(&["gold", "show", "w", &format!("gold:{line}")]);
    output.lines().last().unwrap().to_owned()
}
