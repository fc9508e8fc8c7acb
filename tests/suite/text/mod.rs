//! Accents, joiners, encodings and languages, and the catalogues and memories of translators.

mod accents;
mod catalogues;
mod guessing;

use crate::support::Sandbox;

/// The JSON lines that a file converts to, and what was said about it.
fn converted(content: impl AsRef<[u8]>) -> (Vec<serde_json::Value>, String) {
    let sandbox = Sandbox::new();
    sandbox.write("file", content);
    let run = sandbox.run(&["corpus", "convert", "file", "--to", "jsonl"]);
    (run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect(), run.stderr)
}
