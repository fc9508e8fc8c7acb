//! Where parsers put what they find.

use std::collections::{BTreeMap, VecDeque};

use rulebench_text::{Symbol, is_punctuation, is_unspaced};
use rustc_hash::FxHashMap;

use crate::{Record, Sentence, Tag, Words};

/// For punctuation that its file leaves untagged among tagged words.
const PUNCTUATION: &str = "PUNCT";

/// A word and what is known of it. What is not known is empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Token<'a> {
    pub word: &'a str,
    pub tag: &'a str,
    pub lemma: &'a str,
    pub features: &'a str,
}

/// A [`Token`] whose parts do not stand in the file as they are.
#[derive(Clone, Debug, Default)]
pub struct OwnedToken {
    pub word: String,
    pub tag: String,
    pub lemma: String,
    pub features: String,
}

impl OwnedToken {
    pub fn bare(word: String) -> Self {
        Self { word, ..Self::default() }
    }

    pub fn borrow(&self) -> Token<'_> {
        Token { word: &self.word, tag: &self.tag, lemma: &self.lemma, features: &self.features }
    }
}

/// Why a sentence is malformed.
#[derive(Debug)]
pub struct Fault {
    /// Counted from 0 within the block.
    pub line: usize,
    pub cause: String,
}

impl Fault {
    pub fn new(line: usize, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }

    /// A fault at `part`, which is a slice of `block`.
    pub fn at(block: &str, part: &str, cause: impl ToString) -> Self {
        Self::new(block[..offset_in(block, part)].matches('\n').count(), cause)
    }
}

/// Where `part`, a slice of `whole`, starts in it.
pub fn offset_in(whole: &str, part: &str) -> usize {
    part.as_ptr().addr() - whole.as_ptr().addr()
}

#[derive(Debug, Default)]
pub struct Collector {
    /// Each record with its line in the block.
    pub found: VecDeque<Result<(usize, Record), Fault>>,
    /// How many records of each kind were left out by design.
    pub left_out: BTreeMap<&'static str, usize>,
    is_transient: bool,
    tag_map: BTreeMap<String, String>,
    /// Short strings packed into numbers, which are found without a lock or a second memory access.
    words: FxHashMap<u128, Symbol>,
    tags: FxHashMap<u128, Tag>,
}

impl Collector {
    pub fn new(tag_map: BTreeMap<String, String>, is_transient: bool) -> Self {
        Self { tag_map, is_transient, ..Self::default() }
    }

    pub fn add(&mut self, line: usize, sentence: Sentence) {
        self.found.push_back(Ok((line, Record { sentence, source: None })));
    }

    pub fn add_pair(&mut self, line: usize, [source, target]: [&str; 2]) {
        let (words, translation) = (Words::unsegmented(source), Some(target.to_owned()));
        self.add(line, Sentence { words, translation, ..Sentence::default() });
    }

    pub fn leave_out(&mut self, kind: &'static str) {
        *self.left_out.entry(kind).or_default() += 1;
    }

    #[inline]
    pub fn word(&mut self, word: &str) -> Symbol {
        let key = packed(word);
        if let Some(&symbol) = key.and_then(|key| self.words.get(&key)) {
            return symbol;
        }
        let symbol = if self.is_transient { Symbol::find(word) } else { Some(Symbol::new(word)) };
        self.words.extend(key.zip(symbol));
        symbol.unwrap_or_default()
    }

    #[inline]
    pub fn tag(&mut self, tag: &str) -> Tag {
        let mapped = || Symbol::new(self.tag_map.get(tag).map_or(tag, String::as_str));
        match packed(tag) {
            Some(key) => *self.tags.entry(key).or_insert_with(mapped),
            None => mapped(),
        }
    }

    /// Words from a format that does not record spaces, with those that their script would have.
    pub fn words<'a>(&mut self, forms: impl ExactSizeIterator<Item = &'a str> + Clone) -> Words {
        let is_spaced = !forms.clone().any(|form| form.chars().any(is_unspaced));
        let bytes = forms.clone().map(|form| form.len() + usize::from(is_spaced)).sum();
        let mut words = Words::with_capacity(forms.len(), bytes);
        let is_letter = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphabetic);
        for form in forms {
            let joins_letters =
                is_letter(form.as_bytes().first()) && is_letter(words.text().as_bytes().last());
            if joins_letters || (is_spaced && !words.is_empty()) {
                words.push_space();
            }
            words.push_as(form, self.word(form));
        }
        words
    }

    /// A sentence with each layer that its `tokens` have. It has tags only if all its words do.
    pub fn annotated(&mut self, tokens: &[Token<'_>]) -> Sentence {
        let mut sentence = Sentence::from(self.words(tokens.iter().map(|token| token.word)));
        if tokens.iter().any(|token| !token.tag.is_empty()) {
            if tokens.iter().all(|token| !token.tag.is_empty() || is_punctuation(token.word)) {
                let tags =
                    tokens.iter().map(|it| if it.tag.is_empty() { PUNCTUATION } else { it.tag });
                sentence.tags = tags.map(|tag| self.tag(tag)).collect();
            } else {
                self.leave_out("the tags of partly tagged sentences");
                return sentence;
            }
        }
        // TreeTagger has its own way of saying that it knows no lemma.
        let is_lacking = |lemma: &str| matches!(lemma, "" | "<unknown>");
        if !tokens.iter().all(|token| is_lacking(token.lemma)) {
            let lemmas = tokens.iter().map(|it| if is_lacking(it.lemma) { "_" } else { it.lemma });
            sentence.lemmas = lemmas.map(|lemma| self.word(lemma)).collect();
        }
        if tokens.iter().any(|token| !token.features.is_empty()) {
            sentence.features = tokens.iter().map(|token| Symbol::new(token.features)).collect();
        }
        sentence
    }

    /// Adds the sentence of the `tokens`, if there are any.
    pub fn add_tokens(&mut self, line: usize, tokens: &[Token<'_>], translation: Option<String>) {
        if !tokens.is_empty() {
            let sentence = Sentence { translation, ..self.annotated(tokens) };
            self.add(line, sentence);
        }
    }

    /// A sentence of `(word, tag)` pairs.
    pub fn tagged(&mut self, tokens: &[(&str, &str)]) -> Sentence {
        let words = self.words(tokens.iter().map(|(word, _)| *word));
        let tags = tokens.iter().map(|(_, tag)| self.tag(tag)).collect();
        Sentence { words, tags, ..Sentence::default() }
    }
}

#[inline]
fn packed(text: &str) -> Option<u128> {
    let pack = || text.bytes().fold(1, |key, byte| key << 8 | u128::from(byte));
    (text.len() < 16).then(pack)
}
