//! Rules that are evidence for the model, and not obeyed.
//!
//! The model first chooses as if the weighed rules were not there. Where one of them decided
//! otherwise, the stage finds the best answer that meets the decision: a [`Challenge`]. It replaces
//! the model's choice if the weights of the rules that prefer it exceed the model's own margin.
//!
//! Tagging also finds the best answer against a decision that the model agrees with, which shows
//! how much surer than the model the rule is.
//!
//! Challenges do not depend on the weights. So they are collected on the gold once, and after an
//! edit only in the sentences that it touches; the weights are then fitted to them.

mod challenge;
mod estimate;
mod fitting;

use std::sync::Arc;

pub use challenge::Alternative;
pub use challenge::{Challenge, JudgedChallenge, Weights};
pub use fitting::{Fitting, RecentWeights, Touches};

use rulebench_corpus::Case;
use rulebench_rules::RuleId;

use crate::{Outcome, Program};

/// A program whose rules can be weighed.
pub trait Weighing: Program {
    fn fitting(&self) -> &Fitting;

    /// [`crate::Judge::judge`] with these `weights` in place of the fitted ones.
    fn judge_with(&self, case: Case<'_>, earlier: Option<&Outcome>, weights: &Weights) -> Outcome;

    /// True only if `rule`, which bears on the weights and alone has been edited, does all that it
    /// did in the `earlier` outcome and nothing else.
    fn acts_as_before(&self, rule: RuleId, case: Case<'_>, earlier: &Outcome) -> bool {
        self.firings_alone(rule, case, earlier)
            .is_some_and(|new| new.iter().eq(earlier.firings_of(rule)))
    }

    /// The same program with `rule` switched off, and no weights fitted yet.
    fn without(&self, rule: RuleId) -> Arc<dyn Program>;
}
