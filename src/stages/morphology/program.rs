//! The morphology stage as scoring and the commands see it.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::exercise::Drill;
use super::inflector::{Match, spell};
use super::paradigms::{in_case_of, is_given, same_form};
use super::rewrite::Rewrite;
use super::rule::{HEAD, INSTEAD, RHYME, scope};
use super::scene::Spot;
use super::{Inflector, Lexeme, pictures, scene};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases, Knowledge, Origin, Sentence};
use crate::rules::{Clue, Diagnostic, Probe, RuleId};
use crate::stages::contract::attributes;
use crate::stages::picture::Picture;
use crate::stages::syntax::probes;
use crate::stages::{
    Engine, Excerpt, Exercise, Firing, Measure, Mistake, Model, Outcome, Passage, Program,
    Resources, RuleBook, Snippet, Stage, StageKind, Trace, Verdict, Vocabulary,
};
use crate::stats::Tally;
use crate::storage::fingerprint;
use crate::text::{Span, Symbol};

const SNIPPETS: &[Snippet] = &[
    Snippet { title: "add an ending", body: "(V;PST) * -> *ed" },
    Snippet { title: "change an ending", body: "(N;PL) *y -> *ies IF shape=/CC$/" },
    Snippet { title: "double the last letter", body: "(V;PST) * -> *~ed INSTEAD IF shape=CVC" },
    Snippet { title: "inflect a compound as its head", body: "(V) * -> HEAD IF %modifier=re|un" },
    Snippet { title: "inflect by analogy", body: "(V;PST) * -> RHYME INSTEAD IF rhyme=5" },
];

struct Morphology(Arc<Resources>);

pub fn stage(resources: Arc<Resources>) -> Arc<dyn Stage> {
    Arc::new(Morphology(resources))
}

impl Stage for Morphology {
    fn compile(self: Arc<Self>, book: &RuleBook, _: Model, _: &Engine) -> Arc<dyn Program> {
        Arc::new(Inflector::compile(book, &self.0))
    }

    fn models(&self) -> &'static [Model] {
        &[Model::None]
    }
}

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
    /// Among all words, among those whose form is not their lemma, and among unseen ones.
    fn tallies(&self, case: Case<'_>) -> [Tally; 3] {
        let words = self.words_of(case.gold);
        let mut tallies = [Tally::default(); 3];
        for spot in self.spots(&words, case.knowledge) {
            let Some(gold) = gold_form(case.gold, spot.index) else { continue };
            let word = spot.focus();
            let right = same_form(&spot.form().text, gold);
            let unseen = self.attested(case.knowledge).cells(word.symbol).is_empty();
            for (tally, counts) in
                tallies.iter_mut().zip([true, !same_form(word.lemma, gold), unseen])
            {
                *tally = *tally + Tally::out_of((counts && right).into(), counts.into());
            }
        }
        tallies
    }
}

impl Program for Inflector {
    fn kind(&self) -> StageKind {
        StageKind::Morphology
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.rules.iter().map(|rule| rule.id).collect()
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()> {
        let synthesised = !passage.lexemes.is_empty() || passage.sentence.lemmas.is_empty();
        let words = match synthesised {
            true => self.words_of_lexemes(&passage.lexemes),
            false => self.words_of(&passage.sentence),
        };
        let forms = self.spots(&words, passage.knowledge).map(|spot| spot.form());
        let forms = forms.collect_vec();
        if let Some(trace) = trace {
            trace.extend(pictures::steps(self, &words, passage.knowledge));
        }
        if !synthesised {
            let plain = vec![Lexeme::new("", Symbol::EMPTY); forms.len()];
            passage.output = Some(spell(&plain, &forms));
        } else if !forms.is_empty() || passage.output.is_none() {
            passage.output = Some(spell(&passage.lexemes, &forms));
        }
        Ok(())
    }

    fn run(&self, case: Case<'_>, _: Option<&Outcome>) -> Outcome {
        let words = self.words_of(case.gold);
        let mut outcome = Outcome::default();
        for spot in self.spots(&words, case.knowledge) {
            let (span, gold) = (Span::at(spot.index), gold_form(case.gold, spot.index));
            let form = spot.form_observed(|Match { rule, form, shadowed_by }| {
                let judged = gold.map(|gold| Verdict::from_agreement(same_form(form, gold)));
                let verdict =
                    shadowed_by.map(Verdict::Shadowed).or(judged).unwrap_or(Verdict::Unjudged);
                let decision = Symbol::new(form);
                outcome.firings.push(Firing { rule, span, decision, verdict, removed: 0 });
            });
            let Some(gold) = gold else { continue };
            let right = same_form(&form.text, gold);
            outcome.tally = outcome.tally + Tally::out_of(right.into(), 1);
            if !right {
                let [got, gold] =
                    [&form.text, gold].map(|form| rewrite_name(spot.focus().lemma, form));
                outcome.mistakes.push(Mistake { span, got, gold });
            }
        }
        outcome
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let words = self.words_of(case.gold);
        let gain = |rule| {
            let is_right = |spot: &Spot<'_>| {
                let gold = gold_form(case.gold, spot.index);
                gold.is_some_and(|gold| same_form(&spot.form_without(rule).text, gold))
            };
            (rule, outcome.gain_over(self.spots(&words, case.knowledge).filter(is_right).count()))
        };
        outcome.acting_rules(only).map(gain).collect()
    }

    /// Sets give words their features, whether or not a rule names them.
    fn surroundings(&self) -> u64 {
        let members = |name| self.file.set(name).into_iter().flatten().join("\n");
        fingerprint(&self.file.set_names().map(|name| (name.as_str(), members(name))).collect_vec())
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rules.iter().find(|each| each.id == rule).map_or(0, |rule| rule.specificity())
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        let each = cases.par_iter().map(|case| control.check().map(|()| self.tallies(case)));
        let each: Vec<[Tally; 3]> = each.collect::<Result<_, _>>()?;
        let [all, inflected, unseen] =
            [0, 1, 2].map(|kind| each.iter().map(|t| t[kind]).sum::<Tally>());
        Ok(vec![
            Measure::rate("accuracy", "accuracy", all.recall()),
            Measure::rate("inflected_accuracy", "forms unlike their lemma", inflected.recall()),
            Measure::rate("unknown_accuracy", "lemmas not in the gold", unseen.recall()),
            Measure::number("words", "words", all.expected as f64),
        ])
    }

    fn excerpt_firing(&self, case: Case<'_>, _: &Outcome, firing: &Firing) -> Excerpt {
        excerpt(case.gold, firing.span, firing.decision.as_str())
    }

    fn excerpt_mistake(&self, case: Case<'_>, _: &Outcome, mistake: &Mistake) -> Excerpt {
        let words = self.words_of(case.gold);
        let spot = self.spot(&words, mistake.span.start as usize, case.knowledge);
        excerpt(case.gold, mistake.span, &spot.form().text)
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        pictures::comparison(self, case, focus)
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        pictures::steps(self, &self.words_of(case.gold), case.knowledge)
    }

    fn clues(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>> {
        const PATHS: [&str; 15] = [
            "suffix1",
            "suffix2",
            "suffix3",
            "suffix4",
            "shape",
            "syllables",
            "length",
            "prefix2",
            "features",
            "paradigm",
            "capital",
            "word",
            "[-1].word",
            "[+1].word",
            "[+1].prefix1",
        ];
        let scope = scope(&self.file, &self.resources);
        let probes = probes(PATHS, &scope);
        let words = self.words_of(case.gold);
        let judged = outcome.firings_of(rule).filter(|firing| firing.verdict.is_judged());
        let spots =
            judged.map(|firing| self.spot(&words, firing.span.start as usize, case.knowledge));
        spots.map(|spot| Probe::clues(&probes, &spot)).collect()
    }

    fn exercise<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn Exercise + 'a>> {
        Some(Box::new(Drill::new(self, cases)))
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        pictures::look_up(self, word)
    }

    fn remarks(&self, _: &Cases) -> Vec<(Origin, String)> {
        self.doubtful_exceptions()
    }

    fn vocabulary(&self) -> Vocabulary {
        let listed = [self.exceptions(), self.attested(Knowledge::Whole)].map(|all| all.features());
        let own = [&scene::ATTRIBUTES[..], &scene::ANCHORS[1..]].concat();
        Vocabulary {
            keywords: &[HEAD, RHYME, INSTEAD],
            tags: listed.into_iter().flatten().copied().unique().collect(),
            attributes: attributes(&own, self.resources.features()),
            snippets: SNIPPETS,
        }
    }
}
