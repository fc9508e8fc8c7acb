//! The shipped rule bases on real text, learned from a part of it to keep the tests short.

use crate::support::{Sandbox, real_data};

/// BLEU on `tatoeba` with the written rules, and what they earn.
fn bleu_and_gain(from: &str, tagged: &str) -> (f64, f64) {
    let sandbox = Sandbox::new();
    let train = std::fs::read_to_string(real_data("tatoeba/train.tsv")).unwrap();
    sandbox.write("part.tsv", train.lines().step_by(3).collect::<Vec<_>>().join("\n"));
    let (tagged, lexicon, dev) =
        (real_data(tagged), real_data("lexicons/cedict.txt.gz"), real_data("tatoeba/dev.tsv"));
    sandbox.output(&[
        "init",
        "w",
        "--from",
        from,
        "--gold",
        &tagged,
        "part.tsv",
        "--lexicon",
        &lexicon,
    ]);
    let figures =
        sandbox.json(&["eval", "w", "--stage", "transfer", "--model", "context", "--gold", &dev]);
    let [with, without] =
        ["with_rules", "without_rules"].map(|key| figures[key]["bleu"].as_f64().unwrap());
    (with, with - without)
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn chinese_to_english() {
    let (bleu, gain) = bleu_and_gain("zh-en", "peoples-daily/train.txt");
    assert!(bleu >= 14.0 && gain >= 3.0, "BLEU {bleu}, of which transfer rules earn {gain}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn english_to_chinese() {
    let (bleu, gain) = bleu_and_gain("en-zh", "penn-sample/train.mrg");
    assert!(bleu >= 21.0 && gain >= 3.0, "BLEU {bleu}, of which transfer rules earn {gain}");
}
