//! Random tagged corpora and tagging rules, over so few words and tags that they often meet.

use std::fmt;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

const WORDS: &[&str] = &["甲", "乙", "丙", "丁", "戊", "己", "庚", "辛"];
const TAGS: &[&str] = &["n", "v", "a", "p"];

pub type Name = &'static str;
pub type Gold = Vec<Vec<(Name, Name)>>;

#[derive(Clone, Debug)]
pub enum Question {
    Word(Vec<Name>),
    AnyTag(Vec<Name>),
    OnlyTags(Vec<Name>),
    LexiconTag(Vec<Name>),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub negated: bool,
    pub offsets: (i32, i32),
    pub question: Question,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Choose,
    Keep,
    Remove,
}

pub type Branch = (Verb, Vec<Name>);

#[derive(Clone, Debug)]
pub enum Shape {
    /// At a word, or else at an ambiguity.
    Selection {
        word: Option<Name>,
        listed: Vec<Name>,
        then: Branch,
        otherwise: Option<Branch>,
    },
    Correction {
        from: Vec<Name>,
        to: Name,
    },
}

#[derive(Clone, Debug)]
pub struct RandomRule {
    pub shape: Shape,
    pub tests: Vec<Test>,
}

/// Some words have one tag and some are rare, so that there are cuts and unknown words.
pub fn gold() -> impl Strategy<Value = Gold> {
    let token = prop_oneof![
        8 => (select(&WORDS[..3]), select(TAGS)),
        8 => (0..3usize).prop_map(|index| (WORDS[3 + index], TAGS[index])),
        1 => (select(&WORDS[6..]), select(TAGS)),
    ];
    prop::collection::vec(prop::collection::vec(token, 1..14), 1..25)
}

pub fn specimen() -> impl Strategy<Value = RandomRule> {
    let tags = || subsequence(TAGS, 1..3);
    let question = prop_oneof![
        subsequence(WORDS, 1..4).prop_map(Question::Word),
        tags().prop_map(Question::AnyTag),
        tags().prop_map(Question::AnyTag),
        tags().prop_map(Question::OnlyTags),
        tags().prop_map(Question::LexiconTag),
        Just(Question::Unknown),
    ];
    let offsets =
        prop_oneof![4 => (-3..4).prop_map(|at| (at, at)), 1 => select(&[(-5, -1), (1, 3)][..])];
    let test = (prop::bool::weighted(0.2), offsets, question)
        .prop_map(|(negated, offsets, question)| Test { negated, offsets, question });
    let branch = || (select(&[Verb::Choose, Verb::Choose, Verb::Keep, Verb::Remove][..]), tags());
    let shape = prop_oneof![
        (prop::option::of(select(WORDS)), tags(), branch(), prop::option::weighted(0.3, branch()))
            .prop_map(|(word, listed, then, otherwise)| Shape::Selection {
                word,
                listed,
                then,
                otherwise
            }),
        (subsequence(TAGS, 0..3), select(TAGS))
            .prop_map(|(from, to)| Shape::Correction { from, to }),
    ];
    (shape, prop::collection::vec(test, 1..3))
        .prop_map(|(shape, tests)| RandomRule { shape, tests })
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not = if self.negated { "NOT " } else { "" };
        write!(out, "{not}[{}..{}].", self.offsets.0, self.offsets.1)?;
        match &self.question {
            Question::Word(words) => write!(out, "word={}", words.join("|")),
            Question::AnyTag(tags) => write!(out, "pos={}", tags.join("|")),
            Question::OnlyTags(tags) => write!(out, "pos=={}", tags.join("|")),
            Question::LexiconTag(tags) => write!(out, "tags={}", tags.join("|")),
            Question::Unknown => write!(out, "known=no"),
        }
    }
}

impl fmt::Display for RandomRule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let condition = self.tests.iter().join(", ");
        let spell = |(verb, tags): &Branch| {
            format!("{}{}", ["", "KEEP ", "NOT "][*verb as usize], tags.join("|"))
        };
        match &self.shape {
            Shape::Correction { from, to } if from.is_empty() => {
                write!(out, "* -> {to} IF {condition}")
            }
            Shape::Correction { from, to } => {
                write!(out, "{} -> {to} IF {condition}", from.join("|"))
            }
            Shape::Selection { word, listed, then, otherwise } => {
                let (word, listed) = (word.unwrap_or_default(), listed.join("-"));
                write!(out, "{word}({listed}) IF {condition} THEN {}", spell(then))?;
                otherwise.iter().try_for_each(|branch| write!(out, " ELSE {}", spell(branch)))
            }
        }
    }
}
