//! Counts the words of a corpus, a sentence at a time.

use rulebench_corpus::{Sentence, Tag};
use rulebench_text::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug, Default)]
pub struct Totals {
    pub sentences: usize,
    pub words: usize,
    /// Without spaces.
    pub characters: usize,
    /// In words.
    pub longest_sentence: usize,
    pub vocabulary: FxHashSet<Symbol>,
    pub tags: FxHashMap<Tag, usize>,
}

impl Totals {
    pub fn add(&mut self, Sentence { words, tags, .. }: &Sentence) {
        self.sentences += 1;
        self.words += words.len();
        self.characters += words.text().chars().filter(|it| !it.is_whitespace()).count();
        self.longest_sentence = words.len().max(self.longest_sentence);
        self.vocabulary.extend(words.symbols().iter().copied());
        tags.iter().for_each(|&tag| *self.tags.entry(tag).or_default() += 1);
    }
}
