//! The shipped rule bases on real text, learned from a third of it to keep the tests short.

use serde_json::Value;

use crate::support::{Sandbox, real_data};

fn rule_base(from: &str, tagged: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let train = std::fs::read_to_string(real_data("tatoeba/train.tsv")).unwrap();
    sandbox.write("part.tsv", train.lines().step_by(3).collect::<Vec<_>>().join("\n"));
    let [tagged, lexicon] = [tagged, "lexicons/cedict.txt.gz"].map(real_data);
    let files = ["--gold", &tagged, "part.tsv", "--lexicon", &lexicon];
    sandbox.output(&[&["init", "w", "--from", from][..], &files].concat());
    sandbox
}

fn evaluate(sandbox: &Sandbox, options: &[&str]) -> Value {
    let dev = real_data("tatoeba/dev.tsv");
    sandbox.json(&[&["eval", "w", "--stage", "transfer", "--gold", &dev], options].concat())
}

fn figure(evaluation: &Value, key: &str) -> f64 {
    evaluation["with_rules"][key].as_f64().unwrap()
}

/// Checks the BLEU that is reached, what the rules earn of it, and that context helps word choice.
/// Gives chrF.
fn assert_quality(sandbox: &Sandbox, least_bleu: f64) -> f64 {
    let with_rules = evaluate(sandbox, &["--model", "context"]);
    sandbox.write("w/transfer.rules", "");
    sandbox.write("w/synthesis.rules", "");
    let without = evaluate(sandbox, &[]);
    let [bleu, bare] = [&with_rules, &without].map(|it| figure(it, "bleu"));
    assert!(bleu >= least_bleu && bleu - bare >= 3.0, "BLEU {bleu}, and {bare} without rules");
    let [commonest, context] =
        [&without["models"][0], &without].map(|it| figure(it, "word_choice"));
    assert!(context > commonest, "word choice {context}, and {commonest} with no context");
    figure(&with_rules, "chrf")
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn chinese_to_english() {
    let chrf = assert_quality(&rule_base("zh-en", "peoples-daily/train.txt"), 14.0);
    assert!(chrf >= 41.0, "chrF {chrf}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn english_to_chinese() {
    assert_quality(&rule_base("en-zh", "penn-sample/train.mrg"), 21.0);
}
