//! Forms that are known by heart: a rule base's exceptions, or those that the gold attests.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rulebench_corpus::Sentence;
use rulebench_text::{Order, Symbol};
use rustc_hash::FxHashMap;

use super::features::{Bundle, Cell};
use super::rhymes::Rhymes;

#[derive(Debug, Default)]
pub struct Paradigms {
    /// By lemma, the most frequent first.
    cells: FxHashMap<Symbol, Vec<Cell>>,
    /// By form.
    lemmas: FxHashMap<Symbol, Vec<Symbol>>,
    /// Every feature, in order of first appearance.
    features: Bundle,
    rhymes: OnceLock<Rhymes>,
}

impl Paradigms {
    pub fn of<'a>(sentences: impl Iterator<Item = &'a Sentence>) -> Self {
        let mut paradigms = Self::default();
        for sentence in sentences {
            let words = sentence.words.iter().zip(&sentence.lemmas).zip(&sentence.features);
            for ((word, &lemma), features) in words.filter(|((_, lemma), _)| is_given(**lemma)) {
                let form = Symbol::new(&in_case_of(lemma.as_str(), word));
                paradigms.add(lemma, Bundle::parse(features.as_str()), form);
            }
        }
        for cells in paradigms.cells.values_mut() {
            cells.order_by_key(|cell| Reverse(cell.count));
        }
        paradigms
    }

    fn add(&mut self, lemma: Symbol, features: Bundle, form: Symbol) {
        let cells = self.cells.entry(lemma).or_default();
        let same = |cell: &&mut Cell| cell.form == form && cell.features.equals(&features);
        if let Some(cell) = cells.iter_mut().find(same) {
            cell.count += 1;
            return;
        }
        features.items().iter().for_each(|&feature| self.features.add(feature));
        cells.push(Cell { features, form, count: 1 });
        let lemmas = self.lemmas.entry(form).or_default();
        if !lemmas.contains(&lemma) {
            lemmas.push(lemma);
        }
    }

    pub(super) fn cells(&self, lemma: Symbol) -> &[Cell] {
        self.cells.get(&lemma).map_or(&[], Vec::as_slice)
    }

    pub(super) fn rhymes(&self) -> &Rhymes {
        let paradigms = self.cells.iter().map(|(&lemma, cells)| (lemma, cells.as_slice()));
        self.rhymes.get_or_init(|| Rhymes::of(paradigms))
    }

    pub(super) fn features(&self) -> &[Symbol] {
        self.features.items()
    }

    /// The form of the narrowest cell that a word with `features` falls under.
    pub(super) fn narrowest(&self, lemma: Symbol, features: &Bundle) -> Option<Symbol> {
        let fitting = self.cells(lemma).iter().filter(|cell| features.includes(&cell.features));
        fitting.min_by_key(|cell| Reverse(cell.features.items().len())).map(|cell| cell.form)
    }

    /// The forms with just these `features`, the most frequent first.
    pub(super) fn exactly(&self, lemma: Symbol, features: &Bundle) -> impl Iterator<Item = Symbol> {
        let same = self.cells(lemma).iter().filter(|cell| cell.features.equals(features));
        same.map(|cell| cell.form)
    }

    /// Each lemma and cell that has `form`.
    pub(super) fn having(&self, form: &str) -> impl Iterator<Item = (Symbol, &Cell)> {
        let form = Symbol::find(form).unwrap_or_default();
        self.lemmas.get(&form).into_iter().flatten().flat_map(move |&lemma| {
            let cells = self.cells(lemma).iter().filter(move |cell| cell.form == form);
            cells.map(move |cell| (lemma, cell))
        })
    }
}

/// CoNLL-U leaves the lemma of some words open.
pub(super) fn is_given(lemma: Symbol) -> bool {
    !matches!(lemma.as_str(), "" | "_")
}

/// Capitals are the business of synthesis, so forms that differ in them alone are one form.
pub(super) fn same_form(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

/// `form` with the capitals of `lemma` as far as they agree, and small letters from there on.
pub(super) fn in_case_of(lemma: &str, form: &str) -> String {
    let mut rest = form.chars();
    let mut spelled = String::new();
    for letter in lemma.chars() {
        if !rest.clone().next().is_some_and(|next| next.to_lowercase().eq(letter.to_lowercase())) {
            break;
        }
        rest.next();
        spelled.push(letter);
    }
    spelled + &rest.as_str().to_lowercase()
}
