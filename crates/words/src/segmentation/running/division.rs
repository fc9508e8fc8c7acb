//! The current choice of words.

use rulebench_corpus::Tag;
use rulebench_text::Span;

use super::lattice::{inner_gaps, words_of};

/// A sentence divided into words, each with its likeliest tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Division {
    boundaries: Vec<bool>,
    /// At each word's first character; empty elsewhere, and where no tag is known.
    tags: Vec<Tag>,
}

impl Division {
    /// `length` characters as one word.
    pub fn undivided(length: usize) -> Self {
        let mut boundaries = vec![false; length + 1];
        (boundaries[0], boundaries[length]) = (true, true);
        Self { boundaries, tags: vec![Tag::EMPTY; length] }
    }

    pub fn set_boundary(&mut self, gap: usize, is_boundary: bool) {
        self.boundaries[gap] = is_boundary;
    }

    /// Gives each word within `span` the tag that `tag_of` has for it.
    pub fn retag(&mut self, span: Span, tag_of: impl Fn(Span) -> Tag) {
        self.tags[span.range()].fill(Tag::EMPTY);
        for word in words_of(span, |gap| self.boundaries[gap]) {
            self.tags[word.start as usize] = tag_of(word);
        }
    }

    /// Makes a word start where `word` does, with no boundary inside it.
    pub fn set_word(&mut self, word: Span, tag: Tag) {
        self.boundaries[word.range()].fill(false);
        self.tags[word.range()].fill(Tag::EMPTY);
        (self.boundaries[word.start as usize], self.tags[word.start as usize]) = (true, tag);
    }

    /// Takes the words within `span` from `other`.
    pub fn copy(&mut self, other: &Self, span: Span) {
        self.boundaries[span.range()].copy_from_slice(&other.boundaries[span.range()]);
        self.tags[span.range()].copy_from_slice(&other.tags[span.range()]);
    }

    #[inline]
    pub fn is_boundary(&self, gap: usize) -> bool {
        self.boundaries[gap]
    }

    /// The word that has the character at `position`.
    #[inline]
    pub fn word_at(&self, position: usize) -> Span {
        let start = (0..=position).rfind(|&gap| self.boundaries[gap]).unwrap_or(0);
        let end = (position + 1..self.tags.len()).find(|&gap| self.boundaries[gap]);
        Span::new(start, end.unwrap_or(self.tags.len()))
    }

    /// The word `offset` places from `word`.
    #[inline]
    pub fn neighbour(&self, word: Span, offset: i32) -> Option<Span> {
        (0..offset.abs()).try_fold(word, |word, _| {
            let position = if offset < 0 { word.start.checked_sub(1)? } else { word.end };
            ((position as usize) < self.tags.len()).then(|| self.word_at(position as usize))
        })
    }

    #[inline]
    pub fn has_word(&self, span: Span) -> bool {
        self.boundaries[span.start as usize]
            && self.boundaries[span.end as usize]
            && !inner_gaps(span).any(|gap| self.boundaries[gap])
    }

    /// The tag of `word`, if it has one.
    #[inline]
    pub fn tags(&self, word: Span) -> &[Tag] {
        let tag = &self.tags[word.start as usize];
        if tag.is_empty() { &[] } else { std::slice::from_ref(tag) }
    }

    pub fn words(&self) -> impl Iterator<Item = Span> {
        words_of(Span::new(0, self.tags.len()), |gap| self.boundaries[gap])
    }
}
