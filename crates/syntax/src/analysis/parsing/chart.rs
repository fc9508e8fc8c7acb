//! The packed forest: each item is stored once, with every way of building it.

use std::cmp::Reverse;
use std::ops::{Index, IndexMut};

use rulebench_text::Span;

use super::input::TaggedWord;
use super::phrase::{FeatureStore, FeaturesId, Label, Phrase, Side, TaggedWordId};
use crate::analysis::rules::grammar::RuleIndex;

/// A value for each span of a sentence.
#[derive(Clone, Debug)]
pub struct Triangle<T>(Vec<T>);

impl<T: Clone> Triangle<T> {
    pub fn new(words: usize, value: T) -> Self {
        Self(vec![value; words * (words + 1) / 2])
    }
}

impl<T> Index<Span> for Triangle<T> {
    type Output = T;

    #[inline]
    fn index(&self, span: Span) -> &T {
        &self.0[(span.end * (span.end - 1) / 2 + span.start) as usize]
    }
}

impl<T> IndexMut<Span> for Triangle<T> {
    #[inline]
    fn index_mut(&mut self, span: Span) -> &mut T {
        &mut self.0[(span.end * (span.end - 1) / 2 + span.start) as usize]
    }
}

pub fn narrowest_first(words: usize) -> impl DoubleEndedIterator<Item = Span> {
    (1..=words)
        .flat_map(move |size| (0..=words - size).map(move |start| Span::new(start, start + size)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(pub u32);

impl ItemId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A list in [`super::bindings::Bindings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingId(pub u32);

/// A phrase in the making. It takes its right dependents, and then its left ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Partial {
    pub rule: RuleIndex,
    pub side: Side,
    pub state: u16,
    pub head: Label,
    pub reading: TaggedWordId,
    pub features: FeaturesId,
    /// The last dependent on this side, where a model needs it.
    pub sister: Label,
    pub bindings: Option<BindingId>,
    /// The head, while it is the only daughter.
    pub over: Option<ItemId>,
}

/// What makes items in one span different to all that is built on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// `over` is the daughter of a phrase that has only one, which keeps the forest acyclic.
    Phrase {
        phrase: Phrase,
        over: Option<ItemId>,
    },
    Partial(Partial),
    /// The sentence so far: its one tree, or its fragments.
    Top,
}

/// One way of building an item.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    /// The partial phrase, or the earlier fragments, that it continues.
    pub from: Option<ItemId>,
    pub daughter: Option<ItemId>,
    /// The daughter's place in the rule.
    pub slot: u16,
    pub score: f32,
}

impl Edge {
    pub fn parts(&self) -> [Option<ItemId>; 2] {
        [self.from, self.daughter]
    }
}

/// How good an item's best derivation is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inside {
    pub score: f32,
    /// The part of the score that is the tagger's.
    pub tag_odds: f32,
    /// The last in the file of the rules used.
    pub latest: RuleIndex,
    pub outermost: RuleIndex,
}

impl Inside {
    /// Ties depend only on the rules' relative order, so an unused rule never changes a parse.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        let order = |inside: &Self| (Reverse(inside.latest), inside.outermost);
        self.score > other.score || self.score == other.score && order(self) > order(other)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub content: Content,
    pub inside: Inside,
    /// Its part of [`Chart::edges`], the best first.
    pub edges: Span,
}

/// Items come after those that they are built from, and the last is the sentence's [`Content::Top`].
#[derive(Debug, Default)]
pub struct Chart {
    pub items: Vec<Item>,
    pub edges: Vec<Edge>,
    pub store: FeatureStore,
    /// Whether one phrase of a start category covers all the words.
    pub is_whole: bool,
    /// Whether anything that the rules allow was left out.
    pub is_truncated: bool,
    /// Whether phrases were packed whatever their heads, so that only a parse can tell those.
    pub ignores_heads: bool,
}

impl Chart {
    pub fn add(
        &mut self,
        content: Content,
        inside: Inside,
        edges: impl IntoIterator<Item = Edge>,
    ) -> ItemId {
        let start = self.edges.len();
        self.edges.extend(edges);
        self.items.push(Item { content, inside, edges: Span::new(start, self.edges.len()) });
        self.top()
    }

    pub fn add_word(&mut self, &TaggedWord { leaf, odds, .. }: &TaggedWord) -> ItemId {
        let inside = Inside { score: odds, tag_odds: odds, ..Inside::default() };
        let edge = Edge { score: odds, ..Edge::default() };
        self.add(Content::Phrase { phrase: leaf, over: None }, inside, [edge])
    }

    pub fn top(&self) -> ItemId {
        ItemId(self.items.len() as u32 - 1)
    }

    pub fn edges_of(&self, item: ItemId) -> &[Edge] {
        &self.edges[self[item].edges.range()]
    }

    #[inline]
    pub fn phrase(&self, item: ItemId) -> Option<&Phrase> {
        match &self[item].content {
            Content::Phrase { phrase, .. } => Some(phrase),
            _ => None,
        }
    }

    #[inline]
    pub fn partial(&self, item: ItemId) -> Option<&Partial> {
        match &self[item].content {
            Content::Partial(partial) => Some(partial),
            _ => None,
        }
    }

    pub fn phrases(&self) -> impl Iterator<Item = (ItemId, &Phrase)> {
        (0..self.items.len() as u32).map(ItemId).filter_map(|item| Some((item, self.phrase(item)?)))
    }

    /// The rule that `edge` continues.
    pub fn rule_of(&self, edge: &Edge) -> Option<RuleIndex> {
        Some(self.partial(edge.from?)?.rule)
    }

    /// What a derivation that ends with `edge` is worth.
    #[inline]
    pub fn inside(&self, edge: &Edge, rule: RuleIndex) -> Inside {
        let own = Inside { score: edge.score, tag_odds: 0.0, latest: rule, outermost: rule };
        edge.parts().into_iter().flatten().map(|part| &self[part].inside).fold(own, |sum, part| {
            Inside {
                score: sum.score + part.score,
                tag_odds: sum.tag_odds + part.tag_odds,
                latest: sum.latest.max(part.latest),
                ..sum
            }
        })
    }
}

impl Index<ItemId> for Chart {
    type Output = Item;

    #[inline]
    fn index(&self, item: ItemId) -> &Item {
        &self.items[item.index()]
    }
}
