//! What a word of a text counts for: its lemma, the parts of a compound, the base of a derivation.

use itertools::Itertools;
use rulebench_corpus::Knowledge;
use rulebench_text::{Span, Symbol, is_han};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::item::is_countable;
use crate::bilingual::{Glossary, split_spaced};
use crate::morphology::Inflector;

/// The most words in an equivalent that is looked for.
pub const LONGEST_PHRASE: usize = 4;
/// In bytes. Anything longer is no word, and is not counted.
const LONGEST_WORD: usize = 64;
/// Shorter words turn up inside others by chance.
const SHORTEST_PART: usize = 4;
/// A lemma of this many letters is seldom found in a form by chance.
const TELLING_LEMMA: usize = 5;
const DEEPEST_DERIVATION: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Token {
    /// Empty for what is not counted, such as punctuation.
    pub lemma: Symbol,
    /// How it is spelled if its capitals mark a name, as `Apple` or `WHO`; otherwise its lemma.
    pub name: Symbol,
    /// The parts and bases that it also counts for.
    pub kin: SmallVec<[Symbol; 2]>,
}

/// Words of a sentence under the name that the glossary has for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    pub span: Span,
    pub text: Symbol,
}

/// One side of a sentence pair.
#[derive(Debug, Default)]
pub struct Analysis {
    pub tokens: Vec<Token>,
    /// Each word's lemma, and each run of words that the glossary has, in order of their starts.
    pub phrases: Vec<Phrase>,
}

pub struct Lemmatiser<'a> {
    glossary: &'a Glossary,
    inflector: Inflector,
    seen: FxHashMap<Box<str>, Token>,
    /// The words of an alphabet that the texts have, but for those that start a sentence.
    vocabulary: FxHashSet<Box<str>>,
}

impl<'a> Lemmatiser<'a> {
    pub fn new(glossary: &'a Glossary, inflector: Inflector) -> Self {
        Self { glossary, inflector, seen: FxHashMap::default(), vocabulary: FxHashSet::default() }
    }

    /// Notes the words of a text that is about to be analysed. They can be the lemmas of forms
    /// that the glossary lacks.
    pub fn preview(&mut self, text: &str) {
        let words = split_spaced(text);
        for (index, &word) in words.iter().enumerate() {
            let is_spelled = word.starts_with(char::is_lowercase)
                || word.starts_with(char::is_uppercase) && !starts_sentence(&words, index);
            if is_spelled && word.len() <= LONGEST_WORD && !self.vocabulary.contains(word) {
                self.vocabulary.insert(word.into());
            }
        }
    }

    /// `given` holds the corpus's own lemmas, if it has any.
    pub fn analyse(&mut self, words: &[&str], given: &[Symbol]) -> Analysis {
        let token = |(index, word): (usize, &&str)| {
            let lemma = given.get(index).filter(|lemma| is_countable(lemma.as_str()));
            let token = self.token(lemma.map_or(*word, |lemma| lemma.as_str()));
            let is_common = starts_sentence(words, index) && self.is_common(word, token.lemma);
            if is_common { Token { name: token.lemma, ..token } } else { token }
        };
        let tokens = words.iter().enumerate().map(token).collect_vec();
        let lemmas = tokens.iter().map(|token| token.lemma.as_str()).collect_vec();
        let mut phrases = Vec::new();
        for (start, token) in tokens.iter().enumerate() {
            let run = lemmas[start..].iter().take(LONGEST_PHRASE).take_while(|it| !it.is_empty());
            let (mut as_lemmas, mut as_written) = (String::new(), String::new());
            for (offset, lemma) in run.enumerate() {
                append(&mut as_lemmas, lemma);
                append(&mut as_written, words[start + offset]);
                let own = (offset == 0).then_some(token.name);
                let listed = [&as_lemmas, &as_written]
                    .into_iter()
                    .dedup()
                    .filter_map(|text| Symbol::find(text).filter(|_| self.glossary.knows(text)));
                let span = Span::new(start, start + offset + 1);
                let others = listed.filter(|&text| Some(text) != own);
                phrases.extend(own.into_iter().chain(others).map(|text| Phrase { span, text }));
            }
        }
        Analysis { tokens, phrases }
    }

    fn token(&mut self, word: &str) -> Token {
        if !is_countable(word) || word.len() > LONGEST_WORD {
            return Token::default();
        }
        if let Some(token) = self.seen.get(word) {
            return token.clone();
        }
        let lemma = self.lemma(word);
        let name = if word.starts_with(char::is_uppercase) { word } else { &lemma };
        let parts = self.parts(&lemma);
        let whole_and_parts = [&lemma].into_iter().chain(&parts);
        let bases = whole_and_parts.flat_map(|word| self.bases(word)).collect_vec();
        let kin = parts.iter().chain(&bases).filter(|kin| is_countable(kin) && **kin != lemma);
        let token = Token {
            lemma: Symbol::new(&lemma),
            name: Symbol::new(name),
            kin: kin.unique().map(|kin| Symbol::new(kin)).collect(),
        };
        self.seen.insert(word.into(), token.clone());
        token
    }

    /// Whether `word` has a capital only because it starts a sentence.
    fn is_common(&self, word: &str, lemma: Symbol) -> bool {
        let is_listed = || self.glossary.knows(lemma.as_str()) && !self.vocabulary.contains(word);
        !is_acronym(word) && (self.vocabulary.contains(lemma.as_str()) || is_listed())
    }

    /// In small letters.
    fn lemma(&self, word: &str) -> String {
        let form = word.to_lowercase();
        let reading = self
            .inflector
            .lemma(&form, None, Knowledge::Whole, |lemma| self.can_underlie(lemma, &form));
        reading.map(|reading| reading.lemma).filter(|lemma| is_countable(lemma)).unwrap_or(form)
    }

    /// A short lemma must stand better in the glossary than the form does: `thing` is no form of
    /// `the`. Where the glossary has neither, it is enough that the texts have the lemma.
    fn can_underlie(&self, lemma: &str, form: &str) -> bool {
        let letters = lemma.chars().count();
        match [lemma, form].map(|word| self.glossary.standing(word)) {
            [0, 0] => {
                let is_telling = letters >= SHORTEST_PART || letters > 2 && form.starts_with(lemma);
                is_telling && self.vocabulary.contains(lemma)
            }
            [standing, own] if letters >= TELLING_LEMMA => 3 * standing > own,
            [standing, own] => standing > own,
        }
    }

    fn parts(&self, lemma: &str) -> Vec<String> {
        if lemma.contains(is_han) {
            return self
                .glossary
                .splitter()
                .parts(lemma)
                .into_iter()
                .flatten()
                .map_into()
                .collect();
        }
        if lemma.contains('-') {
            return lemma.split('-').map(|part| self.lemma(part)).collect();
        }
        let standing = |part: &&str| match part.chars().count() >= SHORTEST_PART {
            true => self.glossary.standing(part),
            false => 0,
        };
        let halves = lemma.char_indices().map(|(at, _)| <[&str; 2]>::from(lemma.split_at(at)));
        let weakest = |halves: &[&str; 2]| halves.iter().map(standing).min();
        let best = halves.filter(|halves| weakest(halves) > Some(0)).max_by_key(weakest);
        best.into_iter().flatten().map_into().collect()
    }

    fn bases(&self, word: &str) -> Vec<String> {
        let is_base =
            |base: &str| base.chars().count() >= SHORTEST_PART && self.glossary.knows(base);
        let base = |word: &str| self.inflector.base(word, Knowledge::Whole, is_base);
        std::iter::successors(base(word), |word| base(word)).take(DEEPEST_DERIVATION).collect()
    }
}

fn starts_sentence(words: &[&str], index: usize) -> bool {
    words[..index].last().is_none_or(|&before| !is_countable(before) && before != ",")
}

fn is_acronym(word: &str) -> bool {
    word.chars().filter(|letter| letter.is_uppercase()).count() > 1
}

/// Adds a word to a phrase, with a space unless Han characters meet.
pub fn append(phrase: &mut String, word: &str) {
    if !(phrase.is_empty() || phrase.ends_with(is_han) || word.starts_with(is_han)) {
        phrase.push(' ');
    }
    phrase.push_str(word);
}
