//! Words and phrases as the parser holds them: small, copyable and hashable.

use std::rc::Rc;

use rulebench_corpus::Tag;
use rulebench_text::{FeatureStructure, Span, Symbol};
use rustc_hash::FxHashMap;

/// A phrase's category or a word's tag. A treebank may use one name for both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: Symbol,
    /// A word's [`tag_family`]; empty for a phrase.
    pub family: Symbol,
}

impl Label {
    pub fn of_phrase(name: Symbol) -> Self {
        Self { name, family: Symbol::EMPTY }
    }

    pub fn of_word(tag: Tag) -> Self {
        Self { name: tag, family: tag_family(tag) }
    }

    pub fn is_word(self) -> bool {
        !self.family.is_empty()
    }
}

/// What related tags share: their first two letters, as in `NN` for `NNS` and `P` for `P21`.
pub fn tag_family(tag: Tag) -> Symbol {
    let text = tag.as_str();
    match text.chars().take(2).take_while(char::is_ascii_alphabetic).count() {
        _ if text.is_empty() => Symbol::new("_"),
        0 => tag,
        letters if letters == text.len() => tag,
        letters => Symbol::new(&text[..letters]),
    }
}

/// One word under one of its tags: an index into [`super::input::Input`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TaggedWordId(pub u32);

/// A phrase, or a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    pub label: Label,
    pub span: Span,
    pub head: TaggedWordId,
    pub features: FeaturesId,
}

/// A phrase in the place of one of a rule's daughters.
#[derive(Clone, Copy, Debug)]
pub struct Daughter {
    pub slot: usize,
    pub phrase: Phrase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// The position of the word just outside `span`.
    pub fn beside(self, span: Span) -> i64 {
        match self {
            Self::Left => i64::from(span.start) - 1,
            Self::Right => span.end.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FeaturesId(u32);

/// The feature structures of one sentence, each stored once so that equal phrases can be packed.
#[derive(Clone, Debug, Default)]
pub struct FeatureStore {
    structures: Vec<Rc<FeatureStructure>>,
    ids: FxHashMap<Rc<FeatureStructure>, FeaturesId>,
}

impl FeatureStore {
    pub fn intern(&mut self, structure: FeatureStructure) -> FeaturesId {
        *self.ids.entry(Rc::new(structure)).or_insert_with_key(|structure| {
            self.structures.push(Rc::clone(structure));
            FeaturesId(self.structures.len() as u32 - 1)
        })
    }
}

impl std::ops::Index<FeaturesId> for FeatureStore {
    type Output = FeatureStructure;

    fn index(&self, id: FeaturesId) -> &FeatureStructure {
        &self.structures[id.0 as usize]
    }
}

/// Written scores are multiples of this, so that sums are exact and equal trees tie.
pub const GRAIN: f32 = 1.0 / 1024.0;

pub fn on_grid(score: f32) -> f32 {
    (score / GRAIN).round() * GRAIN
}
