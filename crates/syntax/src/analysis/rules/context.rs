//! A phrase and its daughters, as a rule's tests see them.

use std::slice;
use std::sync::LazyLock;

use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_rules::{Anchor, MatchContext};
use rulebench_text::Symbol;
use strum::{FromRepr, IntoStaticStr, VariantNames};

use crate::analysis::parsing::input::{Input, LONGEST};
use crate::analysis::parsing::phrase::{Daughter, FeatureStore, Phrase};

pub const OWN_ATTRIBUTES: &[&str] = Own::VARIANTS;

#[derive(Clone, Copy, FromRepr, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[repr(u8)]
pub enum Own {
    /// The phrase's label, or the word's tag.
    Cat,
    /// In words.
    Size,
}

/// Each number of words that a phrase can have, as a test spells it.
static SIZES: LazyLock<Vec<Symbol>> =
    LazyLock::new(|| (0..=LONGEST).map(|size| Symbol::new(&size.to_string())).collect());

/// What a name in a rule stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referent {
    /// The phrase that is being built or tested.
    Mother,
    /// A daughter, by its place in the rule.
    Slot(usize),
}

#[derive(Clone, Copy)]
pub struct PhraseContext<'a> {
    pub input: &'a Input<'a>,
    pub store: &'a FeatureStore,
    /// Until the rule has applied, it has its head's features.
    pub mother: &'a Phrase,
    /// The daughters of each slot, from the head outwards.
    pub daughters: &'a [Daughter],
    /// By [`Anchor`].
    pub referents: &'a [Referent],
    /// Which occurrence of a repeated daughter is meant. Past the last one, that one is.
    pub occurrence: usize,
}

impl<'a> PhraseContext<'a> {
    /// The context of a test in square brackets, which sees one phrase.
    pub fn of_one(input: &'a Input<'a>, store: &'a FeatureStore, phrase: &'a Phrase) -> Self {
        Self::of_rule(input, store, phrase, &[], &[Referent::Mother])
    }

    pub fn of_rule(
        input: &'a Input<'a>,
        store: &'a FeatureStore,
        mother: &'a Phrase,
        daughters: &'a [Daughter],
        referents: &'a [Referent],
    ) -> Self {
        Self { input, store, mother, daughters, referents, occurrence: 0 }
    }

    /// The indices among `daughters` of those in `slot`.
    pub fn occurrences(&self, slot: usize) -> impl Iterator<Item = usize> + use<'a> {
        let daughters = self.daughters;
        (0..daughters.len()).filter(move |&index| daughters[index].slot == slot)
    }

    pub fn index_of(&self, slot: usize) -> Option<usize> {
        self.occurrences(slot).take(self.occurrence + 1).last()
    }
}

impl<'a> MatchContext for PhraseContext<'a> {
    type Place = &'a Phrase;

    fn place(&self, anchor: Anchor, offset: i32) -> Option<&'a Phrase> {
        let phrase = match *self.referents.get(usize::from(anchor.0))? {
            Referent::Mother => self.mother,
            Referent::Slot(slot) => &self.daughters[self.index_of(slot)?].phrase,
        };
        match i64::from(offset) {
            0 => Some(phrase),
            before @ ..0 => self.input.word_at(i64::from(phrase.span.start) + before),
            after => self.input.word_at(i64::from(phrase.span.end) - 1 + after),
        }
    }

    fn word(&self, place: &'a Phrase) -> Symbol {
        self.input[place.head].word
    }

    fn text(&self, place: &'a Phrase) -> &str {
        self.input.text(self.input[place.head].leaf.span.start as usize)
    }

    fn tags(&self, place: &'a Phrase) -> &[Tag] {
        slice::from_ref(&self.input[place.head].leaf.label.name)
    }

    fn lexicon(&self) -> &Lexicon {
        self.input.lexicon()
    }

    fn feature(&self, place: &'a Phrase, feature: Symbol) -> &[Symbol] {
        self.store[place.features].get(feature)
    }

    fn own_attribute(&self, place: &'a Phrase, index: u8) -> &[Symbol] {
        Own::from_repr(index).map_or(&[], |own| {
            slice::from_ref(match own {
                Own::Cat => &place.label.name,
                Own::Size => &SIZES[place.span.len().min(LONGEST)],
            })
        })
    }
}
