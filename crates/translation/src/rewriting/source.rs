//! The source sentence as rules and models see it.

use rulebench_corpus::{Tag, Words};
use rulebench_text::Symbol;

/// Each list has one item for each word. A symbol is empty if nothing else mentions its text.
#[derive(Clone, Debug, Default)]
pub struct SourceWords {
    pub written: Words,
    /// In small letters.
    pub words: Vec<Symbol>,
    pub lemmas: Vec<Symbol>,
    pub tags: Vec<Tag>,
    /// The subject domain, given or guessed.
    pub domain: Option<Symbol>,
}
