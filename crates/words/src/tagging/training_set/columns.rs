//! Reads words, tags and spellings straight off the flat corpus. Learning spends most of its time
//! on that, and a rule's general matcher is far slower.

use std::sync::{Arc, PoisonError};

use itertools::Itertools;
use rulebench_engine::{Column, Site};
use rulebench_rules::{Attribute, Need, Offsets, Probe};
use rulebench_text::{Symbol, SymbolTable};

use super::{Place, TaggingTrainingSet};

/// Each word's value of one attribute.
pub type ValuesByWord = Arc<SymbolTable<Symbol>>;
/// A symbol for each word of the corpus, which is an attribute's value or leads to it.
type Source<'a> = (&'a [Symbol], Option<ValuesByWord>);

impl TaggingTrainingSet<'_> {
    pub fn column(&self, probe: &Probe, sites: &[Site]) -> Column {
        let mut column = Column::with_capacity(sites.len());
        let source = self.source(probe.attribute(), || Some(self.values_by_word(probe)));
        let (offsets, places) = (probe.offsets(), sites.iter().map(|it| Place(it.case, it.index)));
        match &source {
            Some(source) if offsets.is_single() => {
                places.for_each(|place| column.push_value(self.at(place, offsets.first, source)));
            }
            Some(source) => {
                places.for_each(|it| column.push_values(self.near(it, offsets, source)))
            }
            None => places.for_each(|place| column.push(probe, &self.context(place))),
        }
        column
    }

    /// What `need` asks, if that can be told without the rule's matcher.
    pub(super) fn quick_test(&self, need: &Need<'_>) -> Option<impl Fn(Place) -> bool> {
        let tables = self.spellings.lock().unwrap_or_else(PoisonError::into_inner);
        let length = || {
            let lengths = need.values.iter().map(|value| value.as_str().chars().count());
            u8::try_from({ lengths }.all_equal_value().ok()?).ok()
        };
        let attribute = match need.attribute {
            Attribute::Prefix(None) => Attribute::Prefix(length()),
            Attribute::Suffix(None) => Attribute::Suffix(length()),
            other => other,
        };
        let source = self.source(attribute, || tables.get(&attribute).cloned())?;
        let (offsets, values) = (need.offsets, need.values.to_vec());
        Some(move |place| match offsets.is_single() {
            true => values.contains(&self.at(place, offsets.first, &source)),
            false => self.near(place, offsets, &source).any(|value| values.contains(&value)),
        })
    }

    /// Where the values of `attribute` can be read straight off. `table` gives each word's value.
    fn source(
        &self,
        attribute: Attribute,
        table: impl FnOnce() -> Option<ValuesByWord>,
    ) -> Option<Source<'_>> {
        match attribute {
            Attribute::Word => Some((&self.words, None)),
            Attribute::Pos => Some((&self.tags, None)),
            _ if attribute.follows_from_spelling() => Some((&self.words, Some(table()?))),
            _ => None,
        }
    }

    /// The value `offset` words from `place`; empty outside the sentence.
    #[inline]
    fn at(&self, Place(case, word): Place, offset: i32, (symbols, table): &Source<'_>) -> Symbol {
        let (span, other) = (self.sentences[case.index()].0, word.wrapping_add_signed(offset));
        if other >= span.end - span.start {
            return Symbol::EMPTY;
        }
        let symbol = symbols[(span.start + other) as usize];
        table.as_ref().map_or(symbol, |table| *table.get(symbol))
    }

    #[inline]
    fn near(
        &self,
        Place(case, word): Place,
        offsets: Offsets,
        (symbols, table): &Source<'_>,
    ) -> impl Iterator<Item = Symbol> {
        let sentence = &symbols[self.sentences[case.index()].0.range()];
        let bound = |offset: i32| (word as i32 + offset).clamp(0, sentence.len() as i32) as usize;
        let near = sentence[bound(offsets.first)..bound(offsets.last + 1)].iter();
        near.map(move |&symbol| table.as_ref().map_or(symbol, |table| *table.get(symbol)))
    }

    fn values_by_word(&self, probe: &Probe) -> ValuesByWord {
        let read_all = || {
            let (mut table, mut values) = (SymbolTable::default(), Vec::new());
            for &place in self.by_word.values().filter_map(|places| places.first()) {
                probe.at_focus().read(&self.context(place), &mut values);
                *table.get_mut(self.words[self.index(place)]) = values.pop().unwrap_or_default();
            }
            Arc::new(table)
        };
        let mut tables = self.spellings.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(tables.entry(probe.attribute()).or_insert_with(read_all))
    }
}
