//! A compiled morphology rule.

use rulebench_rules::{Predicate, RuleId};

use super::features::Bundle;
use super::rewrite::{Pattern, Rewrite};

#[derive(Debug)]
pub(super) enum Action {
    Rewrite(Rewrite),
    /// Inflect a lemma that fits the pattern as the known lemma that it ends in.
    LikeHead(Pattern),
    /// Inflect it as the gold's lemmas that share the longest ending with it.
    LikeRhyme(Pattern),
}

#[derive(Debug)]
pub(super) struct Inflection {
    pub id: RuleId,
    /// The word must have all the features of one of these.
    pub bundles: Vec<Bundle>,
    pub action: Action,
    /// Whether it replaces a form that an earlier rule made.
    pub overrides: bool,
    pub condition: Predicate,
}

impl Inflection {
    pub(super) fn concerns(&self, features: &Bundle) -> bool {
        self.bundles.iter().any(|bundle| features.includes(bundle))
    }

    pub(super) fn pattern(&self) -> &Pattern {
        match &self.action {
            Action::Rewrite(rewrite) => &rewrite.lemma,
            Action::LikeHead(pattern) | Action::LikeRhyme(pattern) => pattern,
        }
    }

    pub(super) fn specificity(&self) -> usize {
        let features = self.bundles.iter().map(|bundle| bundle.items().len()).min();
        features.unwrap_or(0) + 2 * self.pattern().letters() + self.condition.specificity()
    }
}
