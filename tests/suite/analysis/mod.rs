//! Tests of the analysis stage, `parse` and `reestimate`.

mod enumeration;
mod features;
mod learning;
mod parsing;
mod real;
mod scores;
mod shipped;

use serde_json::Value;

use crate::support::Sandbox;

/// The rule base `w`, with no treebank.
fn grammar(rules: &str) -> Sandbox {
    with_lexicon(rules, "word\tpos\n_\tx\n")
}

/// The same with a lexicon, whose cells are parted by tabs.
fn with_lexicon(rules: &str, lexicon: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("w/rulebase.ron", r#"(version: 1, lexicons: [(path: "lexicon.tsv")])"#);
    sandbox.write("w/lexicon.tsv", lexicon);
    sandbox.write("w/analysis.rules", rules);
    sandbox
}

/// The rule base `w`, with `trees` as its gold and these analysis `settings`.
fn with_treebank(rules: &str, trees: &str, settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("w/trees.mrg", trees);
    sandbox.write("w/analysis.rules", rules);
    let gold = if trees.is_empty() { "" } else { r#"(path: "trees.mrg")"# };
    let manifest = format!("(version: 1, gold: [{gold}], settings: (analysis: ({settings})))");
    sandbox.write("w/rulebase.ron", manifest);
    sandbox
}

fn tree_with(sandbox: &Sandbox, options: &[&str], tagged: &str) -> String {
    let command = ["apply", "w", "--stage", "analysis", "--from", "tagged"];
    sandbox.filter(&[&command, options].concat(), tagged).trim_end().to_owned()
}

fn tree(sandbox: &Sandbox, tagged: &str) -> String {
    tree_with(sandbox, &[], tagged)
}

fn is_whole(sandbox: &Sandbox, tagged: &str) -> bool {
    !tree(sandbox, tagged).starts_with("(ROOT")
}

/// The best tree's nodes, the root last.
fn nodes(sandbox: &Sandbox, tagged: &str) -> Vec<Value> {
    let listing = sandbox.filter(&["parse", "w", "--from", "tagged", "--json"], tagged);
    let listing: Value = serde_json::from_str(&listing).unwrap();
    listing["parses"][0]["nodes"].as_array().unwrap().clone()
}

fn root_features(sandbox: &Sandbox, tagged: &str) -> Value {
    nodes(sandbox, tagged).pop().unwrap()["features"].take()
}

/// The figures that `eval` gives for the rules of `w`.
fn measures(sandbox: &Sandbox, options: &[&str]) -> Value {
    sandbox.json(&[&["eval", "w", "--stage", "analysis"], options].concat())["with_rules"].take()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
