//! A sentence with every layer of annotation that a corpus or a stage can give it.

use std::fmt;

use rulebench_text::Symbol;

use crate::{TagColumn, Tree, Words};

/// A part of speech.
pub type Tag = Symbol;

/// Where a sentence starts in its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Origin {
    pub file: Symbol,
    /// Counted from 1.
    pub line: u32,
}

impl Origin {
    /// The file's name without its folders, and the line.
    pub fn brief(self) -> String {
        let name = self.file.as_str().rsplit(['/', '\\']).next().unwrap_or_default();
        format!("{name}:{}", self.line)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.file, self.line)
    }
}

/// A word's link to its governor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dependency {
    /// The governor's index among the words; `None` for the word that governs the sentence.
    pub governor: Option<u32>,
    pub relation: Symbol,
}

impl Dependency {
    /// A word that governs itself, directly or not. All governors must be among `links`.
    pub fn find_cycle(links: &[Self]) -> Option<usize> {
        let mut reached_from = vec![None; links.len()];
        for start in 0..links.len() {
            let mut next = Some(start);
            while let Some(word) = next.filter(|&word| reached_from[word].is_none()) {
                reached_from[word] = Some(start);
                next = links[word].governor.map(|governor| governor as usize);
            }
            if next.is_some_and(|word| reached_from[word] == Some(start)) {
                return next;
            }
        }
        None
    }
}

/// Each per-word layer is either empty or as long as `words`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sentence {
    pub origin: Origin,
    pub words: Words,
    pub tags: Vec<Tag>,
    /// The column of CoNLL-U that `tags` belong in.
    pub tag_column: TagColumn,
    /// The tags of the other column.
    pub other_tags: Vec<Tag>,
    pub lemmas: Vec<Symbol>,
    /// Each word's morphological features as its source spells them: `V;PST` or `Tense=Past`.
    pub features: Vec<Symbol>,
    pub dependencies: Vec<Dependency>,
    pub tree: Option<Tree>,
    /// The reference translation, as raw text.
    pub translation: Option<String>,
    /// The subject domain of the sentence's corpus.
    pub domain: Option<Symbol>,
}

impl From<Words> for Sentence {
    fn from(words: Words) -> Self {
        Self { words, ..Self::default() }
    }
}
