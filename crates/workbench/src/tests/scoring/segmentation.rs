//! The same for segmentation, which has shortcuts of its own.

use proptest::sample::select;

use super::*;
use crate::StageKind;

/// Words that overlap in every way, so that most strings are ambiguous.
const TOKENS: &[(&str, &str)] = &[
    ("甲", "n"),
    ("乙", "v"),
    ("丙", "n"),
    ("丙", "v"),
    ("甲乙", "n"),
    ("乙丙", "v"),
    ("丙甲", "n"),
    ("甲乙丙", "v"),
    ("乙乙", "v"),
    ("，", "w"),
];
/// What comes before a rule's condition, and after it.
const FORMS: &[(&str, &str)] = &[
    ("ABC(A+BC, AB+C)", "THEN A+BC"),
    ("ABC(A+BC, AB+C)", "THEN AB+C ELSE A+BC"),
    ("AB(AB, A+B)", "THEN A+B"),
    ("A乙(A乙, A+乙)", "THEN A乙"),
    ("FORM A丙", ""),
    ("FORM A+A", ""),
    ("FORM /乙+/ + /甲|丙/", ""),
    ("JOIN A+B", ""),
    ("JOIN A+乙+B", ""),
    ("SPLIT A+B", ""),
    ("SPLIT 甲+A", ""),
];
const TESTS: &[&str] = &[
    "%A.pos=n",
    "%A.word=甲|乙丙",
    "%A.shape=han1",
    "%A.suffix=乙",
    "[-1].pos=v",
    "[+1].word=丙",
    "[+2].shape=han2",
    "[-2].prefix=甲",
    "[-5..-1].word=乙",
    "known=no",
];

#[derive(Clone, Debug)]
struct RandomRule {
    form: (&'static str, &'static str),
    condition: String,
}

impl Display for RandomRule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} IF {} {}", self.form.0, self.condition, self.form.1)
    }
}

fn specimen() -> impl Strategy<Value = RandomRule> {
    let parts = (select(FORMS), prop::collection::vec(select(TESTS), 1..3));
    parts.prop_map(|(form, tests)| RandomRule { form, condition: tests.join(", ") })
}

fn gold() -> impl Strategy<Value = Gold> {
    prop::collection::vec(prop::collection::vec(select(TOKENS), 1..10), 5..10)
}

fn trial(gold: &Gold, model: Model) -> Trial {
    Trial { engine: engine(gold), stage: StageKind::Segmentation, model }
}

proptest! {
    #![proptest_config(seeded!(24))]

    /// No index can see into a negation.
    #[test]
    fn indexed_rules_score_as_those_tried_everywhere(gold in gold(), rules in numbered(specimen(), 9)) {
        let hidden = |(name, rule): &(usize, RandomRule)| {
            (*name, RandomRule { condition: format!("NOT NOT ({})", rule.condition), ..*rule })
        };
        let (trial, unindexed) = (trial(&gold, Model::None), rules.iter().map(hidden).collect_vec());
        prop_assert_eq!(scores(&trial.scored_afresh(&rules)), scores(&trial.scored_afresh(&unindexed)));
    }

    #[test]
    fn a_gain_is_what_taking_the_rule_out_loses(gold in gold(), rules in numbered(specimen(), 6), model in models()) {
        trial(&gold, model).check_gains(&rules)?;
    }

    #[test]
    fn scores_after_edits_equal_scores_from_scratch(
        gold in gold(),
        rules in numbered(specimen(), 6),
        edits in Edit::several(specimen),
        model in models(),
    ) {
        trial(&gold, model).check_edits(rules, edits)?;
    }

    #[test]
    fn weights_gains_and_scores_after_edits_equal_those_from_scratch(
        gold in prop::collection::vec(prop::collection::vec(select(TOKENS), 4..12), 15..25),
        rules in numbered(marked(specimen()), 6),
        edits in Edit::with_weighing(|| marked(specimen())),
        model in models(),
    ) {
        let trial = trial(&gold, model);
        trial.check_gains(&rules)?;
        trial.check_edits(rules, edits)?;
    }
}
