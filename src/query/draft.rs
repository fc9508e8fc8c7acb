//! Writes the first draft of a rule that predicts what the gold makes of one group of hits.

use std::cmp::Reverse;
use std::hash::Hash;

use itertools::Itertools;

use super::contrast::{LEAST_HITS, Place, totals};
use super::grouping::{Layer, Link, category, links, phrase};
use super::pattern::Repeat;
use super::search::{Hit, Search};
use super::structure::{Relation, Unit, View};
use crate::control::{Cancelled, Control};
use crate::rules::{Anchor, Attribute, Need, Offsets, Scene, literal};
use crate::stages::StageKind;
use crate::text::Symbol;

const MOST_ALTERNATIVES: usize = 8;
/// A drafted rule names its words if the hits have no more than this.
const MOST_NAMED_WORDS: usize = 3;
/// A value goes into a draft if this share of its hits have the answer that is wanted.
const LEAST_PRECISION: f64 = 0.75;

#[derive(Clone, Debug, serde::Serialize)]
pub struct Draft {
    pub stage: StageKind,
    pub name: String,
    /// The rule without its header.
    pub body: String,
}

#[derive(Debug, thiserror::Error)]
pub enum DraftError {
    #[error("there are no hits to draft a rule from")]
    NoHits,
    #[error("no group is named `{0}`")]
    NoSuchGroup(Symbol),
    #[error("nothing in or around the hits tells `{0}` from the rest; narrow the pattern")]
    NothingSeparates(Symbol),
    #[error("no rule can predict `{0}`; choose a group that is a tag, a phrase or a link")]
    NothingToPredict(Symbol),
    #[error("a tagging rule needs a fixed number of words: leave out `?`, `*` and phrases")]
    VariableLength,
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// A test of the draft, before it is spelled for one stage.
#[derive(Clone, Debug)]
struct Demand {
    place: Place,
    attribute: String,
    values: Vec<Symbol>,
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
fn by_frequency<T: Copy + Ord + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let counts = items.into_iter().counts().into_iter();
    counts.sorted_by_key(|&(item, count)| (Reverse(count), item)).map(|(item, _)| item).collect()
}

/// `offsets` from the word `shift` places on, as a path's start.
fn shifted(offsets: Offsets, shift: i32) -> String {
    let moved = Offsets { first: offsets.first + shift, last: offsets.last + shift };
    if moved.reach() == 0 { String::new() } else { moved.to_string() }
}

fn clause(tests: impl Iterator<Item = String>) -> String {
    let tests = tests.unique().join(", ");
    if tests.is_empty() { tests } else { format!("\nIF {tests}") }
}

impl Search {
    /// A rule for `group`; by default for the exception to the largest, if a rule can predict it.
    pub fn draft(&self, group: Option<Symbol>, control: &Control) -> Result<Draft, DraftError> {
        if let Some(name) = group {
            let group = self.groups.iter().position(|group| group.name == name);
            return self.draft_for(group.ok_or(DraftError::NoSuchGroup(name))?, control);
        }
        let mut drafted = Err(DraftError::NoHits);
        for group in [1, 0].into_iter().filter(|&group| group < self.groups.len()) {
            drafted = drafted.or_else(|_| self.draft_for(group, control));
        }
        drafted
    }

    fn draft_for(&self, group: usize, control: &Control) -> Result<Draft, DraftError> {
        let answer =
            by_frequency(self.groups[group].hits.iter().map(|&hit| self.hits[hit].answer))[0];
        let hits = self.hits.iter().filter(|hit| hit.answer == answer).collect_vec();
        let mut demands = self.pattern_demands();
        match self.telling_demand(answer, hits.len(), control)? {
            Some(telling) => {
                demands
                    .retain(|it| (it.place, &it.attribute) != (telling.place, &telling.attribute));
                demands.push(telling);
            }
            None if 2 * hits.len() > self.hits.len() || self.layer == Layer::Phrases => {}
            None => return Err(DraftError::NothingSeparates(answer)),
        }
        let drafter = Drafter { search: self, hits, demands };
        let (stage, body) = match self.layer {
            Layer::Tags => (StageKind::Tagging, Some(drafter.tagging()?)),
            Layer::Phrases => (StageKind::Analysis, drafter.analysis()),
            Layer::Links => (StageKind::Dependency, drafter.dependency()),
            Layer::Words => (StageKind::Segmentation, None),
        };
        let words =
            answer.as_str().split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty());
        let name = ["draft"].into_iter().chain(words.take(1)).join("-");
        Ok(Draft { stage, name, body: body.ok_or(DraftError::NothingToPredict(answer))? })
    }

    /// What the pattern itself demands, as far as a rule can say it.
    fn pattern_demands(&self) -> Vec<Demand> {
        let demand = |element: usize, need: Need<'_>| {
            let attribute = match need.attribute {
                Attribute::Feature(name) => literal(name.as_str()).into_owned(),
                Attribute::Prefix(_) => "prefix".to_owned(),
                Attribute::Suffix(_) => "suffix".to_owned(),
                // Their values may be bounds.
                Attribute::Length | Attribute::Frequency => return None,
                other => Attribute::BUILT_IN.iter().find(|(_, it)| *it == other)?.0.to_owned(),
            };
            let place = match Relation::of(need.anchor) {
                Some(Relation::Gov) if need.offsets.reach() == 0 => Place::Governor,
                _ if need.anchor == Anchor::FOCUS => Place::Near(element, need.offsets),
                _ => return None,
            };
            Some(Demand { place, attribute, values: need.values.to_vec() })
        };
        let required =
            self.pattern.elements.iter().enumerate().filter(|(_, it)| it.repeat == Repeat::Once);
        let needs = required.flat_map(|(index, it)| {
            it.condition.needs().into_iter().map(move |need| (index, need))
        });
        needs.filter_map(|(element, need)| demand(element, need)).collect()
    }

    /// The one test, with alternatives, that picks out the most hits with `answer` and few others.
    fn telling_demand(
        &self,
        answer: Symbol,
        wanted: usize,
        control: &Control,
    ) -> Result<Option<Demand>, Cancelled> {
        let bar = f64::midpoint(wanted as f64 / self.hits.len() as f64, 1.0).max(LEAST_PRECISION);
        let surveyed = self.survey(true, |hit| hit.answer, control)?.into_iter();
        let options = surveyed.filter(|_| wanted < self.hits.len()).map(|(question, counts)| {
            let totals = totals(&counts);
            let own = counts.iter().filter(|&(&(value, label), &count)| {
                label == answer
                    && count >= LEAST_HITS
                    && count as f64 >= bar * totals[&value] as f64
            });
            // Each alternative costs one hit, so that a general test beats a list of accidents.
            let gains =
                own.map(|(&(value, _), &count)| (Reverse(2 * count - totals[&value] - 1), value));
            let best = gains.sorted().take(MOST_ALTERNATIVES).collect_vec();
            let gain: usize = best.iter().map(|(Reverse(gain), _)| gain).sum();
            let values = best.into_iter().map(|(_, value)| value).collect();
            (gain, Demand { place: question.place, attribute: question.attribute, values })
        });
        let best = options.filter(|(gain, _)| *gain > 0).min_by_key(|(gain, _)| Reverse(*gain));
        Ok(best.map(|(_, demand)| demand))
    }
}

struct Drafter<'a> {
    search: &'a Search,
    /// Those with the answer that the rule is to give. Never empty.
    hits: Vec<&'a Hit>,
    demands: Vec<Demand>,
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

    /// Selects the tag of the first word whose tag varies between the hits.
    fn tagging(&self) -> Result<String, DraftError> {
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

    fn analysis(&self) -> Option<String> {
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

    fn dependency(&self) -> Option<String> {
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
            ..0 => Offsets { first: -Offsets::FAR, last: -1 },
            _ => Offsets { first: 1, last: Offsets::FAR },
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
