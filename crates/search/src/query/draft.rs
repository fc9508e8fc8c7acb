//! Writes the first draft of a rule that predicts what the gold makes of one group of hits.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_engine::Layer;
use rulebench_rules::{Anchor, Attribute, Need, literal};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Ordered, Symbol};

use super::contrast::{LEAST_HITS, Place, totals};
use super::drafter::{Demand, Drafter, MOST_ALTERNATIVES, by_frequency};
use super::grouping::Answer;
use super::pattern::Repeat;
use super::search::Search;
use super::structure::{ANNOTATIONS, Relation};

/// A value goes into a draft if this share of its hits have the answer that is wanted.
const LEAST_PRECISION: f64 = 0.75;

#[derive(Clone, Debug)]
pub struct Draft {
    pub stage: Layer,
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
    #[error(
        "no rule can predict `{0}`; choose a group that is a tag, a phrase, a link or one of several divisions"
    )]
    NothingToPredict(Symbol),
    #[error("a tagging rule needs a fixed number of words: leave out `?`, `*` and phrases")]
    VariableLength,
    #[error(
        "only a dependency rule can test `{0}`; leave it out of the pattern, or search with the dependency stage"
    )]
    NeedsReading(Symbol),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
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
        if let Some(name) = self.tested_reading().filter(|_| self.answer != Answer::Links) {
            return Err(DraftError::NeedsReading(name));
        }
        let mut demands = self.pattern_demands();
        match self.telling_demand(answer, hits.len(), control)? {
            Some(telling) => {
                demands
                    .retain(|it| (it.place, &it.attribute) != (telling.place, &telling.attribute));
                demands.push(telling);
            }
            None if 2 * hits.len() > self.hits.len() || self.answer == Answer::Phrases => {}
            None => return Err(DraftError::NothingSeparates(answer)),
        }
        let drafter = Drafter { search: self, hits, demands };
        let (stage, body) = match self.answer {
            Answer::Tags => (Layer::Tags, Some(drafter.tagging()?)),
            Answer::Phrases => (Layer::Tree, drafter.analysis()),
            Answer::Links => (Layer::Arcs, drafter.dependency()),
            Answer::Words => (Layer::Words, drafter.segmentation()),
        };
        let words =
            answer.as_str().split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty());
        let name = ["draft"].into_iter().chain(words.take(1)).join("-");
        Ok(Draft { stage, name, body: body.ok_or(DraftError::NothingToPredict(answer))? })
    }

    /// The first part of a reading that the pattern demands.
    fn tested_reading(&self) -> Option<Symbol> {
        let mut needs = self.pattern.elements.iter().flat_map(|it| it.condition.needs());
        needs.find_map(|need| self.reading_part(need.attribute))
    }

    fn reading_part(&self, attribute: Attribute) -> Option<Symbol> {
        let name = match attribute {
            Attribute::Feature(name) => name,
            Attribute::Own(index) => Symbol::new(ANNOTATIONS[usize::from(index)]),
            _ => return None,
        };
        let of_readings =
            &self.resources.features_with_readings()[self.resources.features().len()..];
        of_readings.contains(&name).then_some(name)
    }

    /// What the pattern itself demands, as far as a rule can say it.
    fn pattern_demands(&self) -> Vec<Demand> {
        let demand = |element: usize, need: Need<'_>| {
            let attribute = match need.attribute {
                Attribute::Feature(name) => literal(name.as_str()).into_owned(),
                own @ Attribute::Own(_) => self.reading_part(own)?.to_string(),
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
            let best = gains.ordered().take(MOST_ALTERNATIVES).collect_vec();
            let gain: usize = best.iter().map(|(Reverse(gain), _)| gain).sum();
            let values = best.into_iter().map(|(_, value)| value).collect();
            (gain, Demand { place: question.place, attribute: question.attribute, values })
        });
        let best = options.filter(|(gain, _)| *gain > 0).min_by_key(|(gain, _)| Reverse(*gain));
        Ok(best.map(|(_, demand)| demand))
    }
}
