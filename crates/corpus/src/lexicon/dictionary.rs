//! The entries of a rule base's lexicon files.

use std::hash::{Hash, Hasher};

use rulebench_text::{Symbol, composed, is_composed};
use rustc_hash::FxHashMap;

use crate::Tag;

/// One line of a lexicon file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    pub word: Symbol,
    pub tag: Option<Tag>,
    pub frequency: Option<u32>,
    /// `(feature, value)`; a feature with several values is repeated.
    pub features: Vec<(Symbol, Symbol)>,
    /// Translations as the file words them, remarks and all.
    pub glosses: Vec<Box<str>>,
}

/// All lexicon files of a rule base, indexed by word.
#[derive(Debug, Default)]
pub struct Dictionary {
    entries: Vec<Entry>,
    by_word: FxHashMap<Symbol, Vec<u32>>,
    values: FxHashMap<(Symbol, Symbol), Vec<Symbol>>,
    feature_names: Vec<Symbol>,
}

impl Dictionary {
    pub fn new(mut entries: Vec<Entry>) -> Self {
        let glosses = entries.iter_mut().flat_map(|entry| &mut entry.glosses);
        glosses.filter(|it| !is_composed(it)).for_each(|gloss| *gloss = composed(gloss).into());
        let mut dictionary = Self::default();
        for (index, entry) in entries.iter().enumerate() {
            dictionary.by_word.entry(entry.word).or_default().push(index as u32);
            for &(feature, value) in &entry.features {
                let values = dictionary.values.entry((entry.word, feature)).or_default();
                if !values.contains(&value) {
                    values.push(value);
                }
                if !dictionary.feature_names.contains(&feature) {
                    dictionary.feature_names.push(feature);
                }
            }
        }
        Self { entries, ..dictionary }
    }

    /// Every entry, in the order of the files.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn entries_of(&self, word: Symbol) -> impl Iterator<Item = &Entry> {
        let indices = self.by_word.get(&word).into_iter().flatten();
        indices.map(|&index| &self.entries[index as usize])
    }

    /// The values that `feature` has in any entry of `word`.
    #[inline]
    pub fn values(&self, word: Symbol, feature: Symbol) -> &[Symbol] {
        self.values.get(&(word, feature)).map_or(&[], Vec::as_slice)
    }

    /// A hash of all entries, the same in every run: the key to cached models.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = xxhash_rust::xxh3::Xxh3::new();
        for Entry { word, tag, frequency, features, glosses } in &self.entries {
            (word.as_str(), tag.map(Symbol::as_str), frequency, glosses).hash(&mut hasher);
            for (feature, value) in features {
                (feature.as_str(), value.as_str()).hash(&mut hasher);
            }
        }
        hasher.finish()
    }

    pub fn feature_names(&self) -> &[Symbol] {
        &self.feature_names
    }
}
