//! Selecting rules, whose decisions become constraints on the gaps between characters.

use rulebench_corpus::lexicon::Lexicon;
use rulebench_rules::RuleId;
use rulebench_text::Symbol;

use super::lattice::{Bounds, Gap, GapSpelling, Lattice};
use crate::segmentation::rules::context::{Boundaries, Surroundings};
use crate::segmentation::rules::rule::{Act, SegmentationRule};

/// The gaps of a lattice, and which paths they still allow.
#[derive(Clone, Copy)]
pub struct Constrained<'a> {
    pub lattice: &'a Lattice,
    pub gaps: &'a [Gap],
}

impl Constrained<'_> {
    #[inline]
    pub fn may_cut(&self, gap: usize) -> bool {
        match self.gaps[gap] {
            Gap::Open => self.lattice.seam(gap) != GapSpelling::Glued,
            decided => decided == Gap::Cut,
        }
    }

    #[inline]
    pub fn must_cut(&self, gap: usize) -> bool {
        self.gaps[gap] == Gap::Cut || self.lattice.seam(gap) == GapSpelling::Space
    }
}

/// One sentence while the selecting rules run.
pub struct Selection<'a> {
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

    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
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
                && let Some(act) = rule.decide(self.surroundings(), bounds)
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
