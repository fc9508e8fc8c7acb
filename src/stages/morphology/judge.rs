//! Compares forms with the gold's.

use super::Inflector;
use super::paradigms::{in_case_of, is_given, same_form};
use super::rewrite::Rewrite;
use crate::corpus::{Case, Sentence};
use crate::stages::{Excerpt, Measure};
use crate::stats::Tally;
use crate::text::{Span, Symbol};

/// The form that the gold gives the word at `index`, if it gives its lemma too.
pub(super) fn gold_form(gold: &Sentence, index: usize) -> Option<&str> {
    is_given(gold.lemmas[index]).then(|| gold.words.get(index))
}

/// How `form` is made of `lemma`, by which mistakes of one kind are grouped.
pub(super) fn rewrite_name(lemma: &str, form: &str) -> Symbol {
    Symbol::new(&Rewrite::between(lemma, &in_case_of(lemma, form)).to_string())
}

/// A table's row has no sentence, so its lemma and features stand around the form.
pub(super) fn excerpt(gold: &Sentence, span: Span, got: &str) -> Excerpt {
    let index = span.start as usize;
    let mut excerpt = Excerpt::around(&gold.words, span);
    if gold.tags.is_empty() && gold.words.len() == 1 {
        excerpt.focus = gold.lemmas[index].to_string();
        excerpt.right = gold.features[index].to_string();
    }
    Excerpt { got: got.to_owned(), gold: gold.words.get(index).to_owned(), ..excerpt }
}

#[derive(Default)]
pub(super) struct Evaluation {
    all: Tally,
    /// The words whose form is not their lemma.
    inflected: Tally,
    /// Those whose lemma the known gold lacks.
    unknown: Tally,
}

impl Inflector {
    pub(super) fn evaluate(&self, case: Case<'_>) -> Evaluation {
        let words = self.words_of(case.gold);
        let mut total = Evaluation::default();
        for scene in self.scenes(&words, case.knowledge) {
            let Some(gold) = gold_form(case.gold, scene.index) else { continue };
            let word = scene.focus();
            let tally = Tally::out_of(same_form(&scene.form().text, gold).into(), 1);
            total.all = total.all + tally;
            if !same_form(word.lemma, gold) {
                total.inflected = total.inflected + tally;
            }
            if self.attested(case.knowledge).cells(word.symbol).is_empty() {
                total.unknown = total.unknown + tally;
            }
        }
        total
    }
}

pub(super) fn measures(each: &[Evaluation]) -> Vec<Measure> {
    let total = |of: fn(&Evaluation) -> Tally| each.iter().map(of).sum::<Tally>();
    let (all, inflected, unknown) =
        (total(|it| it.all), total(|it| it.inflected), total(|it| it.unknown));
    vec![
        Measure::rate("accuracy", "accuracy", all.recall()),
        Measure::rate("inflected_accuracy", "forms unlike their lemma", inflected.recall()),
        Measure::rate("unknown_accuracy", "lemmas not in the gold", unknown.recall()),
        Measure::number("words", "words", all.expected as f64),
    ]
}
