//! Finds a pattern's matches in one sentence.

use itertools::Itertools;
use rulebench_rules::Predicate;
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Span, Symbol};
use smallvec::{SmallVec, smallvec};

use super::pattern::{Element, Pattern, Repeat};
use super::structure::{Structure, Unit, View};

/// What each element matched: nothing for an absent one, and the last for a repeated one.
pub(super) type Elements = SmallVec<[Option<Unit>; 2]>;

/// A match as the `WHERE` clause, groupings and separators see it.
pub(super) fn whole_view<'a>(
    structure: &'a Structure<'a>,
    span: Span,
    elements: &'a [Option<Unit>],
) -> View<'a> {
    let focus = elements.iter().flatten().next().copied().unwrap_or(Unit::Word(span.start));
    View { structure, focus, span, elements }
}

/// One match for each word or phrase that the pattern can start with, from the left.
pub(super) fn matches(
    pattern: &Pattern<Predicate>,
    structure: &Structure<'_>,
    control: &Control,
) -> Result<Vec<(Span, Elements)>, Cancelled> {
    let mut found = Vec::new();
    for start in 0..structure.sentence.words.len() {
        let mut matcher = Matcher { pattern, structure, control, start, elements: Elements::new() };
        let first = &pattern.elements[0];
        if first.repeat != Repeat::Once {
            found.extend(matcher.rest(start).map(|end| (Span::new(start, end), matcher.elements)));
            continue;
        }
        for unit in matcher.candidates(first, start) {
            matcher.elements.clear();
            let end = matcher.after(Some(unit), structure.span(unit).end as usize);
            found.extend(end.map(|end| (Span::new(start, end), matcher.elements.clone())));
        }
    }
    control.check().map(|()| found)
}

/// Each run of whole words that spells one of `strings` and passes `guard`.
pub(super) fn occurrences(
    strings: &[Symbol],
    guard: &Predicate,
    structure: &Structure<'_>,
) -> Vec<(Span, Elements)> {
    let words = &structure.sentence.words;
    let spelled_from = |(start, string): (usize, &Symbol)| {
        let (mut rest, mut end) = (string.as_str(), start);
        while !rest.is_empty() && end < words.len() {
            (rest, end) = (rest.strip_prefix(words.get(end))?, end + 1);
        }
        let (span, first) = (Span::new(start, end), smallvec![Some(Unit::Word(start as u32))]);
        let found: (Span, Elements) = (span, first);
        (rest.is_empty() && guard.holds(&whole_view(structure, span, &found.1))).then_some(found)
    };
    (0..words.len()).cartesian_product(strings).filter_map(spelled_from).collect()
}

struct Matcher<'a> {
    pattern: &'a Pattern<Predicate>,
    structure: &'a Structure<'a>,
    control: &'a Control,
    start: usize,
    elements: Elements,
}

impl Matcher<'_> {
    /// The units at word `index` that `element` accepts, the largest first.
    #[inline]
    fn candidates(&self, element: &Element<Predicate>, index: usize) -> SmallVec<[Unit; 4]> {
        let structure = self.structure;
        let accepts = |&focus: &Unit| {
            let view =
                View { structure, focus, span: structure.span(focus), elements: &self.elements };
            element.condition.holds(&view)
        };
        let mut units = SmallVec::new();
        if index < structure.sentence.words.len() && element.is_phrasal {
            units.extend(structure.starting_at(index).filter(accepts));
            units.reverse();
        } else if index < structure.sentence.words.len() {
            units.extend(Some(Unit::Word(index as u32)).filter(accepts));
        }
        units
    }

    /// Where the match ends if the next element is `unit` and the rest start at `index`.
    fn after(&mut self, unit: Option<Unit>, index: usize) -> Option<usize> {
        self.elements.push(unit);
        let end = self.rest(index);
        if end.is_none() {
            self.elements.pop();
        }
        end
    }

    /// Matches the elements that are left, from word `index`. Recurses once for each.
    fn rest(&mut self, mut index: usize) -> Option<usize> {
        let (pattern, structure) = (self.pattern, self.structure);
        let Some(element) = pattern.elements.get(self.elements.len()) else {
            let view = whole_view(structure, Span::new(self.start, index), &self.elements);
            return pattern.guard.holds(&view).then_some(index);
        };
        let end_of = |unit: Unit| structure.span(unit).end as usize;
        if element.repeat != Repeat::Any {
            let mut units = self.candidates(element, index).into_iter();
            let present = units.find_map(|unit| self.after(Some(unit), end_of(unit)));
            let may_be_absent = present.is_none() && element.repeat == Repeat::Optional;
            return if may_be_absent { self.after(None, index) } else { present };
        }
        let mut last = None;
        while !self.control.is_cancelled() {
            if let Some(end) = self.after(last, index) {
                return Some(end);
            }
            let unit = *self.candidates(element, index).first()?;
            (last, index) = (Some(unit), end_of(unit));
        }
        None
    }
}
