//! Numbers for the stems of one language's words.

use std::borrow::Cow;

use rulebench_text::{CharClass, fold_width, is_han};
use rustc_hash::FxHashMap;

/// Words of an alphabet that start alike count as one, which stands in for a lemmatiser.
const STEM_LETTERS: usize = 4;

/// A stem's place in its [`Vocabulary`], by first appearance, so the same in every run.
pub(super) type Stem = u32;

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    numbers: FxHashMap<Box<str>, Stem>,
    texts: Vec<Box<str>>,
    /// The stems of an alphabet that are of full length, by all but their last letter.
    by_beginning: FxHashMap<Box<str>, Vec<Stem>>,
}

impl Vocabulary {
    pub(super) fn add(&mut self, word: &str) -> Stem {
        let text = stem_of(word);
        if let Some(&stem) = self.numbers.get(&*text) {
            return stem;
        }
        let stem = self.texts.len() as Stem;
        self.texts.push(text.as_ref().into());
        let is_full = text.chars().filter(|&letter| is_spelled(letter)).count() == STEM_LETTERS;
        if let Some((last, _)) = text.char_indices().next_back().filter(|_| is_full) {
            self.by_beginning.entry(text[..last].into()).or_default().push(stem);
        }
        self.numbers.insert(text.into(), stem);
        stem
    }

    pub(super) fn find(&self, word: &str) -> Option<Stem> {
        self.numbers.get(&*stem_of(word)).copied()
    }

    /// The stems that may be forms of a word too short to share its stem with them, as `eats` is.
    pub(super) fn extensions(&self, word: &str) -> &[Stem] {
        self.by_beginning.get(word).map_or(&[], Vec::as_slice)
    }

    pub(super) fn len(&self) -> usize {
        self.texts.len()
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = (Stem, &str)> {
        (0..).zip(self.texts.iter().map(|text| &**text))
    }
}

fn stem_of(word: &str) -> Cow<'_, str> {
    // Most words need no folding, and a whole dictionary is looked up for each batch of text.
    if word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return word[..word.len().min(STEM_LETTERS)].into();
    }
    if word.chars().all(is_han) {
        return word.into();
    }
    let folded = word.chars().map(fold_mark).flat_map(char::to_lowercase);
    if word.chars().take(STEM_LETTERS).all(is_spelled) {
        folded.take(STEM_LETTERS).collect()
    } else {
        folded.collect()
    }
}

fn is_spelled(character: char) -> bool {
    CharClass::of(character) == CharClass::Latin
}

fn fold_mark(character: char) -> char {
    match character {
        '。' => '.',
        '、' => ',',
        '“' | '”' | '「' | '」' => '"',
        '‘' | '’' => '\'',
        _ => fold_width(character),
    }
}
