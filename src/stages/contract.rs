//! What a stage must offer. Everything above `stages` is written over these two traits.

use std::sync::Arc;

use super::picture::Picture;
use super::{
    Candidate, Engine, Excerpt, Exercise, Firing, Mistake, Model, Outcome, Overlap, Passage,
    RuleBook, StageKind, Syllabus, Trace,
};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases};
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

    /// Runs the stage on the gold's input, as if the rule `without` were off, and judges it.
    /// `earlier` is the case's outcome under any rules and the same surroundings.
    fn run(&self, case: Case<'_>, without: Option<RuleId>, earlier: Option<&Outcome>) -> Outcome;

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

    /// How many more answers are right in `outcome` than there would be without `rule`.
    fn gain(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> i64 {
        outcome.tally.right as i64 - self.run(case, Some(rule), Some(outcome)).tally.right as i64
    }

    /// The gain of each rule that acted. A stage can share work between them.
    fn gains(&self, case: Case<'_>, outcome: &Outcome) -> Vec<(RuleId, i64)> {
        outcome.acting_rules().map(|rule| (rule, self.gain(rule, case, outcome))).collect()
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
        let alike = earlier.decision == later.decision;
        (earlier.span == later.span).then_some(if alike {
            Overlap::Repeats
        } else {
            Overlap::Contradicts
        })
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

    /// For stages whose rules no template can express: offers candidates, the best first.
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
    fn remarks(&self, _cases: &Cases) -> Vec<(crate::corpus::Origin, String)> {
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

    /// Ambiguity rate and selection power.
    pub fn of_ranking(ranking: crate::stats::Ranking) -> [Self; 2] {
        [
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

/// A rule body for a new rule to start from.
#[derive(Clone, Copy, Debug)]
pub struct Snippet {
    pub title: &'static str,
    pub body: &'static str,
}
