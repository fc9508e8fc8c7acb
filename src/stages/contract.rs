//! What a stage must offer. Everything above `stages` is written over these two traits.

use std::sync::Arc;

use itertools::Itertools;

use super::picture::Picture;
use super::weighing::Weighing;
use super::{
    Candidate, Engine, Excerpt, Exercise, Firing, Mistake, Model, Outcome, Overlap, Passage,
    RuleBook, StageKind, Syllabus, Trace,
};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases, Origin};
use crate::rules::{Clue, Diagnostic, RuleId};
use crate::text::{Span, Symbol};

/// A stage's lexicon and models, built from the gold when first needed and then shared.
pub trait Stage: Send + Sync {
    /// Compiles the stage's rules. This runs on every key, so it must not build any model.
    fn compile(self: Arc<Self>, book: &RuleBook, model: Model, engine: &Engine)
    -> Arc<dyn Program>;

    /// The models that `eval` compares, from none to the best.
    fn models(&self) -> &'static [Model];
}

/// A stage with its rules: the one engine behind both scores and `apply`.
pub trait Program: Send + Sync {
    fn kind(&self) -> StageKind;

    fn diagnostics(&self) -> &[Diagnostic];

    /// The rules that run, in the order in which they do.
    fn running_order(&self) -> Vec<RuleId>;

    /// Readies new text for the earlier stage `next`, on its way to this one.
    fn prepare(&self, _next: StageKind, _passage: &mut Passage) {}

    /// Adds this stage's layer to new text, keeping a layer that it is given.
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()>;

    /// Runs the stage on the gold's input, and judges it.
    /// `earlier` is the case's outcome under any rules and the same surroundings.
    fn run(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome;

    /// False only if `rule` can have no effect on `case`, whatever the other rules do.
    fn may_affect(&self, _rule: RuleId, _case: Case<'_>) -> bool {
        true
    }

    /// The firings that [`Program::run`] would give for `rule`, found without running the rest.
    /// `earlier` is the outcome under rules that differ from these in `rule` alone. Only a stage
    /// whose outcome stays the same whenever these firings do can answer.
    fn probe(&self, _rule: RuleId, _case: Case<'_>, _earlier: &Outcome) -> Option<Vec<Firing>> {
        None
    }

    /// For each rule that acted, or for the `only` one that is asked about, how many more answers
    /// are right in `outcome` than there would be without it. A gain of 0 may be left out.
    /// Rules that bear on fitted weights are left out too: their gains need all the cases.
    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)>;

    fn gain(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> i64 {
        self.gains(case, outcome, Some(rule)).iter().map(|(_, gain)| gain).sum()
    }

    /// This program, if any of its running rules is weighed.
    fn weighing(&self) -> Option<&dyn Weighing> {
        None
    }

    /// A hash of all that outcomes depend on besides each rule's own text, such as other stages'
    /// rules. When it changes, every case is run afresh.
    fn surroundings(&self) -> u64 {
        0
    }

    /// The rule's share among the rules that compete with it, given the `outcomes` of all cases.
    fn probabilities(&self, _outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
        Vec::new()
    }

    /// How two firings in one sentence bear on each other, if they do. Their spans overlap.
    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        Overlap::at_one_span(earlier, later)
    }

    /// How narrow the rule is, for putting the specific before the general.
    fn specificity(&self, rule: RuleId) -> usize;

    /// The stage's usual measures, the main one first.
    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled>;

    fn excerpt_firing(&self, case: Case<'_>, outcome: &Outcome, firing: &Firing) -> Excerpt;

    fn excerpt_mistake(&self, case: Case<'_>, outcome: &Outcome, mistake: &Mistake) -> Excerpt;

    /// The stage's output against the gold, with whatever explains the difference at `focus`.
    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture>;

    /// Runs `case` as it is scored, recording each step.
    fn trace(&self, case: Case<'_>) -> Trace;

    /// For each of the rule's judged firings in `outcome`, in order, the tests that held where it
    /// fired, as the rule's `WHERE` or `UNLESS` clause would see them.
    fn clues(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>>;

    /// The stage's output on `cases`, for the template learner to correct.
    fn exercise<'a>(&'a self, _cases: &'a Cases) -> Option<Box<dyn Exercise + 'a>> {
        None
    }

    /// For stages whose rules no template can express: offers candidates, the best first. The
    /// learner drops the rejected and the surplus ones, and makes their names unique.
    fn propose(
        &self,
        _cases: &Cases,
        _syllabus: &Syllabus,
        _control: &Control,
        _offer: &mut dyn FnMut(Candidate),
    ) {
    }

    /// What the stage knows of `word`: its frame, collocations or equivalents.
    fn look_up(&self, _word: &str) -> Vec<Picture> {
        Vec::new()
    }

    /// Remarks on the gold and the other data of the stage, for `check`, each with where it applies.
    fn remarks(&self, _cases: &Cases) -> Vec<(Origin, String)> {
        Vec::new()
    }

    fn vocabulary(&self) -> Vocabulary;
}

/// One figure of an evaluation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    /// Its name in JSON, in snake case.
    pub key: &'static str,
    pub label: &'static str,
    pub value: f64,
    /// Whether the value runs from 0 to 1 and is shown as a percentage.
    pub is_rate: bool,
}

impl Measure {
    pub fn rate(key: &'static str, label: &'static str, value: f64) -> Self {
        Self { key, label, value, is_rate: true }
    }

    pub fn number(key: &'static str, label: &'static str, value: f64) -> Self {
        Self { key, label, value, is_rate: false }
    }

    /// Whether the right analysis is among those left, how high, and among how many.
    pub fn of_ranking(ranking: crate::stats::Ranking) -> [Self; 4] {
        let reciprocal_rank = ranking.mean_reciprocal_rank();
        [
            Self::rate("candidate_recall", "candidate recall", ranking.recall()),
            Self::number("mean_reciprocal_rank", "mean reciprocal rank", reciprocal_rank),
            Self::number("ambiguity_rate", "ambiguity rate", ranking.ambiguity_rate()),
            Self::number("selection_power", "selection power", ranking.selection_power()),
        ]
    }
}

/// What the editor can complete and colour, beyond the shared keywords and attributes.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub keywords: &'static [&'static str],
    /// Tags, categories and relations.
    pub tags: Vec<Symbol>,
    /// The stage's own attributes and the lexicon's features.
    pub attributes: Vec<Symbol>,
    pub snippets: &'static [Snippet],
}

/// A stage's `own` attributes and then `features`, for [`Vocabulary::attributes`].
pub(super) fn attributes(own: &[&str], features: &[Symbol]) -> Vec<Symbol> {
    own.iter().map(|name| Symbol::new(name)).chain(features.iter().copied()).unique().collect()
}

/// A rule body for a new rule to start from.
#[derive(Clone, Copy, Debug)]
pub struct Snippet {
    pub title: &'static str,
    pub body: &'static str,
}
