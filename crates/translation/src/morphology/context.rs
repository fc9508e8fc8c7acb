//! What a morphology rule's conditions see: lemmas and features, never the gold's forms.

use std::sync::OnceLock;

use itertools::Itertools;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_corpus::{Knowledge, Tag};
use rulebench_rules::{Anchor, MatchContext};
use rulebench_text::Symbol;
use strum::{FromRepr, VariantNames};

use super::Inflector;
use super::features::Bundle;
use super::rewrite::Rewrite;
use super::rhymes::Rhyme;

pub(super) const ANCHORS: &[&str] = &["", "modifier", "head"];
const MODIFIER: Anchor = Anchor(1);
pub(super) const OWN_ATTRIBUTES: &[&str] = Own::VARIANTS;

#[derive(Clone, Copy, FromRepr, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[repr(u8)]
enum Own {
    Features,
    Shape,
    Syllables,
    Rhyme,
    Paradigm,
}

const SHAPE_LETTERS: usize = 3;
/// Lemmas that share this many last letters mostly share a paradigm too.
const CLOSE_RHYME: usize = 4;
const MOST_SYLLABLES: usize = 9;
/// In characters. Longer endings are not looked up, so that a huge word costs no more.
const HEAD_LENGTHS: std::ops::RangeInclusive<usize> = 2..=24;

/// A word that is to be inflected.
pub(super) struct Word<'a> {
    pub lemma: &'a str,
    /// Empty for a lemma that nothing mentions.
    pub symbol: Symbol,
    pub tag: Option<Tag>,
    pub given: Bundle,
    /// With its tag, and all that the rule file's sets add.
    pub features: Bundle,
    outline: OnceLock<Outline>,
    paradigm: OnceLock<Vec<Symbol>>,
    rhyme: OnceLock<Option<Rhyme>>,
}

/// A lemma's consonants and vowels.
struct Outline {
    shape: [Symbol; 1],
    syllables: [Symbol; 1],
}

impl<'a> Word<'a> {
    pub(super) fn new(
        inflector: &Inflector,
        lemma: &'a str,
        given: Bundle,
        tag: Option<Tag>,
    ) -> Self {
        Self {
            lemma,
            symbol: Symbol::find(lemma).unwrap_or_default(),
            tag,
            features: inflector.synonyms.expand(&given, tag),
            given,
            outline: OnceLock::new(),
            paradigm: OnceLock::new(),
            rhyme: OnceLock::new(),
        }
    }

    fn outline(&self, vowels: &str) -> &Outline {
        self.outline.get_or_init(|| {
            let class = |letter: char| match letter {
                _ if letter.to_lowercase().any(|small| vowels.contains(small)) => 'V',
                _ if letter.is_alphabetic() => 'C',
                _ => '-',
            };
            let classes: String = self.lemma.chars().map(class).collect();
            let syllables = classes.chars().dedup().filter(|&class| class == 'V').count();
            Outline {
                shape: [Symbol::new(&classes[classes.len().saturating_sub(SHAPE_LETTERS)..])],
                syllables: [Symbol::new(&syllables.min(MOST_SYLLABLES).to_string())],
            }
        })
    }
}

/// The endings of `word` that could be the head of a compound, each with its offset, longest first.
pub(super) fn endings(word: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = word.char_indices().rev().take(*HEAD_LENGTHS.end()).skip(HEAD_LENGTHS.start() - 1);
    let starts = starts.map(|(start, _)| start).filter(|&start| start > 0).collect_vec();
    starts.into_iter().rev().map(|start| (start, &word[start..]))
}

/// A known lemma at the end of a longer one.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub start: usize,
    /// Its form for the longer lemma's features.
    pub form: Symbol,
}

impl Head {
    /// The form of the longer `lemma`.
    pub(super) fn within(self, lemma: &str) -> String {
        format!("{}{}", &lemma[..self.start], self.form)
    }
}

/// One word among its neighbours.
#[derive(Clone, Copy)]
pub(super) struct WordContext<'a> {
    pub inflector: &'a Inflector,
    pub knowledge: Knowledge,
    pub words: &'a [Word<'a>],
    pub index: usize,
    /// The head on trial; otherwise conditions see the longest.
    pub head: Option<Head>,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Word(usize),
    /// The focus up to this offset, or from it on.
    Modifier(usize),
    Head(usize),
}

impl<'a> WordContext<'a> {
    pub(super) fn focus(&self) -> &'a Word<'a> {
        &self.words[self.index]
    }

    /// The longest first.
    pub(super) fn heads(self) -> impl Iterator<Item = Head> {
        let word = self.focus();
        endings(word.lemma).filter_map(move |(start, ending)| {
            let lemma = Symbol::find(ending)?;
            let listed = self.inflector.exceptions().narrowest(lemma, &word.features);
            let attested =
                || self.inflector.attested(self.knowledge).exactly(lemma, &word.given).next();
            Some(Head { start, form: listed.or_else(attested)? })
        })
    }

    pub(super) fn rhyme<'w>(&self, word: &'w Word<'_>) -> Option<&'w Rhyme> {
        let rhymes = || self.inflector.attested(self.knowledge).rhymes();
        word.rhyme.get_or_init(|| rhymes().inflect(word.lemma, &word.given)).as_ref()
    }

    /// How the known forms are made: those of the lemma, or else of its longest known ending, and
    /// those of the lemmas that rhyme with it most closely.
    fn paradigm(&self, word: &Word<'_>) -> Vec<Symbol> {
        let tables = [self.inflector.exceptions(), self.inflector.attested(self.knowledge)];
        let rewrites = |lemma: Symbol| {
            let cells = tables.iter().flat_map(|table| table.cells(lemma));
            let rewrites = cells.map(|cell| Rewrite::between(lemma.as_str(), cell.form.as_str()));
            rewrites.map(|rewrite| Symbol::new(&rewrite.to_string())).unique().collect_vec()
        };
        let heads = endings(word.lemma).filter(|(_, ending)| ending.chars().count() > 2);
        let lemmas = std::iter::once(word.symbol).chain(heads.filter_map(|(_, e)| Symbol::find(e)));
        let own = lemmas.map(rewrites).find(|found| !found.is_empty()).unwrap_or_default();
        let attested = self.inflector.attested(self.knowledge);
        let own_forms = attested.cells(word.symbol).len();
        let rhyming = attested.rhymes().changes(word.lemma, CLOSE_RHYME, own_forms);
        own.into_iter().chain(rhyming).unique().collect()
    }
}

impl MatchContext for WordContext<'_> {
    type Place = Place;

    fn place(&self, anchor: Anchor, offset: i32) -> Option<Place> {
        if anchor == Anchor::FOCUS || offset != 0 {
            let index = self.index.checked_add_signed(offset as isize)?;
            return (index < self.words.len()).then_some(Place::Word(index));
        }
        let Head { start, .. } = self.head.or_else(|| self.heads().next())?;
        Some(if anchor == MODIFIER { Place::Modifier(start) } else { Place::Head(start) })
    }

    fn word(&self, place: Place) -> Symbol {
        match place {
            Place::Word(index) => self.words[index].symbol,
            _ => Symbol::find(self.text(place)).unwrap_or_default(),
        }
    }

    fn text(&self, place: Place) -> &str {
        match place {
            Place::Word(index) => self.words[index].lemma,
            Place::Modifier(end) => &self.focus().lemma[..end],
            Place::Head(start) => &self.focus().lemma[start..],
        }
    }

    fn tags(&self, place: Place) -> &[Tag] {
        if let Place::Word(index) = place { self.words[index].tag.as_slice() } else { &[] }
    }

    fn lexicon(&self) -> &Lexicon {
        self.inflector.resources.shared.lexicon(self.knowledge)
    }

    fn own_attribute(&self, place: Place, attribute: u8) -> &[Symbol] {
        let (Place::Word(index), Some(own)) = (place, Own::from_repr(attribute)) else {
            return &[];
        };
        let word = &self.words[index];
        match own {
            Own::Features => word.features.items(),
            Own::Shape => &word.outline(&self.inflector.vowels).shape,
            Own::Syllables => &word.outline(&self.inflector.vowels).syllables,
            Own::Rhyme => self.rhyme(word).map_or(&[], Rhyme::lengths),
            Own::Paradigm => word.paradigm.get_or_init(|| self.paradigm(word)),
        }
    }
}
