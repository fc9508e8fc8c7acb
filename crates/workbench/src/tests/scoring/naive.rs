//! The tagging rules' meaning, written the slow and obvious way, sharing no code with the engine.

use std::cmp::Reverse;

use itertools::Itertools;

use super::specimens::{Gold, Name, Question, RandomRule, Shape, Test, Verb};

/// For each rule, its firings and its right ones; and how many words end with the gold's tag.
pub struct Figures {
    pub counts: Vec<(u64, u64)>,
    pub right: i64,
}

/// Tags each sentence by the lexicon of the other fifths, with the rule at `without` left out.
pub fn evaluate(gold: &Gold, rules: &[RandomRule], without: Option<usize>) -> Figures {
    let mut figures = Figures { counts: vec![(0, 0); rules.len()], right: 0 };
    let fold = |index: usize| index * 5 / gold.len();
    let is_correction = |&index: &usize| matches!(rules[index].shape, Shape::Correction { .. });
    let running = (0..rules.len()).filter(|&index| Some(index) != without);
    let (corrections, selections): (Vec<_>, Vec<_>) = running.partition(is_correction);
    for (index, sentence) in gold.iter().enumerate() {
        let others = gold.iter().enumerate().filter(|&(other, _)| fold(other) != fold(index));
        let seen = others.flat_map(|(_, sentence)| sentence).copied().collect_vec();
        let mut words =
            sentence.iter().map(|&(text, gold)| Word::new(text, gold, &seen)).collect_vec();
        for &rule in &selections {
            apply(&rules[rule], &mut words, &mut figures.counts[rule]);
        }
        words.iter_mut().for_each(|word| word.tags.truncate(1));
        for &rule in &corrections {
            apply(&rules[rule], &mut words, &mut figures.counts[rule]);
        }
        figures.right += words.iter().filter(|word| word.tags == [word.gold]).count() as i64;
    }
    figures
}

struct Word {
    text: Name,
    gold: Name,
    lexicon: Vec<Name>,
    tags: Vec<Name>,
    narrowed: bool,
}

impl Word {
    fn new(text: Name, gold: Name, seen: &[(Name, Name)]) -> Self {
        let tags_of =
            |text: Name| seen.iter().filter(move |(word, _)| *word == text).map(|(_, tag)| *tag);
        let lexicon = by_frequency(tags_of(text).collect());
        let words = || seen.iter().map(|(word, _)| *word).unique();
        let seen_once = words().filter(|word| tags_of(word).count() == 1).flat_map(tags_of);
        let all = words().flat_map(|word| {
            let tags = by_frequency(tags_of(word).collect());
            tags.into_iter().flat_map(move |tag| tags_of(word).filter(move |other| *other == tag))
        });
        let guesses = [by_frequency(seen_once.collect()), by_frequency(all.collect()), vec!["X"]];
        let tags =
            if lexicon.is_empty() { guesses.concat()[..1].to_vec() } else { lexicon.clone() };
        Self { text, gold, lexicon, tags, narrowed: false }
    }
}

fn by_frequency(tags: Vec<Name>) -> Vec<Name> {
    let count = |tag: &Name| tags.iter().filter(|other| *other == tag).count();
    tags.iter().copied().unique().sorted_by_key(|tag| Reverse(count(tag))).collect()
}

fn apply(rule: &RandomRule, words: &mut [Word], (fired, correct): &mut (u64, u64)) {
    let decisions = (0..words.len()).map(|index| decide(rule, words, index)).collect_vec();
    for (word, tags) in words.iter_mut().zip(decisions) {
        if let Some(tags) = tags {
            *fired += 1;
            *correct += u64::from(tags.contains(&word.gold));
            (word.tags, word.narrowed) = (tags, true);
        }
    }
}

fn decide(rule: &RandomRule, words: &[Word], index: usize) -> Option<Vec<Name>> {
    let word = &words[index];
    let holds = rule.tests.iter().all(|test| passes(test, words, index));
    match &rule.shape {
        Shape::Correction { from, to } => {
            let applies = word.tags[0] != *to && (from.is_empty() || from.contains(&word.tags[0]));
            (applies && holds).then(|| vec![*to])
        }
        Shape::Selection { word: named, listed, then, otherwise } => {
            let is_ambiguous = listed.iter().all(|tag| word.lexicon.contains(tag));
            let applies = named.map_or(is_ambiguous, |named| named == word.text);
            let (verb, named) =
                if holds { Some(then) } else { otherwise.as_ref() }.filter(|_| applies)?;
            let stays = |tag: &Name| named.contains(tag) != (*verb == Verb::Remove);
            let mut left = word.tags.iter().copied().filter(stays).collect_vec();
            if *verb == Verb::Choose && !word.narrowed {
                left.extend(named.iter().filter(|tag| !word.tags.contains(tag)));
            }
            (!left.is_empty() && (*verb == Verb::Choose || left != word.tags)).then_some(left)
        }
    }
}

fn passes(test: &Test, words: &[Word], index: usize) -> bool {
    let at = |offset: i32| words.get(index.checked_add_signed(offset as isize)?);
    let answers = |word: &Word| match &test.question {
        Question::Word(texts) => texts.contains(&word.text),
        Question::AnyTag(tags) => word.tags.iter().any(|tag| tags.contains(tag)),
        Question::OnlyTags(tags) => word.tags.iter().all(|tag| tags.contains(tag)),
        Question::LexiconTag(tags) => word.lexicon.iter().any(|tag| tags.contains(tag)),
        Question::Unknown => word.lexicon.is_empty(),
    };
    (test.offsets.0..=test.offsets.1).filter_map(at).any(answers) != test.negated
}
