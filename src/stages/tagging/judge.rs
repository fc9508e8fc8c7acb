//! Compares acts and tags with the gold's.

use std::iter::Sum;

use itertools::{Itertools, izip};

use super::cascade::Errand;
use super::cohorts::{Act, Deed};
use super::rule::{Correction, Form, Phase};
use super::tagger::Tagger;
use crate::corpus::Case;
use crate::stages::{Excerpt, Firing, Measure, Overlap, Verdict};
use crate::stats::{Ranking, Tally};
use crate::text::{Span, Symbol};

#[derive(Default)]
pub(super) struct Evaluation {
    /// The words that the lexicon has, and those that it lacks.
    known: Tally,
    unknown: Tally,
    ranking: Ranking,
}

impl Evaluation {
    pub(super) fn measures(self) -> Vec<Measure> {
        let accuracies = [
            Measure::rate("accuracy", "accuracy", (self.known + self.unknown).f1()),
            Measure::rate("known_accuracy", "known words", self.known.f1()),
            Measure::rate("unknown_accuracy", "unknown words", self.unknown.f1()),
        ];
        accuracies.into_iter().chain(Measure::of_ranking(self.ranking)).collect()
    }
}

impl Sum for Evaluation {
    fn sum<I: Iterator<Item = Self>>(evaluations: I) -> Self {
        evaluations.fold(Self::default(), |total, next| Self {
            known: total.known + next.known,
            unknown: total.unknown + next.unknown,
            ranking: [total.ranking, next.ranking].into_iter().sum(),
        })
    }
}

impl Tagger {
    pub(super) fn judge(&self, act: &Act, case: Case<'_>) -> Firing {
        let gold = case.gold.tags[act.word as usize];
        let decision = match (self.rule(act.rule).map(|rule| &rule.form), &act.deed) {
            (Some(Form::Correction(correction)), _) => correction.label,
            (_, Deed::Leave(tags) | Deed::Favour(tags)) if tags.len() == 1 => tags[0],
            (_, Deed::Leave(tags) | Deed::Favour(tags)) => Symbol::new(&tags.iter().join("|")),
            (_, Deed::Shadowed(_) | Deed::Confirm(..)) => Symbol::EMPTY,
        };
        let verdict = match &act.deed {
            Deed::Leave(tags) | Deed::Favour(tags) => Verdict::from_agreement(tags.contains(&gold)),
            Deed::Confirm(..) => Verdict::Unjudged,
            Deed::Shadowed(earlier) => Verdict::Shadowed(*earlier),
        };
        let span = Span::at(act.word as usize);
        Firing { rule: act.rule, span, decision, verdict, removed: act.removed }
    }

    pub(super) fn evaluate(&self, case: Case<'_>) -> Evaluation {
        let words = &case.gold.words;
        let history = self.tag(words, case.knowledge, Errand::TAGS, None);
        let ranked = self.alternatives(words, case.knowledge, &history);
        let lexicon = self.resources.lexicon(case.knowledge);
        let each = izip!(&ranked, &case.gold.tags, words.symbols()).map(|(tags, gold, &word)| {
            let place = tags.iter().position(|(tag, _)| tag == gold);
            let (tally, none) = (Tally::out_of(usize::from(place == Some(0)), 1), Tally::default());
            let (known, unknown) = if lexicon.knows(word) { (tally, none) } else { (none, tally) };
            Evaluation { known, unknown, ranking: Ranking::of(tags.len(), place) }
        });
        each.sum()
    }
}

/// With a bar between them.
pub(super) fn tags_left(firing: &Firing) -> &'static str {
    firing.decision.as_str().trim_start_matches(Correction::MARK)
}

/// `phase` is that of the `later` firing.
pub(super) fn overlap(earlier: &Firing, later: &Firing, phase: Phase) -> Option<Overlap> {
    if phase == Phase::Selection {
        // Narrowing further is cooperation. A shadowed selection removed nothing either, but it
        // has no decision.
        return (later.removed == 0 && !later.decision.is_empty()).then_some(Overlap::Repeats);
    }
    let left = |firing| tags_left(firing).split('|');
    left(later).all(|tag| !left(earlier).contains(&tag)).then_some(Overlap::Contradicts)
}

pub(super) fn excerpt(case: Case<'_>, span: Span, got: &str) -> Excerpt {
    let gold = case.gold.tags[span.start as usize].to_string();
    Excerpt { got: got.to_owned(), gold, ..Excerpt::around(&case.gold.words, span) }
}
