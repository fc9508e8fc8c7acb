//! Interned strings.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{composed, is_composed};

/// An interned string: a word, tag, feature or name. Its text is composed (NFC), so the ways of
/// typing an accent give one symbol.
///
/// A symbol's number depends on the order of interning, so no result may depend on it, nor on the
/// order of a hash map keyed by it. `Ord` and serialisation therefore go by the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

struct Interner {
    numbers: RwLock<FxHashMap<&'static str, Symbol>>,
    texts: boxcar::Vec<&'static str>,
}

static INTERNER: LazyLock<Interner> = LazyLock::new(|| Interner {
    numbers: RwLock::new(FxHashMap::from_iter([("", Symbol::EMPTY)])),
    texts: boxcar::vec![""],
});

impl Symbol {
    /// The empty string, which also stands for a word that was never interned.
    pub const EMPTY: Self = Self(0);

    /// Interns `text` for the life of the process. Streaming input uses [`Symbol::find`] instead.
    pub fn new(text: &str) -> Self {
        Self::find(text).unwrap_or_else(|| Self::intern("", &composed(text)))
    }

    /// Interns text whose very characters matter, such as the name of a file.
    pub fn verbatim(text: &str) -> Self {
        // The prefix keeps it from being found in place of its composed twin.
        Self::intern(if is_composed(text) { "" } else { "\0" }, text)
    }

    fn intern(prefix: &str, text: &str) -> Self {
        let key = [prefix, text].concat();
        let mut numbers = INTERNER.numbers.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&symbol) = numbers.get(key.as_str()) {
            return symbol;
        }
        let key: &'static str = key.leak();
        let symbol = Self(INTERNER.texts.push(&key[prefix.len()..]) as u32);
        numbers.insert(key, symbol);
        symbol
    }

    /// The symbol for `text`, if a corpus, lexicon or rule has mentioned it.
    pub fn find(text: &str) -> Option<Self> {
        let numbers = INTERNER.numbers.read().unwrap_or_else(PoisonError::into_inner);
        let twin = || if is_composed(text) { None } else { numbers.get(&*composed(text)) };
        numbers.get(text).or_else(twin).copied()
    }

    pub fn as_str(self) -> &'static str {
        INTERNER.texts[self.0 as usize]
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    /// A dense number for table look-ups, valid in this process only.
    pub fn number(self) -> u32 {
        self.0
    }
}

impl Default for Symbol {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), formatter)
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::new(&text))
    }
}

/// A map from symbols to values by direct indexing, for hot loops.
#[derive(Clone, Debug, Default)]
pub struct SymbolTable<T> {
    values: Vec<T>,
    absent: T,
}

impl<T: Clone + Default> SymbolTable<T> {
    /// The value for `symbol`, or the default where none was set.
    #[inline]
    pub fn get(&self, symbol: Symbol) -> &T {
        self.values.get(symbol.0 as usize).unwrap_or(&self.absent)
    }

    /// In no order that a result may depend on, and with defaults among them.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.values.iter()
    }

    #[inline]
    pub fn get_mut(&mut self, symbol: Symbol) -> &mut T {
        let index = symbol.0 as usize;
        if index >= self.values.len() {
            self.values.resize(index + 1, T::default());
        }
        &mut self.values[index]
    }
}

/// Stored by text, since a symbol's number differs from run to run.
impl<T: PartialEq + Serialize> Serialize for SymbolTable<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = (0..).map(Symbol).zip(&self.values);
        let present: Vec<_> = entries.filter(|(_, value)| **value != self.absent).collect();
        present.serialize(serializer)
    }
}

impl<'de, T: Clone + Default + Deserialize<'de>> Deserialize<'de> for SymbolTable<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut table = Self::default();
        for (symbol, value) in Vec::<(Symbol, T)>::deserialize(deserializer)? {
            *table.get_mut(symbol) = value;
        }
        Ok(table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_sort_by_text_whatever_the_order_of_interning() {
        let (late, early) = (Symbol::new("symbol-test-z"), Symbol::new("symbol-test-a"));
        assert!(early < late);
        assert_eq!(Symbol::new("symbol-test-z"), late);
    }

    #[test]
    fn finding_does_not_intern() {
        assert_eq!(Symbol::find("symbol-test-unseen"), None);
        assert_eq!(Symbol::find("symbol-test-unseen"), None);
    }
}
