//! The same for dependency parsing, with rules that are obeyed and rules that are weighed.

use proptest::sample::select;
use rulebench_corpus::Dependency;
use rulebench_text::Symbol;

use super::*;
use crate::StageKind;

const TOKENS: &[(&str, &str)] = &[("甲", "n"), ("乙", "n"), ("丙", "v"), ("丁", "v"), ("戊", "a")];
const ACTIONS: &[&str] = &[
    "ATTACH TO [-1]",
    "ATTACH TO [-1] AS obj",
    "ATTACH TO [+1] AS mod",
    "ATTACH TO ROOT",
    "FORBID TO [+1..]",
    "FORBID TO [..-2]",
    "FORBID AS mod",
    "REATTACH TO [-1]",
    "REATTACH TO grand AS obj",
    "RELABEL AS obj",
    "RELABEL AS mod",
];
const TESTS: &[&str] =
    &["pos=n", "pos=v|a", "word=甲|丙", "gov.pos=n", "[-1].pos=v", "[+2].word!=乙"];

fn specimen() -> impl Strategy<Value = Marked<String>> {
    marked(
        (select(ACTIONS), select(TESTS)).prop_map(|(action, test)| format!("{action} IF {test}")),
    )
}

/// Each word depends on an earlier one, most often the last. Its relation goes with the word, which
/// tags alone cannot tell, so that rules have something to add.
fn sentence() -> impl Strategy<Value = Sentence> {
    let words = prop::collection::vec((select(TOKENS), select(&[1, 1, 1, 2][..])), 2..7);
    words.prop_map(|words| {
        let arc = |(index, &((word, _), distance)): (usize, &((&str, &str), usize))| {
            let governor = (index > 0).then(|| index.saturating_sub(distance) as u32);
            let relation = if "甲丙".contains(word) { "obj" } else { "mod" };
            Dependency { governor, relation: Symbol::new(governor.map_or("root", |_| relation)) }
        };
        Sentence {
            words: words.iter().map(|((word, _), _)| *word).collect(),
            tags: words.iter().map(|((_, tag), _)| Tag::new(tag)).collect(),
            dependencies: words.iter().enumerate().map(arc).collect(),
            ..Sentence::default()
        }
    })
}

proptest! {
    #![proptest_config(seeded!(24))]

    #[test]
    fn weights_gains_and_scores_after_edits_equal_those_from_scratch(
        gold in prop::collection::vec(sentence(), 15..25),
        rules in numbered(specimen(), 6),
        edits in Edit::with_weighing(specimen),
        model in select(&[Model::None, Model::Frames, Model::Perceptron][..]),
    ) {
        let trial = Trial { engine: engine_with(gold), stage: StageKind::Dependency, model };
        trial.check_gains(&rules)?;
        trial.check_edits(rules, edits)?;
    }
}
