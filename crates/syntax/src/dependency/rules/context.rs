//! What a rule's conditions see: a word, a possible governor, and the tree so far.

use std::slice;
use std::sync::LazyLock;

use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_rules::{Anchor, MatchContext, flag};
use rulebench_text::Symbol;
use strum::{EnumString, FromRepr, VariantNames};

use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::{ROOT, Side, Tree};

/// The words that a rule can name, in the order of [`Role::NAMES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr)]
#[repr(u8)]
pub enum Role {
    Dependent,
    /// The dependent's governor in the tree so far.
    Head,
    /// The head's.
    Grand,
    Child,
    /// The governor that the rule is about.
    Governor,
    Between,
    /// The governor's other dependents.
    Sibling,
}

impl Role {
    pub const NAMES: &[&str] = &["dep", "head", "grand", "child", "gov", "between", "sibling"];
    /// Those that make sense before a governor is chosen.
    pub const NAMES_WITHOUT_GOVERNOR: &[&str] = Self::NAMES.split_at(Self::Governor as usize).0;

    pub fn named(name: &str) -> Option<Self> {
        let index = Self::NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        Self::from_repr(index as u8)
    }

    #[inline]
    pub fn of(anchor: Anchor) -> Self {
        Self::from_repr(anchor.0).unwrap_or(Self::Dependent)
    }
}

pub const OWN_ATTRIBUTES: &[&str] = Own::VARIANTS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, FromRepr, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[repr(u8)]
pub enum Own {
    #[strum(serialize = "rel")]
    Relation,
    Attached,
    /// These two say where a word lies from the dependent, and the dependent from the governor.
    Side,
    Distance,
}

struct Spellings {
    sides: [Symbol; 2],

    numbers: Vec<Symbol>,
}

static SPELLINGS: LazyLock<Spellings> = LazyLock::new(|| Spellings {
    sides: Side::BOTH.map(|side| Symbol::new(&side.to_string())),

    numbers: (0..Set::CAPACITY).map(|number| Symbol::new(&number.to_string())).collect(),
});

/// A stretch as the rules find it.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub stretch: Stretch<'a>,
    pub tree: &'a Tree,
    pub lexicon: &'a Lexicon,
}

impl<'a> Situation<'a> {
    #[inline]
    pub fn pair(&'a self, word: usize, governor: usize) -> ArcContext<'a> {
        ArcContext { situation: self, word, governor }
    }

    /// `word` with its governor in the tree so far.
    #[inline]
    pub fn as_attached(&'a self, word: usize) -> ArcContext<'a> {
        self.pair(word, self.tree.attachment(word).governor)
    }
}

#[derive(Clone, Copy)]
pub struct ArcContext<'a> {
    situation: &'a Situation<'a>,
    word: usize,
    governor: usize,
}

impl ArcContext<'_> {
    /// The nodes that have `role`.
    #[inline]
    pub fn nodes(&self, role: Role) -> Set {
        let tree = self.situation.tree;
        match role {
            Role::Child => tree.dependents(self.word),
            Role::Between if self.governor == ROOT => Set::EMPTY,
            Role::Between => Set::between(self.word, self.governor),
            Role::Sibling => tree.dependents(self.governor).without(self.word),
            _ => self.node(role).into_iter().collect(),
        }
    }

    #[inline]
    fn node(&self, role: Role) -> Option<usize> {
        let tree = self.situation.tree;
        match role {
            Role::Dependent => Some(self.word),
            Role::Governor => Some(self.governor),
            Role::Head => tree.governor(self.word),
            Role::Grand => tree.governor(tree.governor(self.word)?),
            Role::Child | Role::Between | Role::Sibling => None,
        }
    }
}

impl MatchContext for ArcContext<'_> {
    type Place = usize;

    #[inline]
    fn place(&self, anchor: Anchor, offset: i32) -> Option<usize> {
        if self.is_group(anchor) {
            return self
                .nodes(Role::of(anchor))
                .nearest_first(self.word)
                .nth(offset.try_into().ok()?);
        }
        let node = self.node(Role::of(anchor)).filter(|&node| node != ROOT)?;
        node.checked_add_signed(offset as isize)
            .filter(|word| self.situation.stretch.words().contains(word))
    }

    #[inline]
    fn is_group(&self, anchor: Anchor) -> bool {
        matches!(Role::of(anchor), Role::Child | Role::Between | Role::Sibling)
    }

    #[inline]
    fn word(&self, place: usize) -> Symbol {
        self.situation.stretch.symbol(place)
    }

    fn text(&self, place: usize) -> &str {
        self.situation.stretch.text(place)
    }

    #[inline]
    fn tags(&self, place: usize) -> &[Tag] {
        self.situation.stretch.tags(place..place + 1)
    }

    fn lexicon(&self) -> &Lexicon {
        self.situation.lexicon
    }

    fn feature(&self, place: usize, feature: Symbol) -> &[Symbol] {
        let Situation { stretch, lexicon, .. } = self.situation;
        stretch.readings.values(
            (stretch.index(place), self.word(place)),
            feature,
            lexicon.dictionary(),
        )
    }

    #[inline]
    fn own_attribute(&self, place: usize, index: u8) -> &[Symbol] {
        let tree = self.situation.tree;
        let from = if place == self.word { self.governor } else { self.word };
        slice::from_ref(match Own::from_repr(index) {
            Some(Own::Relation) => return tree.relation_slice(place),
            Some(Own::Attached) => return flag(tree.governor(place).is_some()),
            Some(Own::Side) if from != ROOT => &SPELLINGS.sides[Side::of(place, from) as usize],
            Some(Own::Distance) if from != ROOT => &SPELLINGS.numbers[place.abs_diff(from)],
            _ => return &[],
        })
    }
}
