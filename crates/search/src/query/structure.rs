//! A gold sentence as a query sees it: words and phrases, and the relations between them.

use std::cell::OnceCell;
use std::iter::successors;
use std::sync::LazyLock;

use itertools::Itertools;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_corpus::{Features, Node, NodeId, Sentence, Tag};
use rulebench_rules::{Anchor, MatchContext};
use rulebench_text::limits::QUERY_ELEMENTS;
use rulebench_text::{Span, Symbol};
use strum::{VariantArray, VariantNames};

/// What conditions call the elements of a sequence.
pub(super) const ELEMENTS: [&str; QUERY_ELEMENTS.most] = ["A", "B", "C", "D", "E", "F", "G", "H"];

/// A way from one word or phrase to others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames, strum::EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(super) enum Relation {
    Parent,
    Ancestor,
    /// A phrase's daughters, or a word's dependents.
    Child,
    Descendant,
    /// The head daughter.
    Head,
    Sister,
    /// The sisters that precede, the nearest first.
    Left,
    Right,
    Gov,
    /// A word's dependents.
    Dependent,
    /// The governor's governor.
    Grand,
    /// The governor's other dependents.
    Sibling,
}

impl Relation {
    pub fn of(anchor: Anchor) -> Option<Self> {
        let index = usize::from(anchor.0).checked_sub(1 + ELEMENTS.len())?;
        <Self as VariantArray>::VARIANTS.get(index).copied()
    }
}

/// What queries can test beyond the attributes that rules have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames, strum::EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(super) enum Annotation {
    /// A phrase's label, or a word's tag.
    Cat,
    /// The function tag or semantic role.
    Role,
    /// The number of words.
    Size,
    Rel,
    Lemma,
    Feats,
    /// The word's number in its sentence, from 1.
    Id,
}

pub(super) const ANNOTATIONS: &[&str] = <Annotation as VariantNames>::VARIANTS;

/// The focus, the elements, and then the relations.
pub(super) static ANCHORS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [&[""], &ELEMENTS[..], <Relation as VariantNames>::VARIANTS].concat());

/// The relations and attributes that queries add to the rule language.
pub fn names() -> impl Iterator<Item = &'static str> {
    <Relation as VariantNames>::VARIANTS.iter().chain(ANNOTATIONS).copied()
}

/// A word, or a phrase of the gold tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Word(u32),
    Phrase(NodeId),
}

/// The ways up a tree, which it does not store.
#[derive(Default)]
struct Ascent {
    parents: Vec<Option<NodeId>>,
    /// Each word's node.
    leaves: Vec<Option<NodeId>>,
}

pub(super) struct Structure<'a> {
    pub sentence: &'a Sentence,
    lexicon: &'a Lexicon,
    ascent: OnceCell<Ascent>,
    numbers: OnceCell<Vec<Symbol>>,
}

impl<'a> Structure<'a> {
    pub fn new(sentence: &'a Sentence, lexicon: &'a Lexicon) -> Self {
        let (ascent, numbers) = Default::default();
        Self { sentence, lexicon, ascent, numbers }
    }

    fn ascent(&self) -> &Ascent {
        self.ascent.get_or_init(|| {
            let Some(tree) = &self.sentence.tree else { return Ascent::default() };
            let mut parents = vec![None; tree.nodes().len()];
            let mut leaves = vec![None; self.sentence.words.len()];
            for (id, node) in tree.nodes() {
                node.daughters.iter().for_each(|daughter| parents[daughter.index()] = Some(id));
                if node.is_word() {
                    leaves[node.span.start as usize] = Some(id);
                }
            }
            Ascent { parents, leaves }
        })
    }

    fn node_id(&self, unit: Unit) -> Option<NodeId> {
        match unit {
            Unit::Word(index) => *self.ascent().leaves.get(index as usize)?,
            Unit::Phrase(id) => Some(id),
        }
    }

    fn node(&self, unit: Unit) -> Option<&'a Node> {
        Some(&self.sentence.tree.as_ref()?[self.node_id(unit)?])
    }

    fn unit(&self, id: NodeId) -> Unit {
        let word = self.node(Unit::Phrase(id)).filter(|node| node.is_word());
        word.map_or(Unit::Phrase(id), |node| Unit::Word(node.span.start))
    }

    #[inline]
    pub fn span(&self, unit: Unit) -> Span {
        match unit {
            Unit::Word(index) => Span::at(index as usize),
            Unit::Phrase(_) => self.node(unit).map(|node| node.span).unwrap_or_default(),
        }
    }

    pub fn parent(&self, unit: Unit) -> Option<Unit> {
        self.ascent().parents[self.node_id(unit)?.index()].map(Unit::Phrase)
    }

    pub fn daughters(&self, unit: Unit) -> impl DoubleEndedIterator<Item = Unit> {
        self.node(unit).into_iter().flat_map(|node| &node.daughters).map(|&id| self.unit(id))
    }

    pub fn head(&self, unit: Unit) -> Option<Unit> {
        let node = self.node(unit).filter(|node| !node.is_word())?;
        self.daughters(unit).nth(self.sentence.tree.as_ref()?.head_of(node))
    }

    /// The word itself, or a phrase's head word.
    #[inline]
    pub fn head_word(&self, mut unit: Unit) -> usize {
        while let Unit::Phrase(_) = unit
            && let Some(head) = self.head(unit)
        {
            unit = head;
        }
        self.span(unit).start as usize
    }

    /// The word at `index`, and then the phrases that start with it, the smallest first.
    pub fn starting_at(&self, index: usize) -> impl Iterator<Item = Unit> {
        let chain = successors(Some(Unit::Word(index as u32)), |&unit| self.parent(unit));
        chain.take_while(move |&unit| self.span(unit).start as usize == index)
    }

    pub fn governor(&self, unit: Unit) -> Option<Unit> {
        self.sentence.dependencies.get(self.head_word(unit))?.governor.map(Unit::Word)
    }

    fn dependents(&self, governor: Unit) -> impl Iterator<Item = Unit> {
        let words = (0..self.sentence.dependencies.len() as u32).map(Unit::Word);
        words.filter(move |&word| self.governor(word) == Some(governor))
    }

    fn descendants(&self, unit: Unit) -> impl Iterator<Item = Unit> {
        let mut pending = self.daughters(unit).rev().collect_vec();
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self.daughters(next).rev());
            Some(next)
        })
    }

    /// Member `index` of those that stand in `relation` to `unit`.
    fn related(&self, unit: Unit, relation: Relation, index: usize) -> Option<Unit> {
        let sisters = || self.parent(unit).into_iter().flat_map(|parent| self.daughters(parent));
        let other = |sister: &Unit| *sister != unit;
        match relation {
            Relation::Parent => self.parent(unit),
            Relation::Ancestor => successors(self.parent(unit), |&up| self.parent(up)).nth(index),
            Relation::Child if matches!(unit, Unit::Word(_)) => self.dependents(unit).nth(index),
            Relation::Child => self.daughters(unit).nth(index),
            Relation::Descendant => self.descendants(unit).nth(index),
            Relation::Head => self.head(unit),
            Relation::Sister => sisters().filter(other).nth(index),
            Relation::Left => sisters().rev().skip_while(other).nth(index + 1),
            Relation::Right => sisters().skip_while(other).nth(index + 1),
            Relation::Gov => self.governor(unit),
            Relation::Dependent => self.dependents(unit).nth(index),
            Relation::Grand => self.governor(self.governor(unit)?),
            Relation::Sibling => self.dependents(self.governor(unit)?).filter(other).nth(index),
        }
    }

    /// The one value of `annotation`, or the several features, or nothing where the gold is silent.
    pub fn annotation(&self, unit: Unit, annotation: Annotation) -> &[Symbol] {
        let (sentence, word) = (self.sentence, || self.head_word(unit));
        let number = |value: usize| {
            let all =
                || (0..=sentence.words.len()).map(|it| Symbol::new(&it.to_string())).collect();
            self.numbers.get_or_init(all).get(value)
        };
        let value = match annotation {
            Annotation::Cat if matches!(unit, Unit::Word(_)) => sentence.tags.get(word()),
            Annotation::Cat => self.node(unit).map(|node| &node.label),
            Annotation::Role => self.node(unit).and_then(|node| node.role.as_ref()),
            Annotation::Size => number(self.span(unit).len()),
            Annotation::Rel => sentence.dependencies.get(word()).map(|link| &link.relation),
            Annotation::Lemma => sentence.lemmas.get(word()),
            Annotation::Id => number(word() + 1),
            Annotation::Feats => {
                return sentence.features.get(word()).map_or(&[], |&it| &Features::of(it).items);
            }
        };
        value.map_or(&[], std::slice::from_ref)
    }
}

/// A sentence seen from one element of a match, or from the whole of it.
pub(super) struct View<'a> {
    pub structure: &'a Structure<'a>,
    /// What relations start from.
    pub focus: Unit,
    /// What distances count from.
    pub span: Span,
    /// What each element has matched so far.
    pub elements: &'a [Option<Unit>],
}

impl View<'_> {
    #[inline]
    fn beside(&self, unit: Unit, span: Span, offset: i32) -> Option<Unit> {
        let index = match offset {
            0 => return Some(unit),
            ..0 => span.start.checked_add_signed(offset)?,
            _ => (span.end - 1).checked_add_signed(offset)?,
        };
        ((index as usize) < self.structure.sentence.words.len()).then_some(Unit::Word(index))
    }
}

impl MatchContext for View<'_> {
    type Place = Unit;

    #[inline]
    fn place(&self, anchor: Anchor, offset: i32) -> Option<Unit> {
        let unit = match Relation::of(anchor) {
            _ if anchor == Anchor::FOCUS => return self.beside(self.focus, self.span, offset),
            Some(relation) if self.is_group(anchor) => {
                return self.structure.related(self.focus, relation, offset.try_into().ok()?);
            }
            Some(relation) => self.structure.related(self.focus, relation, 0)?,
            None => (*self.elements.get(usize::from(anchor.0) - 1)?)?,
        };
        self.beside(unit, self.structure.span(unit), offset)
    }

    fn is_group(&self, anchor: Anchor) -> bool {
        use Relation::{Gov, Grand, Head, Parent};
        Relation::of(anchor)
            .is_some_and(|relation| !matches!(relation, Parent | Head | Gov | Grand))
    }

    #[inline]
    fn word(&self, place: Unit) -> Symbol {
        self.structure.sentence.words.symbols()[self.structure.head_word(place)]
    }

    fn text(&self, place: Unit) -> &str {
        self.structure.sentence.words.get(self.structure.head_word(place))
    }

    #[inline]
    fn tags(&self, place: Unit) -> &[Tag] {
        let tag = self.structure.sentence.tags.get(self.structure.head_word(place));
        tag.map_or(&[], std::slice::from_ref)
    }

    fn lexicon(&self) -> &Lexicon {
        self.structure.lexicon
    }

    fn feature(&self, place: Unit, feature: Symbol) -> &[Symbol] {
        let Structure { sentence, lexicon, .. } = self.structure;
        let word = (self.structure.head_word(place), self.word(place));
        sentence.readings().values(word, feature, lexicon.dictionary())
    }

    fn own_attribute(&self, place: Unit, index: u8) -> &[Symbol] {
        self.structure.annotation(place, <Annotation as VariantArray>::VARIANTS[usize::from(index)])
    }
}
