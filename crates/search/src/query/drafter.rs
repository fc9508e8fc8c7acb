//! Spells a drafted rule in the notation of its stage.

use std::hash::Hash;

use itertools::Itertools;
use rulebench_engine::stats::commonest_first;
use rulebench_rules::{MatchContext, Offsets, literal};
use rulebench_text::Symbol;

use super::DraftError;
use super::contrast::Place;
use super::grouping::{Link, category, links, phrase};
use super::pattern::Repeat;
use super::search::{Hit, Search};
use super::structure::{Unit, View};

pub(super) const MOST_ALTERNATIVES: usize = 8;
/// A drafted rule names its words if the hits have no more than this.
const MOST_NAMED_WORDS: usize = 3;

/// A test of the draft, before it is spelled for one stage.
#[derive(Clone, Debug)]
pub(super) struct Demand {
    pub place: Place,
    pub attribute: String,
    pub values: Vec<Symbol>,
}

impl Demand {
    fn spelled(&self, place: &str) -> String {
        let dot = if place.is_empty() { "" } else { "." };
        format!("{place}{dot}{}={}", self.attribute, alternatives(&self.values))
    }

    fn is_of(&self, element: usize, attribute: &str) -> bool {
        self.place == Place::Near(element, Offsets::single(0)) && self.attribute == attribute
    }
}

fn alternatives(values: &[Symbol]) -> String {
    values.iter().map(|value| literal(value.as_str())).join("|")
}

/// `items` without repeats, the commonest first.
pub(super) fn by_frequency<T: Copy + Ord + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let counts = items.into_iter().counts();
    commonest_first(counts).map(|(item, _)| item).collect()
}

/// `offsets` from the word `shift` places on, as a path's start.
fn shifted(offsets: Offsets, shift: i32) -> String {
    let moved = offsets + Offsets::single(shift);
    if moved.reach() == 0 { String::new() } else { moved.to_string() }
}

fn clause(tests: impl Iterator<Item = String>) -> String {
    let tests = tests.unique().join(", ");
    if tests.is_empty() { tests } else { format!("\nIF {tests}") }
}

pub(super) struct Drafter<'a> {
    pub search: &'a Search,
    /// Those with the answer that the rule is to give. Never empty.
    pub hits: Vec<&'a Hit>,
    pub demands: Vec<Demand>,
}

impl Drafter<'_> {
    /// What `read` finds in `hits`, the commonest first.
    fn observed<'h, T: Copy + Ord + Hash>(
        &self,
        hits: impl IntoIterator<Item = &'h Hit>,
        read: impl Fn(&View<'_>) -> Option<T>,
    ) -> Vec<T> {
        let mut found = Vec::new();
        self.search.for_each_view(hits, |_, view| found.extend(read(view)));
        by_frequency(found)
    }

    fn categories<'h>(
        &self,
        hits: impl IntoIterator<Item = &'h Hit>,
        element: usize,
    ) -> Vec<Symbol> {
        self.observed(hits, |view| Some(category(view.structure, view.elements[element]?)))
    }

    fn own_hits(&self) -> impl Iterator<Item = &Hit> {
        self.hits.iter().copied()
    }

    fn has_fixed_length(&self) -> bool {
        self.search.pattern.elements.iter().all(|it| it.repeat == Repeat::Once && !it.is_phrasal)
    }

    /// Chooses one of the ways in which the gold divides a string.
    pub fn segmentation(&self) -> Option<String> {
        let string = |division: Symbol| division.as_str().replace(' ', "");
        let chosen = self.hits[0].answer;
        let divisions = by_frequency(self.search.hits.iter().map(|hit| hit.answer));
        let readings =
            divisions.into_iter().filter(|&it| string(it) == string(chosen)).collect_vec();
        // Bare capitals would be variables.
        let word = |word: &str| match literal(word) {
            bare if bare == word && word.contains(char::is_uppercase) => format!("\"{word}\""),
            other => other.into_owned(),
        };
        let reading = |division: &Symbol| division.as_str().split(' ').map(word).join("+");
        let tests = self.demands.iter().filter_map(|demand| match demand.place {
            Place::Near(_, offsets) if offsets.reach() > 0 => {
                Some(demand.spelled(&shifted(offsets, 0)))
            }
            _ => None,
        });
        let (head, listed) = (word(&string(chosen)), readings.iter().map(reading).join(", "));
        (readings.len() > 1)
            .then(|| format!("{head}({listed}){}\nTHEN {}", clause(tests), reading(&chosen)))
    }

    /// Selects the tag of the first word whose tag varies between the hits.
    pub fn tagging(&self) -> Result<String, DraftError> {
        if !self.has_fixed_length() {
            return Err(DraftError::VariableLength);
        }
        let (all, elements) = (&self.search.hits, 0..self.search.pattern.elements.len());
        let focus = { elements }.find(|&it| self.categories(all, it).len() > 1).unwrap_or(0);
        let tag = self.categories(self.own_hits(), focus)[0];
        let rival = self.categories(all, focus).into_iter().find(|&other| other != tag);
        let words = self.observed(all, |view| Some(view.word(view.elements[focus]?)));
        let is_named = words.len() <= MOST_NAMED_WORDS;
        let tests = self.demands.iter().filter_map(|demand| {
            let Place::Near(element, offsets) = demand.place else { return None };
            let in_head = demand.is_of(focus, "pos") || is_named && demand.is_of(focus, "word");
            (!in_head).then(|| demand.spelled(&shifted(offsets, element as i32 - focus as i32)))
        });
        Ok(format!(
            "{}({}){}\nTHEN {}",
            if is_named { alternatives(&words) } else { String::new() },
            rival.iter().chain([&tag]).map(|tag| literal(tag.as_str())).join("-"),
            clause(tests),
            literal(tag.as_str())
        ))
    }

    pub fn analysis(&self) -> Option<String> {
        let label = |view: &View<'_>| Some(category(view.structure, phrase(view)?));
        let mother = *self.observed(self.own_hits(), label).first()?;
        let elements = &self.search.pattern.elements;
        let production =
            if elements.len() == 1 { self.whole_production()? } else { self.production()? };
        let tests = self.demands.iter().filter_map(|demand| {
            let Place::Near(element, offsets) = demand.place else { return None };
            let is_edge = offsets.last < 0 && element == 0
                || offsets.first > 0 && element + 1 == elements.len();
            let start = match elements.len() {
                1 if !elements[0].is_phrasal => return None,
                _ if is_edge => String::new(),
                1 => "%head".to_owned(),
                _ if demand.is_of(element, "pos") && !elements[element].is_phrasal => return None,
                _ => format!("%{}", element + 1),
            };
            Some(demand.spelled(&(start + &shifted(offsets, 0))))
        });
        Some(format!("{} -> {production}{}", literal(mother.as_str()), clause(tests)))
    }

    /// The daughters of the first hit's phrase.
    fn whole_production(&self) -> Option<String> {
        let mut production = None;
        self.search.for_each_view(self.own_hits().take(1), |_, view| {
            let (structure, phrase) = (view.structure, phrase(view));
            let daughter = |unit: Unit| {
                let mark =
                    if phrase.and_then(|it| structure.head(it)) == Some(unit) { "!" } else { "" };
                format!("{mark}{}", literal(category(structure, unit).as_str()))
            };
            production = phrase.map(|phrase| structure.daughters(phrase).map(daughter).join(" "));
        });
        production
    }

    /// One daughter for each element, with the categories that it matched.
    fn production(&self) -> Option<String> {
        let elements = &self.search.pattern.elements;
        let heading = |view: &View<'_>| {
            let word = view.structure.head_word(phrase(view)?);
            let has_it = |unit: &Option<Unit>| {
                unit.is_some_and(|it| view.structure.span(it).range().contains(&word))
            };
            view.elements.iter().position(has_it).filter(|&it| elements[it].repeat == Repeat::Once)
        };
        let required = elements.iter().rposition(|element| element.repeat == Repeat::Once);
        let head = self.observed(self.own_hits(), heading).first().copied().or(required)?;
        let daughters = elements.iter().enumerate().map(|(index, element)| {
            let categories = match &self.categories(self.own_hits(), index)[..] {
                [one] => alternatives(&[*one]),
                several if (1..=MOST_ALTERNATIVES).contains(&several.len()) => {
                    format!("({})", alternatives(several))
                }
                _ => "_".to_owned(),
            };
            match element.repeat {
                _ if index == head => format!("!{categories}"),
                Repeat::Once => categories,
                Repeat::Optional => categories + "?",
                Repeat::Any => categories + "*",
            }
        });
        Some({ daughters }.join(" "))
    }

    pub fn dependency(&self) -> Option<String> {
        if self.search.pattern.elements.len() == 1 {
            let relation = self.hits[0].answer;
            let governed = self.observed(self.own_hits(), |view| {
                Some(view.structure.governor(view.focus).is_some())
            });
            let place = if governed[0] { "" } else { "TO ROOT " };
            let tests = self.demands.iter().map(|demand| match demand.place {
                Place::Near(_, offsets) => demand.spelled(&shifted(offsets, 0)),
                Place::Governor => demand.spelled("gov"),
            });
            return Some(format!(
                "ATTACH {place}AS {}{}",
                literal(relation.as_str()),
                clause(tests)
            ));
        }
        let mut first = None;
        self.search.for_each_view(self.own_hits().take(1), |_, view| first = links(view).next());
        let Link { governor, dependent, relation } = first?;
        let distance = |element: usize| element as i32 - dependent as i32;
        let place = match distance(governor) {
            distance if self.has_fixed_length() => Offsets::single(distance),
            ..0 => Offsets::up_to(-1),
            _ => Offsets::onwards(1),
        };
        let tests = self.demands.iter().filter_map(|demand| {
            let Place::Near(element, offsets) = demand.place else { return None };
            let start = match element {
                _ if element == governor => format!("gov{}", shifted(offsets, 0)),
                _ if element == dependent || self.has_fixed_length() => {
                    shifted(offsets, distance(element))
                }
                _ => return None,
            };
            Some(demand.spelled(&start))
        });
        Some(format!("ATTACH TO {place} AS {}{}", literal(relation.as_str()), clause(tests)))
    }
}
