//! The parsers on Universal Dependencies treebanks.

use super::*;
use crate::support::real_data;

/// The first and last sentences of a real file, cut after `count`.
fn cut(name: &str, count: usize) -> [String; 2] {
    let text = std::fs::read_to_string(real_data(name)).unwrap();
    let blocks: Vec<_> = text.split_inclusive("\n\n").collect();
    [blocks[..count].concat(), blocks[count..].concat()]
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn chinese_reaches_its_targets() {
    let (train, dev) = (real_data("ud-zh-gsd/train.conllu"), real_data("ud-zh-gsd/dev.conllu"));
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--gold", &train]);
    let figure = measures(&sandbox, &["--gold", &dev, "--model", "perceptron"]);
    let [uas, las] = ["uas", "las"].map(figure);
    assert!(uas >= 78.0 && las >= 74.5, "UAS {uas}, LAS {las}");

    let parsed = sandbox.output(&["apply", "w", "--stage", "dependency", "--from", "conllu", &dev]);
    assert_eq!(valid_trees(&parsed).len(), 500);

    sandbox.write("seen.conllu", &cut("ud-zh-gsd/train.conllu", 500)[0]);
    let seen = measures(&sandbox, &words("--gold seen.conllu --model frames"))("uas");
    assert!(seen >= 90.0, "UAS {seen} from frames, on sentences that they were counted on");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn english_goes_through_the_same_commands() {
    let [first, rest] = cut("ud-en-ewt/dev.conllu", 400);
    let sandbox = Sandbox::with_rules("gold.conllu", &rest, "dependency", "");
    sandbox.write("test.conllu", first);
    let las = measures(&sandbox, &words("--gold test.conllu --model perceptron"))("las");
    assert!(las >= 72.0, "LAS {las}");
    let parsed = sandbox.output(&words("apply w --stage dependency --from conllu test.conllu"));
    assert_eq!(valid_trees(&parsed).len(), 400);
    let remarks = findings(&sandbox, "gold");
    assert!(remarks.iter().any(|remark| remark.contains("breaks axiom IV")), "{remarks:?}");
}
