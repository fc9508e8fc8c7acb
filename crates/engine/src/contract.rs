//! What a stage with its rules must offer, by purpose. Scoring, learning and the screens are
//! written over these traits alone.

use std::sync::Arc;

use rulebench_corpus::{Case, Cases, Origin};
use rulebench_rules::{Diagnostic, Fact, RuleId};
use rulebench_text::Span;
use rulebench_text::control::{Cancelled, Control};

use crate::picture::Picture;
use crate::weighing::Weighing;
use crate::{
    Candidate, Excerpt, Firing, Layer, LearnOptions, Measure, Mistake, Outcome, Overlap, Passage,
    RunError, StageId, Trace, TrainingSet, Vocabulary,
};

/// A stage with its rules. The same one makes the scores and runs `apply`, so they cannot differ.
pub trait Program: Rules + Run + Judge + Shortcuts + Explain + Learn + Send + Sync {}

impl<T: Rules + Run + Judge + Shortcuts + Explain + Learn + Send + Sync> Program for T {}

/// The compiled rules, apart from any text.
pub trait Rules {
    fn stage(&self) -> StageId;

    fn diagnostics(&self) -> &[Diagnostic];

    /// The rules that run, in the order in which they do.
    fn running_order(&self) -> Vec<RuleId>;

    /// How narrow the rule is, for putting the specific before the general.
    fn specificity(&self, rule: RuleId) -> usize;

    fn vocabulary(&self) -> Vocabulary;
}

/// Runs on text. Nothing here is given an answer.
pub trait Run {
    /// Readies new text for the earlier stage that gives `next`, on its way to this one.
    fn prepare(&self, _next: Layer, _passage: &mut Passage) {}

    /// Adds this stage's layer to new text, keeping a layer that it is given.
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError>;
}

/// Runs on the input of a gold sentence, and compares the result with its answer.
pub trait Judge {
    /// Runs the stage on the gold's input, and judges it.
    /// `earlier` is the case's outcome under any rules and the same surroundings.
    fn judge(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome;

    /// For each rule that acted, or for the `only` one that is asked about, how many more answers
    /// are right in `outcome` than there would be without it. A gain of 0 may be left out.
    /// Rules that bear on fitted weights are left out too: their gains need all the cases.
    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)>;

    fn gain(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> i64 {
        self.gains(case, outcome, Some(rule)).iter().map(|(_, gain)| gain).sum()
    }

    /// The stage's usual measures, the main one first.
    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled>;

    /// The rule's share among the rules that compete with it, given the `outcomes` of all cases.
    fn probabilities(&self, _outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
        Vec::new()
    }

    /// How two firings in one sentence bear on each other, if they do. Their spans overlap.
    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        Overlap::at_one_span(earlier, later)
    }

    /// This program, if any of its running rules is weighed.
    fn weighing(&self) -> Option<&dyn Weighing> {
        None
    }
}

/// Spares work after an edit. Scores must come out as they would without any of this.
pub trait Shortcuts {
    /// False only if `rule` can have no effect on `case`, whatever the other rules do.
    fn may_affect(&self, _rule: RuleId, _case: Case<'_>) -> bool {
        true
    }

    /// The firings that [`Judge::judge`] would give for `rule`, found without running the rest.
    /// `earlier` is the outcome under rules that differ from these in `rule` alone. Only a stage
    /// whose outcome stays the same whenever these firings do can answer.
    fn firings_alone(
        &self,
        _rule: RuleId,
        _case: Case<'_>,
        _earlier: &Outcome,
    ) -> Option<Vec<Firing>> {
        None
    }

    /// A hash of all that outcomes depend on besides each rule's own text, such as other stages'
    /// rules. When it changes, every case is run afresh.
    fn surroundings(&self) -> u64 {
        0
    }
}

/// Shows what happened in a sentence, and what the stage knows.
pub trait Explain {
    fn excerpt_firing(&self, case: Case<'_>, outcome: &Outcome, firing: &Firing) -> Excerpt;

    fn excerpt_mistake(&self, case: Case<'_>, outcome: &Outcome, mistake: &Mistake) -> Excerpt;

    /// The stage's output against the gold, with whatever explains the difference at `focus`.
    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture>;

    /// Runs `case` as it is scored, recording each step.
    fn trace(&self, case: Case<'_>) -> Trace;

    /// What the stage knows of `word`: its frame, collocations or equivalents.
    fn look_up(&self, _word: &str) -> Vec<Picture> {
        Vec::new()
    }

    /// Remarks on the gold and the other data of the stage, for `check`, each with where it applies.
    fn remarks(&self, _cases: &Cases) -> Vec<(Origin, String)> {
        Vec::new()
    }
}

/// Supplies the material for new and repaired rules.
pub trait Learn {
    /// For each of the rule's judged firings in `outcome`, in order, the tests that held where it
    /// fired, as the rule's `WHERE` or `UNLESS` clause would see them.
    fn facts(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>>;

    /// The stage's output on `cases`, for the template learner to correct.
    fn training_set<'a>(&'a self, _cases: &'a Cases) -> Option<Box<dyn TrainingSet + 'a>> {
        None
    }

    /// For stages whose rules no template can express: offers candidates, the best first. The
    /// learner drops the rejected and the surplus ones, and makes their names unique.
    fn propose(
        &self,
        _cases: &Cases,
        _options: &LearnOptions,
        _control: &Control,
        _offer: &mut dyn FnMut(Candidate),
    ) {
    }
}
