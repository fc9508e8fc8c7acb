//! The morphology rules as translation uses them, forwards and in reverse.

use std::sync::Arc;

use crate::corpus::Tag;
use crate::stages::morphology::{Inflector, Lexeme};
use crate::stages::{Resources, RuleBook};
use crate::text::Symbol;

pub struct Inflections {
    inflector: Inflector,
    resources: Arc<Resources>,
}

impl Inflections {
    pub fn new(book: &RuleBook, resources: &Arc<Resources>) -> Self {
        Self { inflector: Inflector::compile(book, resources), resources: Arc::clone(resources) }
    }

    pub fn inflector(&self) -> &Inflector {
        &self.inflector
    }

    /// What a source word's translations are filed under.
    pub fn source_lemma(&self, word: &str, tag: Tag) -> String {
        let (form, glossary) = (word.to_lowercase(), self.resources.glossary());
        let reading = self.inflector.lemma(&form, Some(tag), |lemma| glossary.knows(lemma));
        reading.map_or(form, |reading| reading.lemma)
    }

    /// The lemma of a target word that is to take `features`, whose first item is its class. Of
    /// several the commonest wins, and the word itself if none occurs.
    pub(super) fn target_lemma(
        &self,
        form: &str,
        features: Symbol,
        frequency: impl Fn(&str) -> u32,
    ) -> String {
        let class = |features: Symbol| features.as_str().split([';', '|']).next();
        let readings = self.inflector.readings(form).into_iter();
        let fitting =
            readings.filter(|it| class(it.features) == class(features) && !it.is_derivation());
        let counted = fitting.map(|reading| (frequency(&reading.lemma), reading.lemma));
        // A lemma far rarer than its form is a chance likeness, as `fee` is to `feed`, unless the
        // dictionary makes more of it.
        let glossary = self.resources.glossary();
        let plausible = counted.filter(|(count, lemma)| {
            count * 4 > frequency(form) || glossary.standing(lemma) > glossary.standing(form)
        });
        plausible.max().map_or_else(|| form.to_owned(), |(_, lemma)| lemma)
    }

    pub(super) fn form(&self, lemma: &str, features: Symbol) -> String {
        let forms = self.inflector.inflect(&[Lexeme::new(lemma, features)]);
        forms.into_iter().next().map_or_else(|| lemma.to_owned(), |form| form.text)
    }
}
