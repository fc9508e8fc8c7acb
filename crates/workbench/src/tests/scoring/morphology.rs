//! The same for morphology, where a set gives words features even if no rule names it.

use proptest::sample::select;
use rulebench_corpus::Words;
use rulebench_text::Symbol;

use super::*;

const RULES: &[&str] = &[
    "(V;PST) * -> *ed",
    "(V;PST) *e -> *ed",
    "(V;PST) *y -> *ied INSTEAD",
    "(V) * -> *s",
    "(V;PRS) * -> *s IF length>3",
    "(V;PRS) * -> *s\nSET PST = VBD",
    "(V;PRS) * -> *s\nSET PST = VBN",
    "(V;PRS) * -> *s\nSET PST = VBD | VBN",
];

fn row() -> impl Strategy<Value = Sentence> {
    let endings = &[("V;PST", "ed"), ("V;VBD", "ed"), ("V;VBN", "en"), ("V;PRS", "s")];
    ("[bt][ao][kl][ey]?", select(endings)).prop_map(|(lemma, (features, ending))| Sentence {
        lemmas: vec![Symbol::new(&lemma)],
        features: vec![Symbol::new(features)],
        ..Words::from_iter([&*(lemma + ending)]).into()
    })
}

/// A set can be defined only once.
fn has_one_set_at_most(rules: &Numbered<&str>) -> bool {
    rules.iter().filter(|(_, rule)| rule.contains("SET")).count() <= 1
}

proptest! {
    #![proptest_config(seeded!(64))]

    #[test]
    fn scores_after_edits_equal_those_from_scratch(
        gold in prop::collection::vec(row(), 10..30),
        rules in numbered(select(&RULES[..5]), 5),
        edits in Edit::several(|| select(RULES)),
    ) {
        let mut edited = rules.clone();
        let edits = edits.into_iter().take_while(|(edit, _)| {
            edit.clone().apply(&mut edited, 0);
            has_one_set_at_most(&edited)
        });
        let edits = edits.collect();
        let trial = Trial { engine: engine_with(gold), stage: StageKind::Morphology, model: Model::None };
        trial.check_gains(&rules)?;
        trial.check_edits(rules, edits)?;
    }
}
