//! Compiled segmentation rules, and the record of what they do.

use std::sync::OnceLock;

use regex::Regex;
use rulebench_rules::{Attribute, Predicate, Probe, RuleId};
use rulebench_text::{Span, Symbol};

use super::context::{PatternContext, Surroundings};
use super::pattern::{Anchors, Cuts, Pattern, extent};
use crate::segmentation::running::division::Division;
use crate::segmentation::running::lattice::{Bounds, inner_gaps};

#[derive(Clone, Debug)]
pub enum Action {
    /// `ABC(A+BC, AB+C) IF ... THEN A+BC ELSE AB+C`
    Choose { readings: Vec<Cuts>, then: Cuts, otherwise: Option<Cuts> },
    /// `FORM A性`
    Form(Cuts),
    /// `FORM /[0-9]+/ 年`, as one expression with a group for each word.
    FormByExpression(Regex, Cuts),
    /// `JOIN A+B`
    Join(Cuts),
    /// `SPLIT A+B`
    Split(Cuts),
}

#[derive(Clone, Debug)]
pub struct SegmentationRule {
    pub id: RuleId,
    pub pattern: Pattern,
    /// The head's spelling if it has only variables: the key under which its matches are kept.
    pub general_head: Option<Symbol>,
    pub anchors: Anchors,
    pub action: Action,
    pub guard: Predicate,
    pub condition: Predicate,
    pub weighed: bool,
    /// The questions that repairs are drafted from.
    pub probes: OnceLock<Vec<Probe>>,
}

impl SegmentationRule {
    /// Whether the rule runs after the model rather than before it.
    pub fn corrects(&self) -> bool {
        matches!(self.action, Action::Join(_) | Action::Split(_))
    }

    /// What the rule decides at a match, if anything.
    #[inline]
    pub fn decide(&self, surroundings: Surroundings<'_>, bounds: &Bounds) -> Option<Act> {
        let view = PatternContext::new(surroundings, &self.anchors, bounds);
        if !self.guard.holds(&view) {
            return None;
        }
        let holds = self.condition.holds(&view);
        let (kind, cuts) = match self.action {
            Action::Choose { then, otherwise, .. } => {
                (ActKind::Select, if holds { then } else { otherwise? })
            }
            _ if !holds => return None,
            Action::Form(cuts) | Action::FormByExpression(_, cuts) => (ActKind::Select, cuts),
            Action::Join(cuts) => (ActKind::Join, cuts),
            Action::Split(cuts) => (ActKind::Split, cuts),
        };
        let Self { id: rule, weighed, .. } = *self;
        Some(Act { rule, kind, bounds: bounds.clone(), cuts, weighed, shadowed_by: None })
    }

    /// False only if the rule cannot act in `text`, however it is divided.
    pub fn may_act_in(&self, text: &str) -> bool {
        if let Action::FormByExpression(expression, _) = &self.action {
            return expression.is_match(text);
        }
        let mut needs = self.guard.needs();
        if !matches!(self.action, Action::Choose { otherwise: Some(_), .. }) {
            needs.extend(self.condition.needs());
        }
        let mut spelled = needs.iter().filter(|need| {
            matches!(need.attribute, Attribute::Word | Attribute::Prefix(_) | Attribute::Suffix(_))
        });
        self.pattern.may_occur_in(text)
            && spelled.all(|need| need.values.iter().any(|value| text.contains(value.as_str())))
    }

    /// How many readings a firing rules out.
    pub fn removes(&self) -> u16 {
        match &self.action {
            Action::Choose { readings, .. } => readings.len() as u16 - 1,
            _ => 0,
        }
    }

    pub fn specificity(&self) -> usize {
        let literals = self.pattern.pieces.iter().filter(|piece| !piece.is_variable()).count();
        3 * literals + self.guard.specificity() + self.condition.specificity()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActKind {
    Select,
    Join,
    Split,
}

/// One decision by one rule, before it is judged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Act {
    pub rule: RuleId,
    pub kind: ActKind,
    pub bounds: Bounds,
    pub cuts: Cuts,
    /// Whether it only speaks for its decision, and is not carried out.
    pub weighed: bool,
    pub shadowed_by: Option<RuleId>,
}

impl Act {
    pub fn span(&self) -> Span {
        extent(&self.bounds)
    }

    /// Whether the act leaves a boundary at `gap`, which is inside its span.
    pub fn cuts_at(&self, gap: usize) -> bool {
        self.kind != ActKind::Join && self.marks(gap)
    }

    pub fn is_met_by(&self, division: &Division) -> bool {
        self.gaps().all(|gap| self.cuts_at(gap) == division.is_boundary(gap))
    }

    fn marks(&self, gap: usize) -> bool {
        self.cuts.gaps(&self.bounds).any(|marked| marked == gap)
    }

    /// The gaps that the act decides: all within a selection, those at a correction's `+` signs.
    pub fn gaps(&self) -> impl Iterator<Item = usize> {
        inner_gaps(self.span()).filter(|&gap| self.kind == ActKind::Select || self.marks(gap))
    }
}
