//! Selecting rules, whose decisions become constraints on the gaps between characters.

use super::lattice::{Lattice, Seam};
use super::pattern::Bounds;
use super::rule::{Act, SegmentationRule};
use super::scene::{Boundaries, Context};
use crate::lexicon::Lexicon;
use crate::rules::RuleId;
use crate::text::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gap {
    /// Left to the model.
    Open,
    Cut,
    Joined,
}

/// The gaps of a lattice, and which paths they still allow.
#[derive(Clone, Copy)]
pub(super) struct Constrained<'a> {
    pub lattice: &'a Lattice,
    pub gaps: &'a [Gap],
}

impl Constrained<'_> {
    #[inline]
    pub fn may_cut(&self, gap: usize) -> bool {
        match self.gaps[gap] {
            Gap::Open => self.lattice.seam(gap) != Seam::Glued,
            decided => decided == Gap::Cut,
        }
    }

    #[inline]
    pub fn must_cut(&self, gap: usize) -> bool {
        self.gaps[gap] == Gap::Cut || self.lattice.seam(gap) == Seam::Space
    }
}

/// One sentence while the selecting rules run.
pub(super) struct Selection<'a> {
    lattice: &'a Lattice,
    lexicon: &'a Lexicon,
    pub gaps: Vec<Gap>,
    /// The rule that first decided each gap that is not open.
    deciders: Vec<RuleId>,
}

impl<'a> Selection<'a> {
    pub fn new(lattice: &'a Lattice, lexicon: &'a Lexicon) -> Self {
        let gaps = lattice.len() + 1;
        let deciders = vec![RuleId(Symbol::EMPTY); gaps];
        Self { lattice, lexicon, gaps: vec![Gap::Open; gaps], deciders }
    }

    pub fn context(&self) -> Context<'_> {
        Context {
            lattice: self.lattice,
            lexicon: self.lexicon,
            boundaries: Boundaries::Likeliest(&self.gaps),
        }
    }

    /// What `rule` does at its `sites`, all found before any is carried out. Of two that overlap,
    /// the left one is taken.
    pub fn decide(&self, rule: &SegmentationRule, sites: &[Bounds], acts: &mut Vec<Act>) {
        let mut free_from = 0;
        for bounds in sites {
            if bounds[0] >= free_from
                && let Some(act) = rule.decide(self.context(), bounds)
            {
                free_from = act.span().end;
                acts.push(Act { shadowed_by: self.objector(&act), ..act });
            }
        }
    }

    /// The rule that decided a gap otherwise, or made a word that `act` would take a part of.
    fn objector(&self, act: &Act) -> Option<RuleId> {
        let span = act.span();
        let contested = (span.start as usize..=span.end as usize).find(|&gap| {
            let cuts = gap == span.start as usize || gap == span.end as usize || act.cuts_at(gap);
            self.gaps[gap] == if cuts { Gap::Joined } else { Gap::Cut }
        });
        contested.map(|gap| self.deciders[gap])
    }

    pub fn carry_out(&mut self, act: &Act) {
        for gap in act.gaps().filter(|_| act.shadowed_by.is_none() && !act.weighed) {
            if self.gaps[gap] == Gap::Open {
                self.gaps[gap] = if act.cuts_at(gap) { Gap::Cut } else { Gap::Joined };
                self.deciders[gap] = act.rule;
            }
        }
    }
}
