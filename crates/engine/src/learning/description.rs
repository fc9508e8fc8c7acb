//! What a reviewer is told of a candidate: its name, its examples, and what it is about.

use itertools::Itertools;
use rulebench_corpus::Cases;
use rulebench_rules::Attribute;

use super::induction::Trial;
use crate::stats::commonest_first;
use crate::{Candidate, CandidateExample, Change, Effect, Excerpt, LearnedTest, TrainingSet};

const EXAMPLES_OF_EACH_EFFECT: usize = 6;
/// A name tells of this many tests at most.
const NAMED_TESTS: usize = 2;

/// Applies the rule, since its examples show the answers both before and after.
pub(super) fn commit_and_describe(
    training_set: &mut dyn TrainingSet,
    trial: &Trial,
    cases: &Cases,
    keywords: &[&str],
) -> Candidate {
    let shown = [Effect::Fixed, Effect::Broken]
        .into_iter()
        .flat_map(|effect| spread(&trial.changes, effect, EXAMPLES_OF_EACH_EFFECT))
        .map(|change| (change, training_set.excerpt(change)))
        .collect_vec();
    training_set.commit(&trial.file);
    let example = |(change, earlier): (&Change, Excerpt)| CandidateExample {
        effect: change.effect,
        origin: cases.get(change.case).gold.origin,
        before: earlier.got.clone(),
        excerpt: Excerpt { got: training_set.excerpt(change).got, ..earlier },
    };
    let is_own_word = |test: &&LearnedTest| {
        test.probe.attribute() == Attribute::Word && side(test).is_none() && test.values.len() == 1
    };
    Candidate {
        name: name(&trial.body, &trial.tests, keywords),
        body: trial.body.clone(),
        word: trial.tests.iter().find(is_own_word).map(|test| test.values[0].to_string()),
        examples: shown.into_iter().map(example).collect(),
        ..Candidate::default()
    }
}

/// At most `most` of the changes with this effect, from all over the gold.
pub(super) fn spread(changes: &[Change], effect: Effect, most: usize) -> Vec<&Change> {
    let changes = changes.iter().filter(|change| change.effect == effect).collect_vec();
    let stride = (changes.len() / most).max(1);
    changes.into_iter().step_by(stride).take(most).collect()
}

/// Fills in the confusion and the word by which candidates are grouped.
pub(super) fn group_keys(mut candidate: Candidate) -> Candidate {
    let fixes = candidate.examples.iter().filter(|it| it.effect == Effect::Fixed).collect_vec();
    let confusions = fixes.iter().map(|it| (&it.before, &it.excerpt.gold)).counts();
    let commonest = commonest_first(confusions).next();
    candidate.confusion = commonest.map(|((got, gold), _)| (got.clone(), gold.clone()));
    let focus = fixes.iter().map(|it| &it.excerpt.focus).all_equal_value().ok();
    candidate.word = candidate.word.or_else(|| focus.filter(|_| fixes.len() > 1).cloned());
    candidate
}

/// `v -> vn IF word=发展, [-1].pos=u` is named `v-vn-发展-after-u`.
fn name(body: &str, tests: &[LearnedTest], keywords: &[&str]) -> String {
    let words = body.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let action = match words.take_while(|word| *word != "IF").collect_vec()[..] {
        // `JOIN A+B` says no more than its first word.
        [verb, "A", "B"] => vec![verb.to_lowercase()],
        ref words => {
            let is_telling =
                |word: &&&str| !keywords.contains(word) && word.parse::<u32>().is_err();
            words.iter().filter(is_telling).take(3).map(|word| word.to_string()).collect()
        }
    };
    let by_side = tests.iter().take(NAMED_TESTS).chunk_by(|test| side(test));
    let phrases = by_side
        .into_iter()
        .flat_map(|(side, tests)| side.map(str::to_owned).into_iter().chain(tests.map(phrase)));
    let parts = action.into_iter().chain(phrases).join("-");
    if parts.is_empty() { "learned".to_owned() } else { parts }
}

/// Where the focus stands to the word that `test` looks at, if that is another.
fn side(test: &LearnedTest) -> Option<&'static str> {
    match test.probe.path.as_str() {
        path if path.starts_with("[-") => Some("after"),
        path if path.starts_with("[+") => Some("before"),
        path if path.starts_with("head") => Some("under"),
        path if path.starts_with("child") => Some("over"),
        _ => None,
    }
}

fn phrase(test: &LearnedTest) -> String {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "");
    let value = Some(letters(test.values[0].as_str())).filter(|value| !value.is_empty());
    let attribute = match test.probe.attribute() {
        Attribute::Word | Attribute::Pos => None,
        _ => test.probe.path.as_str().rsplit('.').next().map(letters),
    };
    itertools::chain!(attribute, [value.unwrap_or_else(|| "mark".to_owned())]).join("-")
}
