//! What the morphology stage shows: forms against the gold's, the steps to each, and paradigms.

use itertools::Itertools;
use rulebench_corpus::{Case, Knowledge};
use rulebench_engine::picture::{Cell, Mark, Picture, Tier};
use rulebench_engine::{Trace, TraceStep};
use rulebench_text::{Span, Symbol};

use super::context::Word;
use super::features::Bundle;
use super::inflector::Match;
use super::judge::gold_form;
use super::paradigms::same_form;
use super::{Form, Inflector, STAGE, Source};

/// A step shows this many words on each side, so that a trace grows in step with its sentence.
const CONTEXT: usize = 12;

/// Names the rule or the list that `form` comes from.
fn source_cell(form: &Form) -> Cell {
    match form.source {
        Source::Lemma => Cell::default(),
        Source::Rule(rule) => Cell::rule(STAGE, rule),
        Source::Listed(listing) => Cell::plain(listing.to_string()),
    }
}

fn input_tiers(words: &[Word<'_>], focus: Span) -> Vec<Tier> {
    let lemma = |(index, word): (usize, &Word<'_>)| {
        Cell::word(word.lemma, word.symbol, Mark::Focus.when(focus.overlaps(Span::at(index))))
    };
    vec![
        Tier::new("lemma", words.iter().enumerate().map(lemma)),
        Tier::new("features", words.iter().map(|word| Cell::plain(word.given.text()))),
    ]
}

pub(super) fn comparison(inflector: &Inflector, case: Case<'_>, focus: Span) -> Vec<Picture> {
    let words = inflector.words_of(case.gold);
    let forms = inflector.contexts(&words, case.knowledge).map(|context| context.form());
    let forms = forms.collect_vec();
    let judged = |(index, form): (usize, &Form)| {
        let right = gold_form(case.gold, index).is_none_or(|gold| same_form(&form.text, gold));
        Cell::marked(&form.text, Mark::Wrong.when(!right))
    };
    let mut tiers = input_tiers(&words, focus);
    tiers.push(Tier::new("form", forms.iter().enumerate().map(judged)));
    tiers.push(Tier::new("gold", case.gold.words.iter().map(Cell::plain)));
    tiers.push(Tier::new("made by", forms.iter().map(source_cell)));
    let paradigm = words
        .get(focus.start as usize)
        .and_then(|word| paradigm(inflector, word.lemma, case.knowledge));
    [Picture::tiers("Forms", tiers)].into_iter().chain(paradigm).collect()
}

pub(super) fn trace(inflector: &Inflector, words: &[Word<'_>], knowledge: Knowledge) -> Trace {
    let mut shown = words.iter().map(|word| word.lemma.to_owned()).collect_vec();
    let mut trace = Trace::new();
    for context in inflector.contexts(words, knowledge) {
        let (index, word) = (context.index, context.focus());
        let window = index.saturating_sub(CONTEXT)..words.len().min(index + CONTEXT + 1);
        let mut record = |rule, form: &str, note: &str| {
            shown[index] = form.to_owned();
            let mut tiers = input_tiers(&words[window.clone()], Span::at(index - window.start));
            tiers.push(Tier::new("form", shown[window.clone()].iter().map(Cell::plain)));
            let input = format!("{} {}", word.lemma, word.given.text());
            trace.push(TraceStep {
                stage: STAGE,
                rule,
                summary: format!("{} → {form}{note}", input.trim_end()),
                pictures: vec![Picture::tiers("Forms", tiers)],
            });
        };
        let form = context.form_observed(|Match { rule, form, shadowed_by }| {
            if shadowed_by.is_none() {
                record(Some(rule), form, "");
            }
        });
        if let Source::Listed(listing) = form.source {
            record(None, &form.text, &format!(" ({listing})"));
        }
    }
    trace
}

/// The forms of `word` as a lemma, and its readings as a form.
pub(super) fn look_up(inflector: &Inflector, word: &str) -> Vec<Picture> {
    let readings = inflector
        .readings(word, Knowledge::Whole)
        .into_iter()
        .filter(|reading| reading.lemma != word);
    let rows = readings.map(|reading| {
        let source = if reading.listed { "listed" } else { "rules" };
        [&reading.lemma, reading.features.as_str(), source].map(Cell::plain)
    });
    let readings = Picture::table(format!("{word} as a form"), ["lemma", "features", "from"], rows);
    paradigm(inflector, word, Knowledge::Whole).into_iter().chain(readings).collect()
}

/// A row for each bundle of features that the lemma is listed with, or that a rule names.
fn paradigm(inflector: &Inflector, lemma: &str, knowledge: Knowledge) -> Option<Picture> {
    let symbol = Symbol::find(lemma).unwrap_or_default();
    let tables = [inflector.exceptions(), inflector.attested(knowledge)];
    let listed = tables.iter().flat_map(|table| table.cells(symbol)).map(|cell| &cell.features);
    // Rules for an alphabet say nothing of a mark, a number or a word in another script.
    let is_spelled = lemma.contains(char::is_alphabetic) && !lemma.contains(rulebench_text::is_han);
    let rules = inflector.rules.iter().filter(|_| is_spelled);
    let bundles = listed.chain(rules.flat_map(|rule| &rule.bundles));
    let row = |features: &Bundle| {
        let words = [Word::new(inflector, lemma, features.clone(), None)];
        let form = inflector.context(&words, 0, knowledge).form();
        let cells = [Cell::plain(features.text()), Cell::plain(&form.text), source_cell(&form)];
        (form.source != Source::Lemma).then_some(cells)
    };
    let rows = bundles.unique_by(|features| features.text()).filter_map(row);
    Picture::table(format!("Forms of {lemma}"), ["features", "form", "made by"], rows)
}
