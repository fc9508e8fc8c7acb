//! Every shortcut in scoring gives what the long way does.

mod naive;
mod specimens;

use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::Index;

use self::specimens::{Gold, Specimen, gold, specimen};
use super::{Criteria, RuleScore, Scorer};
use crate::control::Control;
use crate::corpus::{Corpus, Sentence, Tag};
use crate::stages::{Engine, Model, Resources, RuleBook, StageKind};

const STAGE: StageKind = StageKind::Tagging;

fn engine(gold: &Gold) -> Engine {
    let sentence = |tokens: &Vec<(&str, &str)>| Sentence {
        words: tokens.iter().map(|(word, _)| *word).collect(),
        tags: tokens.iter().map(|(_, tag)| Tag::new(tag)).collect(),
        ..Sentence::default()
    };
    let mut resources = Resources::default();
    let corpus = Corpus::from_files(vec![gold.iter().map(sentence).collect()]);
    resources.gold[STAGE as usize] = Arc::new(corpus);
    Engine::new(resources)
}

/// Rules under the numbers that name them.
fn book(rules: &[(usize, Specimen)]) -> RuleBook {
    let source = rules.iter().map(|(name, rule)| format!("RULE r{name}\n{rule}\n")).join("");
    RuleBook::default().with(STAGE, &source)
}

fn scored_afresh(engine: &Engine, book: &RuleBook, model: Model) -> Scorer {
    let (file, control) = (Arc::clone(book.file(STAGE)), Control::default());
    let program = engine.compile(STAGE, book, model);
    assert!(!program.diagnostics().iter().any(|found| found.is_error()), "{}", file.source());
    let scorer = Scorer::new(engine.gold_cases(STAGE), file, program, &control).unwrap();
    scorer.with_gains(&control).unwrap()
}

fn scores(scorer: &Scorer) -> Vec<RuleScore> {
    scorer.scores(&Criteria::default())
}

#[derive(Clone, Debug)]
enum Edit {
    Rewrite(Index, Specimen),
    Insert(Index, Specimen),
    Delete(Index),
    Swap(Index, Index),
}

impl Edit {
    fn any() -> impl Strategy<Value = Self> {
        prop_oneof![
            3 => (any::<Index>(), specimen()).prop_map(|(at, rule)| Self::Rewrite(at, rule)),
            1 => (any::<Index>(), specimen()).prop_map(|(at, rule)| Self::Insert(at, rule)),
            1 => any::<Index>().prop_map(Self::Delete),
            1 => any::<(Index, Index)>().prop_map(|(one, other)| Self::Swap(one, other)),
        ]
    }

    fn apply(self, rules: &mut Vec<(usize, Specimen)>, unused_name: usize) {
        let count = rules.len();
        match self {
            Self::Insert(at, rule) => rules.insert(at.index(count + 1), (unused_name, rule)),
            _ if count == 0 => {}
            Self::Rewrite(at, rule) => rules[at.index(count)].1 = rule,
            Self::Delete(at) => drop(rules.remove(at.index(count))),
            Self::Swap(one, other) => rules.swap(one.index(count), other.index(count)),
        }
    }
}

fn numbered(most: usize) -> impl Strategy<Value = Vec<(usize, Specimen)>> {
    let rules = prop::collection::vec(specimen(), 1..most);
    rules.prop_map(|rules| rules.into_iter().enumerate().collect())
}

fn models() -> impl Strategy<Value = Model> {
    prop::sample::select(&[Model::None, Model::Bigram, Model::Trigram][..])
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1998),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn indexed_scores_equal_the_naive_evaluator(gold in gold(), rules in numbered(8)) {
        let scorer = scored_afresh(&engine(&gold), &book(&rules), Model::None);
        let rules = rules.into_iter().map(|(_, rule)| rule).collect_vec();
        let expected = naive::evaluate(&gold, &rules, None);
        prop_assert_eq!(scorer.tally().right as i64, expected.right);
        for (index, score) in scores(&scorer).into_iter().enumerate() {
            prop_assert_eq!((score.counts.fired, score.counts.correct), expected.counts[index]);
            let without = naive::evaluate(&gold, &rules, Some(index));
            prop_assert_eq!(score.gain, Some(expected.right - without.right));
        }
    }

    #[test]
    fn more_rules_than_one_block_of_the_sieve_count_as_the_naive_evaluator_does(
        mut gold in gold(),
        rules in prop::collection::vec(specimen(), 65..80),
    ) {
        gold.truncate(6);
        let numbered = rules.iter().cloned().enumerate().collect_vec();
        let scores = scores(&scored_afresh(&engine(&gold), &book(&numbered), Model::None));
        let counts = scores.iter().map(|score| (score.counts.fired, score.counts.correct));
        prop_assert_eq!(counts.collect_vec(), naive::evaluate(&gold, &rules, None).counts);
    }

    #[test]
    fn a_gain_is_what_taking_the_rule_out_loses(gold in gold(), rules in numbered(7), model in models()) {
        let engine = engine(&gold);
        let scorer = scored_afresh(&engine, &book(&rules), model);
        for (index, score) in scores(&scorer).into_iter().enumerate() {
            let others = [&rules[..index], &rules[index + 1..]].concat();
            let without = scored_afresh(&engine, &book(&others), model).tally();
            prop_assert_eq!(score.gain, Some(scorer.tally().right as i64 - without.right as i64));
        }
    }

    #[test]
    fn scores_after_edits_equal_scores_from_scratch(
        gold in gold(),
        mut rules in numbered(7),
        edits in prop::collection::vec((Edit::any(), any::<bool>()), 1..6),
        model in models(),
    ) {
        let (engine, control) = (engine(&gold), Control::default());
        let mut scorer = scored_afresh(&engine, &book(&rules), model);
        for (step, (edit, pauses)) in edits.into_iter().enumerate() {
            edit.apply(&mut rules, 100 + step);
            let book = book(&rules);
            let (file, program) = (Arc::clone(book.file(STAGE)), engine.compile(STAGE, &book, model));
            let mut last = None;
            scorer = scorer.revise(file, program, &control, &mut |preview| last = Some(preview)).unwrap();
            let expected = scored_afresh(&engine, &book, model);
            let edited = |scorer| scores(scorer).into_iter().find(|score| last.is_some_and(|last| last.rule == score.rule));
            prop_assert_eq!(edited(&scorer), edited(&expected));
            if let Some((preview, score)) = last.zip(edited(&expected)) {
                prop_assert_eq!(preview.counts, score.counts);
            }
            prop_assert_eq!(scorer.tally(), expected.tally());
            let settled = scorer.with_gains(&control).unwrap();
            prop_assert_eq!(scores(&settled), scores(&expected));
            if pauses {
                scorer = settled;
            }
        }
    }
}
