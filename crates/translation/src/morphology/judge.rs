//! Compares forms with the gold's.

use rulebench_corpus::{Case, Sentence};
use rulebench_engine::stats::Tally;
use rulebench_engine::{Evaluation, Excerpt, Measure};
use rulebench_text::{Span, Symbol};

use super::Inflector;
use super::paradigms::{in_case_of, is_given, same_form};
use super::rewrite::Rewrite;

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

impl Inflector {
    /// Tallies all words, those whose form is not their lemma, and those whose lemma the known gold
    /// lacks.
    pub(super) fn evaluate(&self, case: Case<'_>) -> Evaluation<3> {
        let words = self.words_of(case.gold);
        let [mut all, mut inflected, mut unknown] = [Tally::default(); 3];
        for context in self.contexts(&words, case.knowledge) {
            let Some(gold) = gold_form(case.gold, context.index) else { continue };
            let word = context.focus();
            let tally = Tally::out_of(same_form(&context.form().text, gold).into(), 1);
            all = all + tally;
            if !same_form(word.lemma, gold) {
                inflected = inflected + tally;
            }
            if self.attested(case.knowledge).cells(word.symbol).is_empty() {
                unknown = unknown + tally;
            }
        }
        [all, inflected, unknown].into()
    }
}

pub(super) fn measures(total: Evaluation<3>) -> Vec<Measure> {
    let [all, inflected, unknown] = total.tallies;
    vec![
        Measure::rate("accuracy", "accuracy", all.recall()),
        Measure::rate("inflected_accuracy", "forms unlike their lemma", inflected.recall()),
        Measure::rate("unknown_accuracy", "lemmas not in the gold", unknown.recall()),
        Measure::number("words", "words", all.expected as f64),
    ]
}
