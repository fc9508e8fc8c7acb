//! A word's lemma, tags and features, as conditions ask for them by name.

use std::slice;
use std::sync::{LazyLock, PoisonError, RwLock};

use itertools::Itertools;
use rulebench_text::Symbol;
use rustc_hash::FxHashMap;

use crate::lexicon::Dictionary;
use crate::{Sentence, Tag, TagColumn};

/// `lemma`, `feats`, `upos` and `xpos`.
static NAMES: LazyLock<[Symbol; 4]> =
    LazyLock::new(|| ["lemma", "feats", "upos", "xpos"].map(Symbol::new));

/// The one reading of each word of a sentence. A layer that the sentence lacks is empty.
#[derive(Clone, Copy, Debug)]
pub struct Readings<'a> {
    pub tags: &'a [Tag],
    tag_column: TagColumn,
    other_tags: &'a [Tag],
    lemmas: &'a [Symbol],
    features: &'a [Symbol],
}

impl Sentence {
    pub fn readings(&self) -> Readings<'_> {
        let Self { tags, tag_column, other_tags, lemmas, features, .. } = self;
        Readings { tags, tag_column: *tag_column, other_tags, lemmas, features }
    }

    /// Whether the words have more than one tag each.
    pub fn has_readings(&self) -> bool {
        !(self.lemmas.is_empty() && self.features.is_empty() && self.other_tags.is_empty())
    }
}

impl<'a> Readings<'a> {
    /// Every name that [`Readings::values`] answers for some word of `sentences`.
    pub fn names(sentences: impl Iterator<Item = &'a Sentence>) -> Vec<Symbol> {
        let mut sentences = sentences.filter(|sentence| sentence.has_readings()).peekable();
        let general = sentences.peek().map(|_| *NAMES).into_iter().flatten().collect_vec();
        let bundles = sentences.flat_map(|sentence| &sentence.features).unique();
        let named =
            bundles.flat_map(|&bundle| &Features::of(bundle).by_name).map(|(name, _)| *name);
        general.into_iter().chain(named).unique().collect()
    }

    /// What the word at `index` has under `name`. A column of the `dictionary` with that name hides
    /// the reading's own values.
    pub fn values(
        self,
        (index, word): (usize, Symbol),
        name: Symbol,
        dictionary: &'a Dictionary,
    ) -> &'a [Symbol] {
        if dictionary.feature_names().contains(&name) {
            return dictionary.values(word, name);
        }
        let [lemma, feats, upos, xpos] = *NAMES;
        let one = |layer: &'a [Symbol]| {
            layer.get(index).filter(|value| !value.is_empty()).map_or(&[][..], slice::from_ref)
        };
        if name == lemma {
            return one(self.lemmas);
        }
        if name == upos || name == xpos {
            let is_main = (name == upos) == (self.tag_column == TagColumn::Upos);
            return one(if is_main { self.tags } else { self.other_tags });
        }
        let Some(features) = self.features.get(index).map(|&bundle| Features::of(bundle)) else {
            return &[];
        };
        if name == feats { &features.items } else { features.values(name) }
    }
}

/// A bundle such as `Case=Acc,Dat|Number=Plur` or `V;PST`, taken apart.
#[derive(Debug)]
pub struct Features {
    pub items: Vec<Symbol>,
    /// The items that have a name, each with its values.
    pub by_name: Vec<(Symbol, Vec<Symbol>)>,
}

impl Features {
    /// Each bundle is taken apart once, and lives as long as its symbol does.
    pub fn of(bundle: Symbol) -> &'static Self {
        static PARSED: LazyLock<RwLock<FxHashMap<Symbol, &Features>>> =
            LazyLock::new(RwLock::default);
        let known = PARSED.read().unwrap_or_else(PoisonError::into_inner).get(&bundle).copied();
        known.unwrap_or_else(|| {
            let mut parsed = PARSED.write().unwrap_or_else(PoisonError::into_inner);
            parsed.entry(bundle).or_insert_with(|| Box::leak(Box::new(Self::parse(bundle))))
        })
    }

    fn parse(bundle: Symbol) -> Self {
        let items = bundle.as_str().split_terminator(['|', ';']);
        let pairs = items.clone().filter_map(|item| item.split_once('='));
        let named = |(name, values): (&str, &str)| {
            (Symbol::new(name), values.split(',').map(Symbol::new).collect())
        };
        Self { items: items.map(Symbol::new).collect(), by_name: pairs.map(named).collect() }
    }

    pub fn values(&self, name: Symbol) -> &[Symbol] {
        self.by_name.iter().find(|(own, _)| *own == name).map_or(&[], |(_, values)| values)
    }
}
