//! Where selecting rules apply. This depends on the lattice alone, never on other rules.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::sync::Arc;

use regex::Regex;
use rulebench_text::{Order, Span};

use super::pattern::{Cuts, Frame, Pattern, Piece, extent};
use super::rule::{Action, SegmentationRule};
use super::syntax::group_name;
use crate::segmentation::running::lattice::{Bounds, GapSpelling, Lattice, inner_gaps};

/// How often a match that ends inside a word is shortened before it is given up.
const MOST_RETREATS: usize = 3;
/// A longer match that fails is not searched again from within, which would take quadratic time.
const LONGEST_RETRIED: usize = 64;

/// The matches of a selecting rule, from the left and the longer first.
pub fn sites(rule: &SegmentationRule, lattice: &Lattice) -> Option<Arc<[Bounds]>> {
    let pattern = &rule.pattern;
    let find = || match &rule.action {
        Action::Choose { readings, .. } => {
            matches(pattern, lattice, &Ambiguity { lattice, pattern, readings })
        }
        &Action::Form(cuts) => matches(pattern, lattice, &Formation { lattice, pattern, cuts }),
        Action::FormByExpression(expression, _) => {
            Expression { lattice, expression, words: pattern.len() }.matches()
        }
        Action::Join(_) | Action::Split(_) => Vec::new(),
    };
    match rule.general_head {
        Some(head) => Some(lattice.remembered(head, find)),
        None if pattern.may_occur_in(lattice.text()) => {
            Some(find()).filter(|found| !found.is_empty()).map(Arc::from)
        }
        None => None,
    }
}

fn matches(pattern: &Pattern, lattice: &Lattice, frame: &impl Frame) -> Vec<Bounds> {
    let mut found = Vec::new();
    for start in (0..lattice.len()).filter(|&start| lattice.is_plausible(start)) {
        pattern.match_at(lattice, start, frame, &mut found);
    }
    found.order_by_key(|bounds| (bounds[0], Reverse(extent(bounds).end)));
    found
}

/// A string that some path reads in one of the listed ways, and the lexicon allows all of them.
struct Ambiguity<'a> {
    lattice: &'a Lattice,
    pattern: &'a Pattern,
    readings: &'a [Cuts],
}

impl Frame for Ambiguity<'_> {
    #[inline]
    fn ends(&self, bounds: &[u32]) -> RangeInclusive<usize> {
        let piece = bounds.len() - 1;
        let longest = |reading: &Cuts| {
            let edges = self.lattice.edges(bounds[reading.part_start(piece)] as usize);
            let to_come = usize::from(piece + 1 < self.pattern.len() && !reading.has(piece + 1));
            edges.last().map_or(0, |edge| edge.end as usize - to_come)
        };
        bounds[piece] as usize + 1..=self.readings.iter().map(longest).min().unwrap_or(0)
    }

    #[inline]
    fn admits(&self, bounds: &[u32]) -> bool {
        let done = bounds.len() - 1;
        let complete = done == self.pattern.len();
        // A named word needs no entry: naming it is enough.
        let ends_a_word = |reading: &Cuts| {
            let first = reading.part_start(done - 1);
            self.lattice.listed(extent(&bounds[first..])).is_some()
                || !self.pattern.pieces[first..done].iter().any(Piece::is_variable)
        };
        let is_read = |reading: &Cuts| {
            self.lattice.is_read(extent(bounds), |gap| reading.gaps(bounds).any(|cut| cut == gap))
        };
        self.readings.iter().filter(|reading| complete || reading.has(done)).all(ends_a_word)
            && (!complete || self.readings.iter().any(is_read))
    }
}

/// Words and single characters that together make something the lexicon lacks.
struct Formation<'a> {
    lattice: &'a Lattice,
    pattern: &'a Pattern,
    cuts: Cuts,
}

impl Frame for Formation<'_> {
    #[inline]
    fn ends(&self, bounds: &[u32]) -> RangeInclusive<usize> {
        let start = bounds[bounds.len() - 1] as usize;
        self.lattice.unit_end(start)..=self.lattice.longest_end(start)
    }

    #[inline]
    fn admits(&self, bounds: &[u32]) -> bool {
        let done = bounds.len() - 1;
        let piece = extent(&bounds[done - 1..]);
        let sound = !self.pattern.pieces[done - 1].is_variable()
            || piece.end as usize == self.lattice.unit_end(piece.start as usize)
            || self.lattice.listed(piece).is_some();
        sound
            && (done < self.pattern.len()
                || is_new(self.lattice, extent(bounds), self.cuts.parts(done).count()))
    }
}

/// Whether forming so many `words` of `span` decides anything, and ends where a word plausibly does.
fn is_new(lattice: &Lattice, span: Span, words: usize) -> bool {
    lattice.is_plausible(span.end as usize)
        && span.len() > 1
        && !(words == 1 && lattice.listed(span).is_some())
}

struct Expression<'a> {
    lattice: &'a Lattice,
    expression: &'a Regex,
    words: usize,
}

impl Expression<'_> {
    fn matches(&self) -> Vec<Bounds> {
        let (lattice, mut found, mut from) = (self.lattice, Vec::new(), 0);
        while from < lattice.len()
            && let Some(first) = self.expression.find_at(lattice.text(), lattice.offset(from))
        {
            let span = lattice.characters_in(Span::new(first.start(), first.end()));
            let start = span.start as usize;
            let settled = lattice.is_plausible(start).then(|| self.settle(span)).flatten();
            found.extend(settled.and_then(|(span, text)| self.bounds(span, text)));
            from = match settled {
                Some((span, _)) => span.end as usize,
                None if span.len() > LONGEST_RETRIED => span.end as usize,
                None => self.next_plausible(start),
            };
        }
        found
    }

    fn next_plausible(&self, gap: usize) -> usize {
        let lattice = self.lattice;
        (gap + 1..lattice.len()).find(|&gap| lattice.is_plausible(gap)).unwrap_or(lattice.len())
    }

    /// The match from the same start that ends where a word can, and the text that it was found in.
    fn settle(&self, mut span: Span) -> Option<(Span, &str)> {
        let (lattice, mut text) = (self.lattice, self.lattice.text());
        let start = self.lattice.offset(span.start as usize);
        for _ in 0..=MOST_RETREATS {
            let space = inner_gaps(span).find(|&gap| lattice.seam(gap) == GapSpelling::Space);
            if space.is_none() && lattice.is_plausible(span.end as usize) {
                return (!span.is_empty()).then_some((span, text));
            }
            let end = space.or_else(|| inner_gaps(span).rfind(|&gap| lattice.is_plausible(gap)))?;
            text = &text[..lattice.bytes(Span::new(span.start as usize, end)).end as usize];
            let shorter = self.expression.find_at(text, start).filter(|at| at.start() == start)?;
            span.end = lattice.gap_at(shorter.end()) as u32;
        }
        None
    }

    fn bounds(&self, span: Span, text: &str) -> Option<Bounds> {
        if !is_new(self.lattice, span, self.words) {
            return None;
        }
        let mut bounds = Bounds::from_elem(span.start, 1);
        if self.words > 1 {
            let groups =
                self.expression.captures_at(text, self.lattice.offset(span.start as usize))?;
            for word in 1..self.words {
                bounds.push(self.lattice.gap_at(groups.name(&group_name(word))?.start()) as u32);
            }
        }
        bounds.push(span.end);
        bounds.is_sorted_by(|earlier, later| earlier < later).then_some(bounds)
    }
}
