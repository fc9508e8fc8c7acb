//! Bundles of morphological features, and the sets that make one notation stand for another.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_rules::RuleFile;
use rulebench_text::Symbol;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Features that hold together, in no order.
#[derive(Clone, Debug, Default)]
pub(super) struct Bundle(SmallVec<[Symbol; 8]>);

impl Bundle {
    /// Reads `V;PST` or `Tense=Past|VerbForm=Fin`. CoNLL-U's `_` is no feature.
    pub(super) fn parse(text: &str) -> Self {
        let items = text.split([';', '|']).map(str::trim).filter(|item| !matches!(*item, "" | "_"));
        let mut bundle = Self::default();
        items.for_each(|item| bundle.add(Symbol::new(item)));
        bundle
    }

    pub(super) fn add(&mut self, feature: Symbol) {
        if !self.0.contains(&feature) {
            self.0.push(feature);
        }
    }

    pub(super) fn items(&self) -> &[Symbol] {
        &self.0
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        other.0.iter().all(|feature| self.0.contains(feature))
    }

    pub(super) fn equals(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.includes(other)
    }

    pub(super) fn text(&self) -> String {
        self.0.iter().join(";")
    }
}

/// A word has the feature that a set is named after if it has any of the set's members, so that
/// `SET PST = VBD | "Tense=Past"` lets one rule serve three notations.
#[derive(Debug, Default)]
pub(super) struct Synonyms(FxHashMap<Symbol, Vec<Symbol>>);

impl Synonyms {
    pub(super) fn of(file: &RuleFile) -> Self {
        let mut synonyms = Self::default();
        for name in file.set_names() {
            for &member in file.set(name).unwrap_or_default() {
                synonyms.0.entry(member).or_default().push(name);
            }
        }
        synonyms
    }

    /// All that a word with the `given` features and `tag` has.
    pub(super) fn expand(&self, given: &Bundle, tag: Option<Tag>) -> Bundle {
        let mut all = given.clone();
        for feature in given.items().iter().copied().chain(tag) {
            all.add(feature);
            self.0.get(&feature).into_iter().flatten().for_each(|&name| all.add(name));
        }
        all
    }
}

/// One form of a lemma.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub features: Bundle,
    pub form: Symbol,
    pub count: u32,
}
