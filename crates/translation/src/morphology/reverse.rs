//! The rules run backwards: from a form to the lemmas that it can come from.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_corpus::Knowledge;
use rulebench_text::Symbol;

use super::Inflector;
use super::context::{Word, endings};
use super::features::Bundle;
use super::paradigms::same_form;
use super::rule::{Action, Inflection};

/// The feature of rules that make a new word rather than a form of one.
const DERIVATION: &str = "DERIV";

/// A lemma and the features with which it has some form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lemmatisation {
    pub lemma: String,
    pub features: Symbol,
    /// Whether the exceptions or the gold say so, and not only the rules.
    pub listed: bool,
}

impl Lemmatisation {
    pub fn is_derivation(&self) -> bool {
        self.features.as_str().split(';').any(|feature| feature == DERIVATION)
    }
}

impl Inflector {
    /// Every listed reading of `form`, and then every one from which the rules would make it,
    /// whether or not its lemma exists.
    pub fn readings(&self, form: &str, knowledge: Knowledge) -> Vec<Lemmatisation> {
        let reading = |lemma: String, features: &Bundle, listed: bool| Lemmatisation {
            lemma,
            features: Symbol::new(&features.text()),
            listed,
        };
        let tables = [self.exceptions(), self.attested(knowledge)];
        let listed = tables.iter().flat_map(|table| table.having(form));
        let listed = listed.map(|(lemma, cell)| reading(lemma.to_string(), &cell.features, true));
        let guesses = self.rules.iter().flat_map(|rule| self.undo(rule, form, knowledge));
        let confirmed =
            guesses.filter(|(lemma, features)| self.makes(lemma, features, form, knowledge));
        let ruled = confirmed.map(|(lemma, features)| reading(lemma, features, false));
        listed.chain(ruled).unique_by(|each| (each.lemma.clone(), each.features)).collect()
    }

    /// The likeliest lemma of `form`, or `None` if it is its own. `features` are what is known of
    /// the form, such as its tag. A lemma that only the rules suggest must be `known`.
    pub fn lemma(
        &self,
        form: &str,
        features: Option<Symbol>,
        knowledge: Knowledge,
        known: impl Fn(&str) -> bool,
    ) -> Option<Lemmatisation> {
        let expand =
            |features: Symbol| self.synonyms.expand(&Bundle::parse(features.as_str()), None);
        let had = features.map(expand);
        let fits = |reading: &Lemmatisation| {
            had.as_ref().is_none_or(|had| had.includes(&Bundle::parse(reading.features.as_str())))
        };
        let readings =
            self.readings(form, knowledge).into_iter().filter(|reading| !reading.is_derivation());
        let possible = readings
            .filter(|reading| reading.listed || reading.lemma != form && known(&reading.lemma))
            .filter(fits);
        // Of `use` and `us`, the longer leaves less of `uses` to chance.
        let best = possible.min_by_key(|each| (!each.listed).then_some(Reverse(each.lemma.len())));
        best.filter(|reading| reading.lemma != form)
    }

    /// The `known` word that `lemma` is derived from, if the rules see one.
    pub fn base(
        &self,
        lemma: &str,
        knowledge: Knowledge,
        known: impl Fn(&str) -> bool,
    ) -> Option<String> {
        let derivations =
            self.readings(lemma, knowledge).into_iter().filter(Lemmatisation::is_derivation);
        let bases = derivations.map(|reading| reading.lemma);
        bases.filter(|base| base != lemma && known(base)).min_by_key(|base| Reverse(base.len()))
    }

    fn undo<'a>(
        &'a self,
        rule: &'a Inflection,
        form: &str,
        knowledge: Knowledge,
    ) -> Vec<(String, &'a Bundle)> {
        match &rule.action {
            Action::Rewrite(rewrite) => {
                rewrite.undo(form).into_iter().cartesian_product(&rule.bundles).collect()
            }
            Action::LikeRhyme(_) => {
                let lemmas = self.attested(knowledge).rhymes().undo(form);
                lemmas.into_iter().cartesian_product(&rule.bundles).collect()
            }
            Action::LikeHead(_) => {
                let tables = [self.exceptions(), self.attested(knowledge)];
                let compounds =
                    endings(form).cartesian_product(tables).flat_map(|((start, end), table)| {
                        let heads = table.having(end);
                        heads.map(move |(head, cell)| (format!("{}{head}", &form[..start]), cell))
                    });
                let compounds = compounds.collect_vec().into_iter();
                compounds.map(|(lemma, cell)| (lemma, &cell.features)).collect()
            }
        }
    }

    pub(super) fn makes(
        &self,
        lemma: &str,
        features: &Bundle,
        form: &str,
        knowledge: Knowledge,
    ) -> bool {
        let words = [Word::new(self, lemma, features.clone(), None)];
        same_form(&self.context(&words, 0, knowledge).form().text, form)
    }
}
