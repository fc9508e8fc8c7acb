//! What a stage did in one sentence, judged against the gold.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;
use rulebench_rules::RuleId;
use rulebench_text::{Span, Symbol};

use crate::stats::Tally;
use crate::weighing::JudgedChallenge;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Right,
    Wrong,
    /// The rule acted, but the gold says nothing for or against it. Counts as a use, not as fired.
    Unjudged,
    /// The rule matched but did not act, since this earlier rule had decided otherwise.
    Shadowed(RuleId),
}

impl Verdict {
    pub fn from_agreement(agrees: bool) -> Self {
        if agrees { Self::Right } else { Self::Wrong }
    }

    pub fn is_judged(self) -> bool {
        matches!(self, Self::Right | Self::Wrong)
    }
}

/// One decision by one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Firing {
    pub rule: RuleId,
    /// Words of the sentence; in segmentation, bytes of its text.
    pub span: Span,
    /// The decision in short. Firings with one span and one decision decided the same thing.
    pub decision: Symbol,
    pub verdict: Verdict,
    /// How many candidates a selection removed.
    pub removed: u16,
}

/// What a later firing does to an earlier one's decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Repeats,
    Contradicts,
}

impl Overlap {
    /// For decisions that bear on each other only if they are about the very same words.
    pub fn at_one_span(earlier: &Firing, later: &Firing) -> Option<Self> {
        let overlap =
            if earlier.decision == later.decision { Self::Repeats } else { Self::Contradicts };
        (earlier.span == later.span).then_some(overlap)
    }
}

/// A place where the stage's final output differs from the gold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mistake {
    /// In the unit of [`Firing::span`].
    pub span: Span,
    /// The two answers in short; mistakes are grouped by this pair into confusions.
    pub got: Symbol,
    pub gold: Symbol,
}

/// A value that only a stage can read, such as the work that it keeps with an outcome so as not
/// to repeat it after an edit.
#[derive(Clone, Debug, Default)]
pub struct Checkpoint(Option<Arc<dyn Any + Send + Sync>>);

impl Checkpoint {
    pub fn new(state: impl Any + Send + Sync) -> Self {
        Self(Some(Arc::new(state)))
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }

    /// Moves the state out if it is a `T`. Nothing is left either way.
    pub fn take<T: Any + Clone + Send + Sync>(&mut self) -> Option<T> {
        self.0.take()?.downcast().ok().map(Arc::unwrap_or_clone)
    }
}

/// All that one case adds to the scores. It depends only on the case, the rules and the models, so
/// it can be kept for as long as they stay the same.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// In the order in which they happened.
    pub firings: Vec<Firing>,
    pub mistakes: Vec<Mistake>,
    pub tally: Tally,
    /// What weighed rules prefer to the model's first choice, whatever their weights.
    pub challenges: Vec<JudgedChallenge>,
    pub checkpoint: Checkpoint,
}

impl Outcome {
    pub fn firings_of(&self, rule: RuleId) -> impl Iterator<Item = &Firing> {
        self.firings.iter().filter(move |firing| firing.rule == rule)
    }

    /// Each rule that acted, once, in order; or the `only` one that is asked about, if it did.
    pub fn acting_rules(&self, only: Option<RuleId>) -> impl Iterator<Item = RuleId> {
        let acted =
            self.firings.iter().filter(|firing| !matches!(firing.verdict, Verdict::Shadowed(_)));
        let rules = acted.map(|firing| firing.rule);
        rules.filter(move |&rule| only.is_none_or(|only| only == rule)).unique()
    }

    /// The gain of a rule without which `right` answers would be right.
    pub fn gain_over(&self, right: usize) -> i64 {
        self.tally.right as i64 - right as i64
    }
}

/// A sentence cut around one decision, with the answer given and the gold's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Excerpt {
    pub left: String,
    pub focus: String,
    pub right: String,
    pub got: String,
    pub gold: String,
}

impl Excerpt {
    /// Cuts `words` around `span`, leaving the answers to be filled in.
    pub fn around(words: &rulebench_corpus::Words, span: Span) -> Self {
        Self {
            left: words.spaced(Span { start: 0, end: span.start }),
            focus: words.spaced(span),
            right: words.spaced(Span::new(span.end as usize, words.len())),
            ..Self::default()
        }
    }

    /// The whole sentence.
    pub fn text(&self) -> String {
        let parts = [&self.left, &self.focus, &self.right];
        itertools::join(parts.iter().filter(|part| !part.is_empty()), " ")
    }
}
