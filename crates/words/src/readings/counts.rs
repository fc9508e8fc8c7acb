//! What the gold has seen with each word and each ending, which is where candidates come from.

use std::hash::Hash;

use rulebench_corpus::{Features, Sentence, Tag, Words};
use rulebench_engine::stats::perceptron::{Atom, atom, combine};
use rulebench_text::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::edit::Edit;
use super::ranking::Atoms;

/// In letters.
pub const LONGEST_ENDING: usize = 5;
/// A word that was seen this often with its tag gets no candidates from its ending.
const FAMILIAR: u32 = 10;
const MOST_PER_ENDING: usize = 6;
const MOST_CANDIDATES: usize = 20;

/// All of a reading but its lemma and its tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Inflection {
    pub features: Symbol,
    pub other_tag: Tag,
}

impl Inflection {
    pub fn of(sentence: &Sentence, word: usize) -> Self {
        let value = |layer: &[Symbol]| layer.get(word).copied().unwrap_or_default();
        Self { features: value(&sentence.features), other_tag: value(&sentence.other_tags) }
    }

    pub fn atom(self) -> Atom {
        combine(atom(self.features.as_str()), [atom(self.other_tag.as_str())])
    }

    /// The whole, the other tag, and each feature.
    pub fn parts(self) -> Atoms {
        let items = Features::of(self.features).items.iter().chain([&self.other_tag]);
        items.map(|item| atom(item.as_str())).chain([self.atom()]).collect()
    }
}

/// A tagged word, as counts and features know it.
pub struct Token<'a> {
    pub form: &'a str,
    pub small_form: String,
    pub tag: Atom,
    pub word: Atom,
    /// By length, from the empty one. A short word repeats its whole self.
    pub endings: [Atom; LONGEST_ENDING + 1],
}

impl<'a> Token<'a> {
    pub fn all_of(words: &'a Words, tags: &[Tag]) -> Vec<Self> {
        let token = |(form, tag): (&'a str, &Tag)| {
            let small_form = form.to_lowercase();
            let endings = std::array::from_fn(|length| ending(&small_form, length));
            Self { form, tag: atom(tag.as_str()), word: atom(&small_form), endings, small_form }
        };
        words.iter().zip(tags).map(token).collect()
    }
}

pub fn ending(word: &str, length: usize) -> Atom {
    word.chars().rev().take(length).fold(length as Atom, |hash, it| combine(hash, [it.into()]))
}

/// How a candidate was found.
#[derive(Clone, Copy)]
pub struct Source {
    /// 0 for the word itself; otherwise it grows as the ending gets shorter.
    pub level: u64,
    /// Its place at that level, the commonest first.
    pub rank: u64,
    pub count: u32,
    /// Of all candidates at that level.
    pub total: u32,
}

/// Values by key, the commonest first.
struct Table<T>(FxHashMap<u64, SmallVec<[(T, u32); 1]>>);

impl<T: Copy + Eq + Hash> Table<T> {
    fn add(&mut self, key: u64, value: T) {
        let seen = self.0.entry(key).or_default();
        let Some(mut place) = seen.iter().position(|(known, _)| *known == value) else {
            return seen.push((value, 1));
        };
        seen[place].1 += 1;
        while place > 0 && seen[place - 1].1 < seen[place].1 {
            seen.swap(place - 1, place);
            place -= 1;
        }
    }

    /// Those under the first of `keys`, and unless it is familiar, the commonest under the rest.
    fn candidates(&self, keys: &[u64], mut accepts: impl FnMut(T) -> bool) -> Vec<(T, Source)> {
        let mut found: Vec<(T, Source)> = Vec::new();
        for (key, level) in keys.iter().zip(0..) {
            let Some(seen) = self.0.get(key) else { continue };
            let total = seen.iter().map(|(_, count)| count).sum();
            let most = if level == 0 { MOST_CANDIDATES } else { MOST_PER_ENDING };
            for (&(value, count), rank) in seen.iter().take(most).zip(0..) {
                if found.iter().all(|(known, _)| *known != value) && accepts(value) {
                    found.push((value, Source { level, rank, count, total }));
                }
            }
            if level == 0 && total >= FAMILIAR || found.len() >= MOST_CANDIDATES {
                break;
            }
        }
        found
    }
}

/// The word with its tag, and then its endings from the longest, each under each of `classes`.
fn keys(token: &Token<'_>, classes: &[Atom]) -> SmallVec<[u64; 16]> {
    let under = |&ending: &Atom| classes.iter().map(move |&class| combine(class, [ending]));
    let endings = token.endings.iter().rev().flat_map(under);
    [combine(token.tag, [token.word, 0])].into_iter().chain(endings).collect()
}

fn lemma_keys(token: &Token<'_>, inflection: Inflection) -> SmallVec<[u64; 16]> {
    keys(token, &[combine(token.tag, [inflection.atom()]), token.tag])
}

/// The gold's lemma of a word, unless it is left blank.
pub fn given_lemma(sentence: &Sentence, word: usize) -> Option<&'static str> {
    let lemma = sentence.lemmas.get(word)?.as_str();
    (!lemma.is_empty() && (lemma != "_" || sentence.words.get(word) == "_")).then_some(lemma)
}

pub struct Counts {
    inflections: Table<Inflection>,
    /// By their place in `edits`.
    lemmas: Table<u32>,
    edits: Vec<Edit>,
    /// How many different readings have each lemma with each tag.
    pub lemma_uses: FxHashMap<u64, u32>,
    /// The forms and lemmas, in small letters.
    pub words: FxHashSet<Atom>,
}

impl Counts {
    pub fn of<'a>(gold: impl Iterator<Item = &'a Sentence>) -> Self {
        let (mut inflections, mut lemmas) =
            (Table(FxHashMap::default()), Table(FxHashMap::default()));
        let (mut edits, mut numbers) = (Vec::new(), FxHashMap::default());
        let (mut lemma_uses, mut words) = (FxHashMap::default(), FxHashSet::default());
        let mut readings: FxHashMap<_, Option<u32>> = FxHashMap::default();
        for sentence in gold {
            for (index, token) in Token::all_of(&sentence.words, &sentence.tags).iter().enumerate()
            {
                let (inflection, lemma) =
                    (Inflection::of(sentence, index), given_lemma(sentence, index));
                let mut is_new = false;
                let edit = *readings
                    .entry((token.form, token.tag, inflection, lemma))
                    .or_insert_with(|| {
                        is_new = true;
                        words.insert(token.word);
                        let lemma = lemma?;
                        words.insert(atom(&lemma.to_lowercase()));
                        *lemma_uses.entry(combine(token.tag, [atom(lemma)])).or_default() += 1;
                        Some(*numbers.entry(Edit::between(token.form, lemma)).or_insert_with_key(
                            |edit| {
                                edits.push(edit.clone());
                                edits.len() as u32 - 1
                            },
                        ))
                    });
                // Endings count each word once, since new words are like the rare ones.
                let most = if is_new { usize::MAX } else { 1 };
                for &key in keys(token, &[token.tag]).iter().take(most) {
                    inflections.add(key, inflection);
                }
                if let Some(edit) = edit {
                    lemma_keys(token, inflection)
                        .iter()
                        .take(most)
                        .for_each(|&key| lemmas.add(key, edit));
                }
            }
        }
        Self { inflections, lemmas, edits, lemma_uses, words }
    }

    /// Empty only if the gold never has the word's tag.
    pub fn inflections(&self, token: &Token<'_>) -> Vec<(Inflection, Source)> {
        self.inflections.candidates(&keys(token, &[token.tag]), |_| true)
    }

    /// Each lemma once, with the first edit that makes it.
    pub fn lemmas(
        &self,
        token: &Token<'_>,
        inflection: Inflection,
    ) -> Vec<(String, &Edit, Source)> {
        let mut made: Vec<String> = Vec::new();
        let found = self.lemmas.candidates(&lemma_keys(token, inflection), |number| {
            let lemma = self.edits[number as usize].apply(token.form, &token.small_form);
            lemma.filter(|lemma| !made.contains(lemma)).map(|lemma| made.push(lemma)).is_some()
        });
        let candidate = |(lemma, (edit, source))| (lemma, &self.edits[edit as usize], source);
        made.into_iter().zip(found).map(candidate).collect()
    }
}
