//! What a transfer or synthesis rule's conditions can see.

use std::slice::from_ref;

use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_rules::{Anchor, MatchContext, flag};
use rulebench_text::{Span, Symbol};
use strum::{FromRepr, VariantNames};

use super::{Id, Shape, SourceWords, TargetTree};
use crate::bilingual::Glossary;

/// The anchors that come before a rule's numbered nodes: the focus, its mother and the sentence.
pub(super) const FIXED_ANCHORS: [&str; 3] = ["", "$", "top"];

pub const OWN_ATTRIBUTES: &[&str] = Own::VARIANTS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[repr(u8)]
pub(super) enum Own {
    Source,
    Lemma,
    Tag,
    Target,
    Has,
    HasTag,
    First,
    Last,
    Leaf,
    Translated,
    Classifier,
    Domain,
}

/// Which language `word` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Source,
    Target,
}

/// All that rules can consult besides the tree.
#[derive(Clone, Copy)]
pub struct Background<'a> {
    pub source: &'a SourceWords,
    pub lexicon: &'a Lexicon,
    pub glossary: &'a Glossary,
}

/// A scan window laid over a row of nodes.
#[derive(Clone, Copy)]
pub struct WindowContext<'a> {
    pub(super) tree: &'a TargetTree,
    pub(super) background: Background<'a>,
    pub(super) side: Side,
    pub(super) row: &'a [Id],
    /// The part of the row that each numbered node has matched so far.
    pub(super) bound: &'a [Span],
    pub(super) focus: Span,
}

impl<'a> WindowContext<'a> {
    fn at_head(&self, place: Id, layer: &'a [Symbol]) -> &'a [Symbol] {
        let position = self.tree[self.tree.head_word(place)].position();
        position.map_or(&[], |position| from_ref(&layer[position]))
    }

    fn best_target(&self, place: Id) -> Symbol {
        self.tree.texts(self.tree.head_word(place)).first().copied().unwrap_or_default()
    }

    fn is_unknown(&self, place: Id) -> bool {
        self.tree.is_unknown(self.tree.head_word(place))
    }

    fn within_row(&self, run: Span, offset: i32) -> Option<Id> {
        let from = if offset > 0 { i64::from(run.end) - 1 } else { i64::from(run.start) };
        let index = usize::try_from(from + i64::from(offset)).ok()?;
        self.row.get(index).copied().filter(|_| offset != 0 || !run.is_empty())
    }

    fn beside(&self, node: Id, offset: i32) -> Option<Id> {
        if offset == 0 {
            return Some(node);
        }
        let mother = &self.tree[self.tree[node].mother];
        let index = mother.daughters.iter().position(|&sister| sister == node)?;
        let sister = mother.daughters.get(index.checked_add_signed(offset as isize)?);
        sister.copied().filter(|_| mother.shape == Shape::Phrase)
    }
}

impl MatchContext for WindowContext<'_> {
    type Place = Id;

    #[inline]
    fn place(&self, anchor: Anchor, offset: i32) -> Option<Id> {
        match usize::from(anchor.0) {
            0 => self.within_row(self.focus, offset),
            1 => self.beside(self.tree[self.within_row(self.focus, 0)?].mother, offset),
            2 => self.beside(Id::ROOT, offset),
            slot => self.within_row(*self.bound.get(slot - FIXED_ANCHORS.len())?, offset),
        }
    }

    #[inline]
    fn word(&self, place: Id) -> Symbol {
        if self.side == Side::Target && !self.is_unknown(place) {
            return self.best_target(place);
        }
        self.at_head(place, &self.background.source.words).first().copied().unwrap_or_default()
    }

    fn text(&self, place: Id) -> &str {
        let (word, source) = (self.tree.head_word(place), self.background.source);
        match self.side {
            Side::Source => self.tree[word].position().map_or("", |at| source.written.get(at)),
            Side::Target => self.tree.best_text(word, source),
        }
    }

    #[inline]
    fn tags(&self, place: Id) -> &[Tag] {
        from_ref(&self.tree[place].category)
    }

    fn lexicon(&self) -> &Lexicon {
        self.background.lexicon
    }

    fn feature(&self, place: Id, feature: Symbol) -> &[Symbol] {
        self.tree.feature(place, feature).unwrap_or_else(|| {
            let source = self.background.source;
            let words = self.at_head(place, &source.words).iter();
            let entries = words.chain(self.at_head(place, &source.lemmas));
            let mut listed = entries.map(|&word| self.lexicon().dictionary().values(word, feature));
            listed.find(|values| !values.is_empty()).unwrap_or_default()
        })
    }

    fn own_attribute(&self, place: Id, index: u8) -> &[Symbol] {
        let (source, node) = (self.background.source, &self.tree[place]);
        let covered = &source.words[node.source.range()];
        match Own::from_repr(index) {
            Some(Own::Source) => self.at_head(place, &source.words),
            Some(Own::Lemma) => self.at_head(place, &source.lemmas),
            Some(Own::Tag) => self.tags(self.tree.head_word(place)),
            Some(Own::Target) => self.tree.texts(self.tree.head_word(place)),
            Some(Own::Has) => covered,
            Some(Own::HasTag) => &source.tags[node.source.range()],
            Some(Own::First) => covered.first().map_or(&[], from_ref),
            Some(Own::Last) => covered.last().map_or(&[], from_ref),
            Some(Own::Leaf) => flag(node.shape == Shape::Word),
            Some(Own::Translated) => flag(!self.is_unknown(place)),
            Some(Own::Classifier) => self.background.glossary.classifiers(self.best_target(place)),
            Some(Own::Domain) => source.domain.as_slice(),
            None => &[],
        }
    }
}
