//! The morphology rules as translation uses them, forwards and in reverse.

use rulebench_corpus::{Knowledge, Tag};
use rulebench_text::Symbol;

use crate::morphology::{Form, Inflector, Lexeme, spell};

#[derive(Clone, Copy)]
pub struct Inflections<'a> {
    inflector: &'a Inflector,
    knowledge: Knowledge,
}

impl<'a> Inflections<'a> {
    pub fn new(inflector: &'a Inflector, knowledge: Knowledge) -> Self {
        Self { inflector, knowledge }
    }

    pub fn inflect(&self, lexemes: &[Lexeme]) -> Vec<Form> {
        self.inflector.inflect(lexemes, self.knowledge)
    }

    /// The sentence as running text.
    pub fn write(&self, lexemes: &[Lexeme]) -> String {
        spell(lexemes, &self.inflect(lexemes))
    }

    /// What a source word's translations are filed under.
    pub fn source_lemma(&self, word: &str, tag: Tag) -> String {
        let (form, glossary) = (word.to_lowercase(), self.inflector.resources.glossary());
        let reading =
            self.inflector.lemma(&form, Some(tag), self.knowledge, |lemma| glossary.knows(lemma));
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
        let readings = self.inflector.readings(form, self.knowledge).into_iter();
        let fitting =
            readings.filter(|it| class(it.features) == class(features) && !it.is_derivation());
        let counted = fitting.map(|reading| (frequency(&reading.lemma), reading.lemma));
        // A lemma far rarer than its form is a chance likeness, as `fee` is to `feed`, unless the
        // dictionary makes more of it.
        let glossary = self.inflector.resources.glossary();
        let plausible = counted.filter(|(count, lemma)| {
            count * 4 > frequency(form) || glossary.standing(lemma) > glossary.standing(form)
        });
        plausible.max().map_or_else(|| form.to_owned(), |(_, lemma)| lemma)
    }

    pub(super) fn form(&self, lemma: &str, features: Symbol) -> String {
        let forms = self.inflect(&[Lexeme::new(lemma, features)]);
        forms.into_iter().next().map_or_else(|| lemma.to_owned(), |form| form.text)
    }
}
