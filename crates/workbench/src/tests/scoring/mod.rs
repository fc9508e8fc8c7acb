//! Every shortcut in scoring gives what the long way does.

mod dependency;
mod morphology;
mod naive;
mod segmentation;
mod specimens;
mod translation;

use std::fmt::{Debug, Display};
use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestCaseResult;
use rulebench_corpus::{Corpus, Sentence, Tag};
use rulebench_engine::scoring::{Criteria, RuleScore, Scorer};
use rulebench_engine::{Engine, Model, Program, Resources, RuleBook};
use rulebench_rules::RuleFile;
use rulebench_text::control::Control;
use rulebench_text::seeded;

use self::specimens::{Gold, gold, specimen};
use crate::StageKind;
use crate::stages::plain_engine;

const STAGE: StageKind = StageKind::Tagging;

fn engine(gold: &Gold) -> Engine {
    let sentence = |tokens: &Vec<(&str, &str)>| Sentence {
        words: tokens.iter().map(|(word, _)| *word).collect(),
        tags: tokens.iter().map(|(_, tag)| Tag::new(tag)).collect(),
        ..Sentence::default()
    };
    engine_with(gold.iter().map(sentence).collect())
}

fn engine_with(gold: Vec<Sentence>) -> Engine {
    let (mut resources, corpus) = (Resources::default(), Corpus::from_files(vec![gold]));
    for stage in StageKind::all() {
        resources.gold[stage] = Arc::new(corpus.subset(|it| stage.can_judge(it))).into();
    }
    plain_engine(resources)
}

/// Rules under the numbers that name them.
type Numbered<R> = Vec<(usize, R)>;

struct Trial {
    engine: Engine,
    stage: StageKind,
    model: Model,
}

impl Trial {
    fn compile(&self, rules: &[(usize, impl Display)]) -> (Arc<RuleFile>, Arc<dyn Program>) {
        let source = rules.iter().map(|(name, rule)| format!("RULE r{name} {rule}\n")).join("");
        let book = RuleBook::default().with(self.stage, &source);
        let program = self.engine.compile(self.stage, &book, self.model);
        assert!(!program.diagnostics().iter().any(|found| found.is_error()), "{source}");
        (Arc::clone(book.file(self.stage)), program)
    }

    fn scored_afresh(&self, rules: &[(usize, impl Display)]) -> Scorer {
        let ((file, program), control) = (self.compile(rules), Control::default());
        let scorer = Scorer::new(self.engine.gold_cases(self.stage), file, program, &control);
        scorer.unwrap().with_gains(&control).unwrap()
    }

    fn check_gains(&self, rules: &[(usize, impl Display + Clone)]) -> TestCaseResult {
        let scorer = self.scored_afresh(rules);
        for (index, score) in scores(&scorer).into_iter().enumerate() {
            let without = self.scored_afresh(&[&rules[..index], &rules[index + 1..]].concat());
            let gain = scorer.tally().right as i64 - without.tally().right as i64;
            prop_assert_eq!(score.gain, Some(gain));
        }
        Ok(())
    }

    /// Each edit comes with whether the other rules' gains are settled before the next.
    fn check_edits<R: Display>(
        &self,
        mut rules: Numbered<R>,
        edits: Vec<(Edit<R>, bool)>,
    ) -> TestCaseResult {
        let (mut scorer, control) = (self.scored_afresh(&rules), Control::default());
        for (step, (edit, pauses)) in edits.into_iter().enumerate() {
            edit.apply(&mut rules, 100 + step);
            let ((file, program), mut last) = (self.compile(&rules), None);
            scorer = scorer.revise(file, program, &control, &mut |seen| last = Some(seen)).unwrap();
            let expected = self.scored_afresh(&rules);
            let is_edited = |score: &RuleScore| last.is_some_and(|last| last.rule == score.rule);
            let edited = |scorer| scores(scorer).into_iter().find(is_edited);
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
        Ok(())
    }
}

fn without_model(gold: &Gold) -> Trial {
    Trial { engine: engine(gold), stage: STAGE, model: Model::None }
}

fn scores(scorer: &Scorer) -> Vec<RuleScore> {
    scorer.scores(&Criteria::default())
}

#[derive(Clone, Debug)]
enum Edit<R> {
    Rewrite(Index, R),
    Insert(Index, R),
    Delete(Index),
    Swap(Index, Index),
    /// Changes one thing about the rule.
    Alter(Index, fn(&mut R)),
}

impl<R> Edit<R> {
    fn several<S: Strategy<Value = R>>(rule: fn() -> S) -> impl Strategy<Value = Vec<(Self, bool)>>
    where
        R: Debug,
    {
        let edit = prop_oneof![
            3 => (any::<Index>(), rule()).prop_map(|(at, rule)| Self::Rewrite(at, rule)),
            1 => (any::<Index>(), rule()).prop_map(|(at, rule)| Self::Insert(at, rule)),
            1 => any::<Index>().prop_map(Self::Delete),
            1 => any::<(Index, Index)>().prop_map(|(one, other)| Self::Swap(one, other)),
        ];
        prop::collection::vec((edit, any::<bool>()), 1..6)
    }

    fn apply(self, rules: &mut Numbered<R>, unused_name: usize) {
        let count = rules.len();
        match self {
            Self::Insert(at, rule) => rules.insert(at.index(count + 1), (unused_name, rule)),
            _ if count == 0 => {}
            Self::Rewrite(at, rule) => rules[at.index(count)].1 = rule,
            Self::Alter(at, alter) => alter(&mut rules[at.index(count)].1),
            Self::Delete(at) => drop(rules.remove(at.index(count))),
            Self::Swap(one, other) => rules.swap(one.index(count), other.index(count)),
        }
    }
}

impl<R: Clone + Debug> Edit<Marked<R>> {
    /// [`Edit::several`], and then a rule is weighed or obeyed again, perhaps twice.
    fn with_weighing<S: Strategy<Value = Marked<R>>>(
        rule: fn() -> S,
    ) -> impl Strategy<Value = Vec<(Self, bool)>> {
        let toggle = |(at, pauses)| (Self::Alter(at, |rule| rule.is_weighed ^= true), pauses);
        let toggles = prop::collection::vec(any::<(Index, bool)>().prop_map(toggle), 1..3);
        (Self::several(rule), toggles).prop_map(|(edits, toggles)| [edits, toggles].concat())
    }
}

/// A rule that is obeyed, or else weighed.
#[derive(Clone, Debug)]
struct Marked<R> {
    is_weighed: bool,
    rule: R,
}

impl<R: Display> Display for Marked<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}\n{}", if self.is_weighed { "WEIGHED" } else { "" }, self.rule)
    }
}

fn marked<S: Strategy>(rule: S) -> impl Strategy<Value = Marked<S::Value>> {
    (prop::bool::weighted(0.7), rule).prop_map(|(is_weighed, rule)| Marked { is_weighed, rule })
}

fn numbered<S: Strategy>(rule: S, most: usize) -> impl Strategy<Value = Numbered<S::Value>> {
    let rules = prop::collection::vec(rule, 1..most);
    rules.prop_map(|rules| rules.into_iter().enumerate().collect())
}

fn models() -> impl Strategy<Value = Model> {
    prop::sample::select(&[Model::None, Model::Bigram, Model::Trigram][..])
}

proptest! {
    #![proptest_config(seeded!(96))]

    #[test]
    fn indexed_scores_equal_the_naive_evaluator(gold in gold(), rules in numbered(specimen(), 8)) {
        let scorer = without_model(&gold).scored_afresh(&rules);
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
        let scores = scores(&without_model(&gold).scored_afresh(&numbered));
        let counts = scores.iter().map(|score| (score.counts.fired, score.counts.correct));
        prop_assert_eq!(counts.collect_vec(), naive::evaluate(&gold, &rules, None).counts);
    }

    #[test]
    fn a_gain_is_what_taking_the_rule_out_loses(gold in gold(), rules in numbered(specimen(), 7), model in models()) {
        Trial { engine: engine(&gold), stage: STAGE, model }.check_gains(&rules)?;
    }

    #[test]
    fn scores_after_edits_equal_scores_from_scratch(
        gold in gold(),
        rules in numbered(specimen(), 7),
        edits in Edit::several(specimen),
        model in models(),
    ) {
        Trial { engine: engine(&gold), stage: STAGE, model }.check_edits(rules, edits)?;
    }

    #[test]
    fn a_gain_is_what_taking_the_rule_out_and_fitting_again_loses(
        gold in gold(),
        rules in numbered(marked(specimen()), 7),
        model in models(),
    ) {
        Trial { engine: engine(&gold), stage: STAGE, model }.check_gains(&rules)?;
    }

    #[test]
    fn weights_and_scores_after_edits_equal_those_from_scratch(
        gold in gold(),
        rules in numbered(marked(specimen()), 7),
        edits in Edit::with_weighing(|| marked(specimen())),
        model in models(),
    ) {
        Trial { engine: engine(&gold), stage: STAGE, model }.check_edits(rules, edits)?;
    }

    #[test]
    fn a_rule_counts_the_same_whether_weighed_or_obeyed(gold in gold(), rule in specimen(), model in models()) {
        let trial = Trial { engine: engine(&gold), stage: STAGE, model };
        let [obeyed, weighed] = [false, true].map(|is_weighed| {
            scores(&trial.scored_afresh(&[(0, Marked { is_weighed, rule: &rule })]))[0].counts
        });
        prop_assert_eq!(obeyed, weighed);
    }
}
