//! What the memory counts, and what it keeps of each thing counted.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use jiff::civil::Date;
use rulebench_corpus::{Origin, Sentence};
use rulebench_text::{Order, Result, Symbol, ensure};
use rustc_hash::FxHashSet;
use serde::Serialize;
use smallvec::SmallVec;
use strum::{Display, EnumIter, EnumString, IntoStaticStr};
use xxhash_rust::xxh3::Xxh3;

use crate::bilingual::Settings;

/// The domain of a text that names none.
pub const GENERAL: &str = "general";

/// A domain's name must fit in a cell of the memory's files.
pub fn check_domain(name: &str) -> Result<Symbol> {
    ensure!(
        is_countable(name),
        "{name:?} cannot name a domain: start with a letter, and keep to one line"
    );
    Ok(Symbol::new(name.trim_end()))
}

/// A source word or phrase and one of its translations, as lemmas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Pair {
    pub source: Symbol,
    pub target: Symbol,
}

impl Pair {
    /// A pair as the user types it.
    pub fn new(source: &str, target: &str) -> Result<Self> {
        let [source, target] = [source, target].map(|side| side.split_whitespace().join(" "));
        for side in [&source, &target] {
            ensure!(
                is_countable(side),
                "{side:?} is no word: it must start with a letter or digit"
            );
        }
        Ok(Self { source: Symbol::new(&source), target: Symbol::new(&target) })
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} → {}", self.source, self.target)
    }
}

/// Punctuation is not counted, which also keeps a word from starting a comment or a formula.
pub fn is_countable(word: &str) -> bool {
    word.starts_with(char::is_alphanumeric) && !word.contains(char::is_control)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Side {
    Source,
    Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Pair(Pair),
    Word(Side, Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    pub domain: Symbol,
    pub term: Term,
}

/// The liveliest first.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Display,
    EnumIter,
    EnumString,
    IntoStaticStr,
    Serialize,
)]
#[strum(serialize_all = "lowercase")]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// The user holds it active, whatever its count.
    Pinned,
    Active,
    /// Still active, but losing count.
    Fading,
    /// Active once. What is left of its count brings it back sooner than a new item.
    Forgotten,
    /// Counted, but never yet over the threshold.
    Passive,
}

impl State {
    pub fn is_active(self) -> bool {
        self <= Self::Fading
    }
}

/// What the user has said of an equivalent, for all domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Review {
    Accepted,
    Rejected,
}

/// A hash of a text's sentences and domain, by which it is known under any name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(u64);

/// Works out a [`TextId`], a sentence at a time.
pub struct TextHash(Xxh3);

impl TextHash {
    pub fn new(domain: Symbol) -> Self {
        let mut hash = Xxh3::new();
        hash.update(format!("{domain}\n").as_bytes());
        Self(hash)
    }

    pub fn add(&mut self, sentence: &Sentence) {
        let translation = sentence.translation.as_deref().unwrap_or_default();
        for part in [sentence.words.text(), "\n", translation, "\n"] {
            self.0.update(part.as_bytes());
        }
    }

    pub fn id(&self) -> TextId {
        TextId(self.0.digest() >> 16)
    }
}

impl fmt::Display for TextId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:012x}", self.0)
    }
}

impl FromStr for TextId {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        u64::from_str_radix(text, 16).map(Self)
    }
}

/// A text that has been counted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Text {
    pub date: Date,
    pub domain: Symbol,
    pub sentences: u64,
    pub name: String,
}

/// A sentence pair in which an equivalent was found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Witness {
    #[serde(flatten)]
    pub origin: Origin,
    pub source: String,
    pub target: String,
}

impl Witness {
    /// How many are kept of each item.
    pub const KEPT: usize = 2;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub count: u64,
    pub seen: Date,
    /// Never [`State::Pinned`]: pins are kept apart, so that one can be taken out again.
    pub state: State,
    /// What each text gave, so that merged memories count a text that both know only once.
    pub shares: SmallVec<[(TextId, u64); 1]>,
}

impl Record {
    pub fn new(seen: Date) -> Self {
        Self { count: 0, seen, state: State::Passive, shares: SmallVec::new() }
    }

    pub fn add(&mut self, text: TextId, count: u64, date: Date) {
        self.count = self.count.saturating_add(count);
        self.seen = self.seen.max(date);
        self.shares.push((text, count));
        self.shares.sort();
        if self.state == State::Fading {
            self.state = State::Active;
        }
    }

    pub fn take_back(&mut self, texts: &FxHashSet<TextId>) {
        for (_, share) in self.shares.iter().filter(|(text, _)| texts.contains(text)) {
            self.count = self.count.saturating_sub(*share);
        }
        self.shares.retain(|(text, _)| !texts.contains(text));
    }

    pub fn decay(&mut self, today: Date, settings: &Settings) {
        let days = today.duration_since(self.seen).as_hours() / 24;
        if days > i64::from(settings.age) && self.count <= settings.rare && settings.decay > 0 {
            self.count = self.count.saturating_sub(settings.decay);
            if self.state == State::Active {
                self.state = State::Fading;
            }
        }
    }

    /// Brings the state into line with the count.
    pub fn settle(&mut self, settings: &Settings) {
        self.state = match (self.count > settings.threshold, self.state.is_active()) {
            (true, false) => State::Active,
            (false, true) => State::Forgotten,
            _ => self.state,
        };
    }

    /// Takes each text's share once, less the most that either record has lost.
    pub fn merge(&mut self, other: Self) {
        let change = |record: &Self| i128::from(record.count) - record.counted();
        let (own, others) = (change(self), change(&other));
        self.shares.extend(other.shares);
        self.shares.order_by_key(|&(text, count)| (text, std::cmp::Reverse(count)));
        self.shares.dedup_by_key(|(text, _)| *text);
        // A count can also have been raised by hand.
        let count = self.counted() + own.min(others).min(0) + own.max(others).max(0);
        self.count = count.clamp(0, u64::MAX.into()) as u64;
        self.seen = self.seen.max(other.seen);
        self.state = self.state.min(other.state);
    }

    fn counted(&self) -> i128 {
        self.shares.iter().map(|&(_, count)| i128::from(count)).sum()
    }
}
