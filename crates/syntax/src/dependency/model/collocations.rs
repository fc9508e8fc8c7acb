//! The collocation dictionary: pairs of words by relation, with how strongly they attract.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_corpus::{Origin, Sentence};
use rulebench_engine::picture::{Cell, Link, Mark, Picture};
use rulebench_engine::stats::log_likelihood;
use rulebench_text::{Order, Ordered, Span, Symbol, is_punctuation};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most collocates that a word sketch lists for one relation.
const MOST_PER_RELATION: usize = 12;

#[derive(Clone, Debug, serde::Serialize)]
pub struct Collocation {
    pub governor: Symbol,
    pub relation: Symbol,
    pub dependent: Symbol,
    pub count: usize,
    /// 14 where the two occur in this relation only with each other; each point less halves that.
    pub log_dice: f64,
    /// Dunning's G², negative where the two meet less often than by chance.
    pub log_likelihood: f64,
    #[serde(skip)]
    places: Vec<(Origin, Span)>,
}

/// Words are counted by their lemmas where the treebank has them. Punctuation is left out.
#[derive(Debug)]
pub struct Collocations {
    /// The highest logDice first.
    pairs: Vec<Collocation>,
    /// Each word form with each of its lemmas.
    lemmas: FxHashSet<(Symbol, Symbol)>,
}

fn lemma(sentence: &Sentence, index: usize) -> Symbol {
    let given = sentence.lemmas.get(index).filter(|lemma| !matches!(lemma.as_str(), "" | "_"));
    *given.unwrap_or(&sentence.words.symbols()[index])
}

impl Collocations {
    pub fn count<'a>(gold: impl Iterator<Item = &'a Sentence> + Clone) -> Self {
        let mut places: FxHashMap<[Symbol; 3], Vec<(Origin, Span)>> = FxHashMap::default();
        let mut lemmas = FxHashSet::default();
        for sentence in gold {
            for (word, arc) in sentence.dependencies.iter().enumerate() {
                lemmas.insert((sentence.words.symbols()[word], lemma(sentence, word)));
                let Some(governor) = arc.governor.map(|index| index as usize) else { continue };
                if ![word, governor]
                    .into_iter()
                    .any(|index| is_punctuation(sentence.words.get(index)))
                {
                    let triple = [lemma(sentence, governor), arc.relation, lemma(sentence, word)];
                    let span = Span::at(word).cover(Span::at(governor));
                    places.entry(triple).or_default().push((sentence.origin, span));
                }
            }
        }
        Self { pairs: scored(places), lemmas }
    }

    /// The highest logDice first.
    pub fn all(&self) -> &[Collocation] {
        &self.pairs
    }

    /// `word` itself, and its lemmas.
    pub fn headwords(&self, word: Symbol) -> Vec<Symbol> {
        let lemmas = self.lemmas.iter().filter(|(form, _)| *form == word).map(|(_, lemma)| *lemma);
        [word].into_iter().chain(lemmas.ordered()).unique().collect()
    }

    /// The word sketch of `word` and of each of its lemmas.
    pub fn sketches(&self, word: Symbol) -> impl Iterator<Item = Picture> {
        self.headwords(word).into_iter().filter_map(|headword| self.sketch(headword))
    }

    fn sketch(&self, headword: Symbol) -> Option<Picture> {
        let governed = self.pairs.iter().filter(|pair| pair.governor == headword);
        let governing = self.pairs.iter().filter(|pair| pair.dependent == headword);
        let entries = governed
            .map(|pair| (format!("has {}", pair.relation), (pair.dependent, pair)))
            .chain(governing.map(|pair| (format!("{} of", pair.relation), (pair.governor, pair))));
        let groups = entries.into_group_map().into_iter().ordered_by_key(|(role, pairs)| {
            (Reverse(pairs.iter().map(|(_, pair)| pair.count).sum::<usize>()), role.clone())
        });
        let mut rows = Vec::new();
        for (role, mut pairs) in groups {
            // logDice flatters a pair that was seen once.
            pairs.order_by_key(|(_, pair)| pair.count == 1);
            rows.extend(
                pairs
                    .into_iter()
                    .take(MOST_PER_RELATION)
                    .map(|(other, pair)| pair.row(&role, other)),
            );
        }
        let header = ["count", "relation", "collocate", "logDice", "log-likelihood"];
        Picture::table(format!("Word sketch of {headword}"), header, rows)
    }
}

impl Collocation {
    fn row(&self, role: &str, collocate: Symbol) -> Vec<Cell> {
        vec![
            Cell::plain(self.count.to_string()).leading_to([Link::Sentences(self.places.clone())]),
            Cell::plain(role),
            Cell::word(collocate.as_str(), collocate, Mark::Plain),
            Cell::plain(format!("{:.2}", self.log_dice)),
            Cell::plain(format!("{:.2}", self.log_likelihood)),
        ]
    }
}

/// Both scores compare a pair with the other arcs of its relation.
fn scored(places: FxHashMap<[Symbol; 3], Vec<(Origin, Span)>>) -> Vec<Collocation> {
    const ANY: Symbol = Symbol::EMPTY;
    let margins = |[governor, relation, dependent]: [Symbol; 3]| {
        [[governor, relation, ANY], [ANY, relation, dependent], [ANY, relation, ANY]]
    };
    let mut totals: FxHashMap<[Symbol; 3], f64> = FxHashMap::default();
    for (&triple, places) in &places {
        margins(triple)
            .into_iter()
            .for_each(|margin| *totals.entry(margin).or_default() += places.len() as f64);
    }
    let score = |(triple @ [governor, relation, dependent], places): ([Symbol; 3], Vec<_>)| {
        let [governing, depending, all] = margins(triple).map(|margin| totals[&margin]);
        let count = places.len();
        let log_dice = 14.0 + (2.0 * count as f64 / (governing + depending)).log2();
        let log_likelihood = log_likelihood(count as f64, governing, depending, all);
        Collocation { governor, relation, dependent, count, log_dice, log_likelihood, places }
    };
    let rest =
        |pair: &Collocation| (Reverse(pair.count), pair.governor, pair.relation, pair.dependent);
    let order = |a: &Collocation, b: &Collocation| {
        b.log_dice.total_cmp(&a.log_dice).then_with(|| rest(a).cmp(&rest(b)))
    };
    places.into_iter().map(score).ordered_by(order).collect()
}
