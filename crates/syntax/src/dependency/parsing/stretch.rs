//! The run of words that is parsed at once: a sentence, or part of a very long one.

use std::ops::Range;

use rulebench_corpus::{Dependency, Readings, Sentence, Tag, Words};
use rulebench_text::{Span, Symbol, is_punctuation};

use super::set::Set;
use super::tree::{Attachment, ROOT, Tree};

/// Parsing takes cubic time, so longer sentences are cut, and time grows only with their length.
pub const LONGEST: usize = Set::CAPACITY - 1;

/// The relation to `governor` where nothing suggests a better one.
pub fn unspecified(governor: usize) -> Symbol {
    Symbol::new(if governor == ROOT { "root" } else { "dep" })
}

/// Words numbered from 1, as in CoNLL-U, with [`ROOT`] before them. It holds no arcs, so
/// neither a rule nor a model can see the gold's through it.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<'a> {
    words: &'a Words,
    pub readings: Readings<'a>,
    start: usize,
    length: usize,
}

impl<'a> Stretch<'a> {
    /// The stretches of a tagged sentence. Cuts come after punctuation where there is any.
    pub fn cut(sentence: &'a Sentence) -> impl Iterator<Item = Self> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let left = sentence.words.len() - start;
            let ends_clause =
                |length: &usize| is_punctuation(sentence.words.get(start + length - 1));
            let length = match left {
                0 => return None,
                1..=LONGEST => left,
                _ => (LONGEST / 2..=LONGEST).rev().find(ends_clause).unwrap_or(LONGEST),
            };
            start += length;
            Some(Self {
                words: &sentence.words,
                readings: sentence.readings(),
                start: start - length,
                length,
            })
        })
    }

    pub fn len(self) -> usize {
        self.length
    }

    pub fn words(self) -> Range<usize> {
        1..self.length + 1
    }

    /// The word's index in the whole sentence.
    #[inline]
    pub fn index(self, word: usize) -> usize {
        self.start + word - 1
    }

    /// The word that has `index` in the whole sentence, if it lies in this stretch.
    pub fn word_at(self, index: usize) -> Option<usize> {
        (index + 1).checked_sub(self.start).filter(|word| self.words().contains(word))
    }

    pub fn span(self, word: usize) -> Span {
        Span::at(self.index(word))
    }

    #[inline]
    pub fn text(self, word: usize) -> &'a str {
        self.words.get(self.index(word))
    }

    /// Empty for the root.
    #[inline]
    pub fn symbol(self, node: usize) -> Symbol {
        if node == ROOT { Symbol::EMPTY } else { self.words.symbols()[self.index(node)] }
    }

    /// Empty for the root.
    #[inline]
    pub fn tag(self, node: usize) -> Tag {
        if node == ROOT { Symbol::EMPTY } else { self.readings.tags[self.index(node)] }
    }

    #[inline]
    pub fn tags(self, words: Range<usize>) -> &'a [Tag] {
        &self.readings.tags[self.index(words.start)..self.index(words.end)]
    }

    /// The node as pictures and messages name it: the word with its number in the sentence.
    pub fn name(self, node: usize) -> String {
        if node == ROOT { "ROOT".to_owned() } else { word_name(self.words, self.index(node)) }
    }

    /// What the sentence's `arcs` say of `word`. A governor in another stretch is no node.
    pub fn attachment(self, arcs: &[Dependency], word: usize) -> Attachment {
        let Dependency { governor, relation } = arcs[self.index(word)];
        let node = |index: u32| self.word_at(index as usize).unwrap_or(usize::MAX);
        Attachment { governor: governor.map_or(ROOT, node), relation }
    }

    /// The sentence's `arcs`, if they make one tree over this stretch.
    pub fn tree(self, arcs: &[Dependency]) -> Option<Tree> {
        let mut tree = Tree::unattached(self.length);
        for word in self.words() {
            let arc = self.attachment(arcs, word);
            if arc.governor > self.length || tree.dominates(word, arc.governor) {
                return None;
            }
            tree.attach(word, arc);
        }
        (tree.dependents(ROOT).len() == 1).then_some(tree)
    }

    /// `attachment` in the terms of the whole sentence.
    pub fn dependency(self, Attachment { governor, relation }: Attachment) -> Dependency {
        Dependency { governor: (governor != ROOT).then(|| self.index(governor) as u32), relation }
    }

    /// Adds the stretch's `tree` to the `dependencies` of the words before it. The first stretch's
    /// governor governs the later ones'.
    pub fn append(self, tree: &Tree, dependencies: &mut Vec<Dependency>) {
        let first_root = dependencies.iter().position(|arc| arc.governor.is_none());
        let arcs = self.words().map(|word| self.dependency(tree.attachment(word)));
        dependencies.extend(arcs.map(|arc| match (arc.governor, first_root) {
            (None, Some(root)) => {
                Dependency { governor: Some(root as u32), relation: unspecified(self.start) }
            }
            _ => arc,
        }));
    }
}

/// The word at `index` with its number, as in `学习(4)`.
pub fn word_name(words: &Words, index: usize) -> String {
    let word = if index < words.len() { words.get(index) } else { "" };
    format!("{word}({})", index + 1)
}
