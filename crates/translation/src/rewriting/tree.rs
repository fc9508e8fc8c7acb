//! The tree that starts as the source's analysis and ends as the target sentence.

use std::ops::{Index, IndexMut};
use std::sync::LazyLock;

use rulebench_corpus::{ROOT, Tree};
use rulebench_text::{Order, Span, Symbol};
use smallvec::SmallVec;

use super::SourceWords;

/// The feature that holds the name which the grammar gave a daughter.
pub static ROLE: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("role"));

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    /// Stands above the whole sentence, so that the top phrase too has a place among sisters.
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    Word,
    #[default]
    Phrase,
    /// Its daughters are alternatives, of which one is written.
    Choice,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Provenance {
    /// Learned from aligned text.
    Corpus,
    Lexicon,
    #[default]
    Rule,
    /// There is no translation, so the source word passes through.
    Unknown,
}

/// One way to write a word. It may be several words, or none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rendering {
    pub text: Symbol,
    /// A log probability, or what stands for one.
    pub score: f32,
    pub provenance: Provenance,
}

pub(super) type Ids = SmallVec<[Id; 4]>;

#[derive(Clone, Debug, Default)]
pub struct Constituent {
    pub shape: Shape,
    pub category: Symbol,
    /// The source words under the node; empty for an inserted word.
    pub source: Span,
    pub mother: Id,
    pub daughters: Ids,
    pub head: Option<Id>,
    /// What taking this alternative adds to the sentence's score.
    pub score: f32,
    /// The last pass that rewrote the node.
    pub(super) pass: u32,
    features: SmallVec<[(Symbol, Span); 4]>,
    renderings: Span,
}

impl Constituent {
    /// The index of the source word that this word translates.
    pub fn position(&self) -> Option<usize> {
        (self.shape == Shape::Word && !self.source.is_empty()).then_some(self.source.start as usize)
    }
}

/// Nodes and values are only ever added, so an [`Id`] stays valid and a copy is cheap.
#[derive(Clone, Debug)]
pub struct TargetTree {
    nodes: Vec<Constituent>,
    values: Vec<Symbol>,
    renderings: Vec<Rendering>,
    /// The text of each rendering again, since conditions test runs of symbols.
    texts: Vec<Symbol>,
    /// Counts the rules that have applied, from 1.
    pub(super) pass: u32,
}

impl Default for TargetTree {
    fn default() -> Self {
        Self {
            nodes: vec![Constituent { category: Symbol::new(ROOT), ..Constituent::default() }],
            values: Vec::new(),
            renderings: Vec::new(),
            texts: Vec::new(),
            pass: 1,
        }
    }
}

impl TargetTree {
    /// A copy of `analysis` whose words have the renderings that `translate` gives each position.
    pub fn from_analysis(
        analysis: &Tree,
        mut translate: impl FnMut(usize) -> Vec<Rendering>,
    ) -> Self {
        let mut tree = Self::default();
        let copy_of = |node: rulebench_corpus::NodeId| Id(node.index() as u32 + 1);
        for (_, node) in analysis.nodes() {
            let id = if node.is_word() {
                tree.add_word(node.label, node.span, &translate(node.span.start as usize))
            } else {
                let daughters: Ids = node.daughters.iter().copied().map(copy_of).collect();
                let head = node.head.and_then(|head| daughters.get(head).copied());
                tree.add_phrase(node.label, daughters, head)
            };
            if let Some(role) = node.role {
                tree.set_own_feature(id, *ROLE, &[role]);
            }
            for run in node.features.chunk_by(|one, next| one.0 == next.0) {
                let values: Vec<Symbol> = run.iter().map(|(_, value)| *value).collect();
                tree.set_own_feature(id, run[0].0, &values);
            }
        }
        if let Some(top) = analysis.root().map(copy_of) {
            let in_fragments = tree[top].category == tree[Id::ROOT].category;
            let daughters =
                if in_fragments { tree[top].daughters.clone() } else { [top][..].into() };
            tree[Id::ROOT].source = tree[top].source;
            tree.adopt(Id::ROOT, daughters, (!in_fragments).then_some(top));
        }
        tree
    }

    /// How many nodes there have been, dropped ones too.
    pub(super) fn size(&self) -> usize {
        self.nodes.len()
    }

    fn add(&mut self, node: Constituent) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() as u32 - 1)
    }

    pub fn add_word(&mut self, category: Symbol, source: Span, renderings: &[Rendering]) -> Id {
        let id = self.add(Constituent {
            shape: Shape::Word,
            category,
            source,
            ..Constituent::default()
        });
        self.set_renderings(id, renderings);
        id
    }

    /// Adds a word that has all that the word `model` of `other` has, but for its renderings.
    pub fn add_word_like(&mut self, other: &Self, model: Id, rendering: Rendering) -> Id {
        let id = self.add_word(other[model].category, other[model].source, &[rendering]);
        for (feature, values) in other.own_features(model) {
            self.set_own_feature(id, feature, values);
        }
        id
    }

    pub(super) fn add_phrase(&mut self, category: Symbol, daughters: Ids, head: Option<Id>) -> Id {
        let source = self.source_of(&daughters);
        let id = self.add(Constituent { category, source, ..Constituent::default() });
        self.adopt(id, daughters, head);
        id
    }

    pub fn adopt(&mut self, mother: Id, daughters: Ids, head: Option<Id>) {
        daughters.iter().for_each(|&daughter| self[daughter].mother = mother);
        self[mother].daughters = daughters;
        self[mother].head = head;
    }

    /// The smallest run of source words that covers those of `nodes`.
    pub fn source_of(&self, nodes: &[Id]) -> Span {
        let spans = nodes.iter().map(|&node| self[node].source).filter(|span| !span.is_empty());
        spans.reduce(Span::cover).unwrap_or_default()
    }

    pub(super) fn copy(&mut self, original: Id) -> Id {
        let top = self.add(self[original].clone());
        let mut pending = vec![top];
        while let Some(mother) = pending.pop() {
            let (old, mut head) = (self[mother].daughters.clone(), None);
            let copy = |daughter: &Id| {
                let copy = self.add(self.nodes[daughter.0 as usize].clone());
                head = head
                    .or((self.nodes[mother.0 as usize].head == Some(*daughter)).then_some(copy));
                copy
            };
            let new: Ids = old.iter().map(copy).collect();
            pending.extend(&new);
            self.adopt(mother, new, head);
        }
        top
    }

    /// The nodes under `top` from top to bottom and left to right, except below those that
    /// `enter` refuses.
    pub fn descend<'a>(
        &'a self,
        top: Id,
        enter: impl Fn(&Constituent) -> bool + 'a,
    ) -> impl Iterator<Item = Id> + 'a {
        let mut pending: SmallVec<[Id; 32]> = smallvec::smallvec![top];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            if enter(&self[id]) {
                pending.extend(self[id].daughters.iter().rev().copied());
            }
            Some(id)
        })
    }

    pub fn nodes(&self) -> impl Iterator<Item = Id> + '_ {
        self.descend(Id::ROOT, |_| true)
    }

    /// The words in order, with each set of alternatives as one.
    pub fn words(&self) -> impl Iterator<Item = Id> + '_ {
        let is_phrase = |node: &Constituent| node.shape == Shape::Phrase;
        self.descend(Id::ROOT, is_phrase).filter(move |&id| !is_phrase(&self[id]))
    }

    /// The words in order, taking the first of each set of alternatives.
    pub fn first_reading(&self) -> impl Iterator<Item = Id> + '_ {
        let mut pending = vec![Id::ROOT];
        let nodes = std::iter::from_fn(move || {
            let id = pending.pop()?;
            let read = if self[id].shape == Shape::Choice { 1 } else { usize::MAX };
            pending.extend(self[id].daughters.iter().take(read).rev());
            Some(id)
        });
        nodes.filter(|&id| self[id].shape == Shape::Word)
    }

    /// Whether `word` has no translation, so that the source word passes through.
    pub fn is_unknown(&self, word: Id) -> bool {
        self.renderings(word).first().is_some_and(|best| best.provenance == Provenance::Unknown)
    }

    /// The best translation of `word`, or the source word if there is none.
    pub fn best_text<'a>(&self, word: Id, source: &'a SourceWords) -> &'a str {
        match self[word].position() {
            Some(position) if self.is_unknown(word) => source.written.get(position),
            _ => self.texts(word).first().map_or("", |best| best.as_str()),
        }
    }

    /// `id`, its mother, and so on up to the root.
    fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        std::iter::successors(Some(id), |&id| (id != Id::ROOT).then(|| self[id].mother))
    }

    /// How deep the largest phrase that `id` heads lies: a governor ranks before its dependents.
    pub fn rank(&self, id: Id) -> usize {
        self.ancestry(id).skip_while(|&id| self[self[id].mother].head == Some(id)).count()
    }

    /// `id`, its head, and so on down.
    fn heads(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        std::iter::successors(Some(id), |&id| self[id].head)
    }

    /// The word that heads `id`, or the last phrase on the way if that has no head.
    #[inline]
    pub fn head_word(&self, id: Id) -> Id {
        self.heads(id).last().unwrap_or(id)
    }

    /// All nodes that share their head with `id` and lie under it, in every alternative.
    pub(super) fn projection(&self, id: Id) -> Ids {
        let mut found: Ids = smallvec::smallvec![id];
        let mut next = 0;
        while let Some(node) = found.get(next).map(|&id| &self[id]) {
            match node.shape {
                Shape::Choice => found.extend_from_slice(&node.daughters),
                _ => found.extend(node.head),
            }
            next += 1;
        }
        found
    }

    /// The values of `feature` at `id`, or else at its nearest head that has it.
    #[inline]
    pub fn feature(&self, id: Id, feature: Symbol) -> Option<&[Symbol]> {
        let own = |id: Id| self[id].features.iter().find(|(name, _)| *name == feature);
        self.heads(id).find_map(own).map(|(_, values)| &self.values[values.range()])
    }

    pub fn own_features(&self, id: Id) -> impl Iterator<Item = (Symbol, &[Symbol])> {
        self[id].features.iter().map(|(name, values)| (*name, &self.values[values.range()]))
    }

    /// A phrase and its head share their features, so the values go to the head word.
    pub(super) fn set_feature(&mut self, id: Id, feature: Symbol, values: &[Symbol]) {
        for node in self.projection(id) {
            self[node].features.retain(|(name, _)| *name != feature);
            if self[node].head.is_none() {
                self.set_own_feature(node, feature, values);
            }
        }
    }

    fn set_own_feature(&mut self, id: Id, feature: Symbol, values: &[Symbol]) {
        let stored = Span::new(self.values.len(), self.values.len() + values.len());
        self.values.extend(values);
        self[id].features.push((feature, stored));
    }

    /// The best comes first.
    pub fn renderings(&self, word: Id) -> &[Rendering] {
        &self.renderings[self[word].renderings.range()]
    }

    pub(super) fn texts(&self, word: Id) -> &[Symbol] {
        &self.texts[self[word].renderings.range()]
    }

    pub(super) fn set_renderings(&mut self, word: Id, renderings: &[Rendering]) {
        let start = self.renderings.len();
        self.renderings.extend(renderings);
        self.renderings[start..].order_by(|one, other| other.score.total_cmp(&one.score));
        self.texts.extend(self.renderings[start..].iter().map(|rendering| rendering.text));
        self[word].renderings = Span::new(start, self.renderings.len());
    }

    /// An alternative may be empty, but any other of `phrases` goes with its last word.
    pub(super) fn drop_empty(&mut self, phrases: &[Id]) {
        for &phrase in phrases {
            if self[phrase].daughters.is_empty() && !self.is_alternative(phrase) {
                self.detach(phrase);
            }
        }
    }

    fn is_alternative(&self, id: Id) -> bool {
        self[self[id].mother].shape == Shape::Choice
    }

    /// Takes `id` from its mother, and so on upwards while that leaves a phrase empty.
    pub(super) fn detach(&mut self, mut id: Id) {
        while id != Id::ROOT {
            let mother = self[id].mother;
            let node = &mut self[mother];
            node.daughters.retain(|daughter| *daughter != id);
            if node.head == Some(id) {
                node.head = node.daughters.first().copied();
            }
            if !node.daughters.is_empty() || self.is_alternative(mother) {
                break;
            }
            id = mother;
        }
    }
}

impl Index<Id> for TargetTree {
    type Output = Constituent;

    #[inline]
    fn index(&self, id: Id) -> &Constituent {
        &self.nodes[id.0 as usize]
    }
}

impl IndexMut<Id> for TargetTree {
    fn index_mut(&mut self, id: Id) -> &mut Constituent {
        &mut self.nodes[id.0 as usize]
    }
}
