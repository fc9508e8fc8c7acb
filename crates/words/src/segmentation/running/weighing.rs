//! The words that weighed rules prefer to the model's first choice.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_engine::weighing::{Alternative, Challenge, JudgedChallenge, Weights};
use rulebench_text::Span;

use super::correction::Correction;
use super::division::Division;
use super::lattice::{Gap, words_of};
use super::segmenter::{History, Segmenter};
use super::selection::Constrained;
use crate::segmentation::judge::GoldWords;
use crate::segmentation::model::ranking::{Ranker, clauses};
use crate::segmentation::rules::rule::Act;

type TaggedWords = Vec<(Span, Tag)>;

/// All that comes before the weights in one sentence.
pub struct Weighed {
    /// The model's choice if no rule were weighed.
    pub first: Division,
    /// What the weighed corrections make of that choice.
    pub corrections: Vec<Act>,
    pub alternatives: Vec<Alternative<TaggedWords>>,
}

impl Weighed {
    pub fn choose(&self, weights: &Weights) -> Division {
        let mut division = self.first.clone();
        for place in weights.choose(&self.alternatives) {
            for &(word, tag) in &self.alternatives[place].answer {
                division.set_word(word, tag);
            }
        }
        division
    }

    pub fn judge(&self, judge: &GoldWords<'_>) -> Vec<JudgedChallenge> {
        let right = |word: Span| i64::from(judge.gold.has_word(word));
        let judged = |Alternative { span, answer, challenge }: &Alternative<TaggedWords>| {
            let first: i64 = words_of(*span, |gap| self.first.is_boundary(gap)).map(right).sum();
            let other: i64 = answer.iter().map(|(word, _)| right(*word)).sum();
            JudgedChallenge { challenge: challenge.clone(), gain: other - first }
        };
        self.alternatives.iter().map(judged).collect()
    }
}

impl Segmenter {
    /// `history` goes as far as the model's first choice. `earlier` had the same model.
    pub fn weigh(&self, history: &History, earlier: Option<&History>) -> Arc<Weighed> {
        let (mut sentence, mut corrections) = (self.as_chosen(history), Vec::new());
        self.corrections.run(&mut sentence, |rule| rule.weighed, &mut corrections);
        let same_selections = earlier.filter(|past| past.selections == history.selections);
        match same_selections.and_then(|past| past.weighed.as_ref()) {
            Some(past) if past.corrections == corrections => Arc::clone(past),
            _ => {
                let acts = history.selections.iter().chain(&corrections);
                let favoured = acts.filter(|act| act.weighed && act.shadowed_by.is_none());
                let ranker = self.ranker(history.knowledge);
                let alternatives = alternatives(&ranker, history, &favoured.collect_vec());
                let Correction { division: first, .. } = sentence;
                Arc::new(Weighed { first, corrections, alternatives })
            }
        }
    }
}

/// For each of the `favoured` acts that the first choice does not meet, the best words that do.
fn alternatives(
    ranker: &Ranker<'_>,
    history: &History,
    favoured: &[&Act],
) -> Vec<Alternative<TaggedWords>> {
    let (first, open) = (&history.chosen, history.constrained());
    let unmet = favoured.iter().filter(|act| !act.is_met_by(first));
    let mut found: Vec<Alternative<TaggedWords>> = Vec::new();
    for gaps in unmet.filter_map(|act| obeying(act, open.gaps)).unique() {
        let gaps = Constrained { gaps: &gaps, ..open };
        let other = ranker.best(gaps, &history.unconstrained, Some((open.gaps, first)));
        let Some(span) = difference(open.lattice.whole(), first, &other) else { continue };
        let words = || words_of(span, |gap| other.is_boundary(gap));
        let is_known = |known: &Alternative<TaggedWords>| {
            known.answer.iter().map(|(word, _)| *word).eq(words())
        };
        if found.iter().any(is_known) {
            continue;
        }
        let around = clauses(open).into_iter().filter(|clause| clause.overlaps(span));
        let margin = ranker.margin(open, around.fold(span, Span::cover), [first, &other]);
        let decisions =
            favoured.iter().map(|act| (act.rule, act.is_met_by(first), act.is_met_by(&other)));
        let tagged = |word| (word, other.tags(word).first().copied().unwrap_or_default());
        let (answer, challenge) =
            (words().map(tagged).collect(), Challenge::new(margin, decisions));
        found.push(Alternative { span, answer, challenge });
    }
    found
}

/// `gaps` with the decision of `act` added, unless an obeyed rule has decided otherwise.
fn obeying(act: &Act, gaps: &[Gap]) -> Option<Vec<Gap>> {
    let mut gaps = gaps.to_vec();
    for gap in act.gaps() {
        let wanted = if act.cuts_at(gap) { Gap::Cut } else { Gap::Joined };
        if ![Gap::Open, wanted].contains(&std::mem::replace(&mut gaps[gap], wanted)) {
            return None;
        }
    }
    Some(gaps)
}

/// The shortest run of whole words outside which two divisions of a `sentence` agree.
fn difference(sentence: Span, one: &Division, other: &Division) -> Option<Span> {
    let stretches = words_of(sentence, |gap| one.is_boundary(gap) && other.is_boundary(gap));
    stretches.filter(|&span| !(one.has_word(span) && other.has_word(span))).reduce(Span::cover)
}
