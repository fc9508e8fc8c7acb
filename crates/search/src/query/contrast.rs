//! Finds the features that tell groups of hits apart.

use itertools::Itertools;
use rulebench_engine::stats::log_likelihood;
use rulebench_rules::{Attribute, Offsets, Probe, RuleFile, literal};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Order, Symbol, parallel};
use rustc_hash::FxHashMap;

use super::grouping::Answer;
use super::pattern::Repeat;
use super::search::{Hit, Search, scope};
use super::structure::ELEMENTS;

const MOST_SEPARATORS: usize = 12;
/// So that one group does not take the whole list.
const MOST_FOR_ONE_GROUP: usize = 4;
/// A test that holds only once is an accident.
pub(super) const LEAST_HITS: usize = 2;

/// A test that holds more often in one group than in the others.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Separator {
    /// As a `WHERE` clause would spell it.
    pub test: String,
    pub group: Symbol,
    /// The group's hits that pass the test.
    pub in_group: usize,
    /// All hits that pass it.
    pub in_all: usize,
    /// The log-likelihood ratio, G².
    pub strength: f64,
}

/// The word that a test is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// At some distances from the element at this place of the pattern.
    Near(usize, Offsets),
    /// The governor of a hit's one word.
    Governor,
}

/// Something to ask about every hit.
pub(super) struct Question {
    pub place: Place,
    pub attribute: String,
    probe: Probe,
}

/// How many hits have each value with each label.
pub(super) type Contingency = FxHashMap<(Symbol, Symbol), usize>;

impl Search {
    /// The tests that separate the groups best, the strongest first.
    pub fn separators(&self, control: &Control) -> Result<Vec<Separator>, Cancelled> {
        let sizes: FxHashMap<_, _> =
            self.groups.iter().map(|it| (it.name, it.hits.len())).collect();
        let surveyed = self.survey(self.grouping.is_empty(), |hit| hit.group, control)?;
        let mut found = Vec::new();
        for (number, (question, counts)) in surveyed.into_iter().enumerate() {
            let totals = totals(&counts);
            for (&(value, group), &in_group) in &counts {
                let (in_all, size) = (totals[&value], sizes[&group]);
                if in_group >= LEAST_HITS && in_group * self.hits.len() > in_all * size {
                    let test = question.probe.fact(value).to_string();
                    let [both, first, second, all] =
                        [in_group, in_all, size, self.hits.len()].map(|count| count as f64);
                    let strength = log_likelihood(both, first, second, all);
                    let separator = Separator { test, group, in_group, in_all, strength };
                    found.push((separator, number, (question.place, value, group)));
                }
            }
        }
        found.order_by(|(a, a_number, _), (b, b_number, _)| {
            let tie = || (a_number, a.group, &a.test).cmp(&(b_number, b.group, &b.test));
            b.strength.total_cmp(&a.strength).then_with(tie)
        });
        // `word=是`, `prefix=是` and `suffix=是` say the same.
        let distinct = found.into_iter().unique_by(|(_, _, sense)| *sense);
        let mut separators = distinct.map(|(separator, ..)| separator).collect_vec();
        let mut listed: FxHashMap<Symbol, usize> = FxHashMap::default();
        let room = MOST_FOR_ONE_GROUP.max(MOST_SEPARATORS / self.groups.len().max(1));
        separators.retain(|separator| {
            let count = listed.entry(separator.group).or_default();
            *count += 1;
            *count <= room
        });
        separators.truncate(MOST_SEPARATORS);
        Ok(separators)
    }

    /// Counts each question's values under each hit's `label`, which is its answer if `by_answer`.
    pub(super) fn survey(
        &self,
        by_answer: bool,
        label: impl Fn(&Hit) -> Symbol + Sync,
        control: &Control,
    ) -> Result<Vec<(Question, Contingency)>, Cancelled> {
        let count = |question: Question| {
            control.check()?;
            let (mut counts, mut values) = (Contingency::default(), Vec::new());
            self.for_each_view(&self.hits, |hit, view| {
                question.probe.read(view, &mut values);
                values
                    .drain(..)
                    .for_each(|value| *counts.entry((value, label(hit))).or_default() += 1);
            });
            Ok((question, counts))
        };
        let mut questions = self.questions();
        questions.retain(|question| !self.gives_away(question, by_answer));
        parallel::map_owned(questions, count).into_iter().collect()
    }

    /// Whether `question` only asks what the hits are labelled by.
    fn gives_away(&self, question: &Question, by_answer: bool) -> bool {
        let is_own = matches!(question.place, Place::Near(_, offsets) if offsets.reach() == 0);
        if by_answer {
            let is_tag = question.probe.attribute() == Attribute::Pos;
            return is_own
                && (self.answer == Answer::Words || self.answer == Answer::Tags && is_tag);
        }
        // Each word has its own length and features, so a word gives those away too.
        let place = |probe: &Probe| {
            let place = probe.path.as_str().rsplit_once('.').map_or("", |(place, _)| place);
            place.trim_start_matches('%').trim_start_matches("[0]").trim_start_matches(ELEMENTS[0])
        };
        self.grouping.iter().any(|grouped| {
            place(grouped) == place(&question.probe)
                && [Attribute::Word, question.probe.attribute()].contains(&grouped.attribute())
        })
    }

    /// The hit's own words first, and then those around it from the nearest outwards.
    fn questions(&self) -> Vec<Question> {
        const SHAPE: [&str; 4] = ["length", "suffix1", "prefix1", "capital"];
        let elements = &self.pattern.elements;
        let features = self.resources.features().iter().map(|it| literal(it.as_str()).into_owned());
        let close = ["word", "pos"].map(String::from).into_iter().chain(features).collect_vec();
        let own = close.iter().cloned().chain(SHAPE.map(String::from)).collect_vec();
        let mut places = Vec::new();
        for (index, _) in elements.iter().enumerate().filter(|(_, it)| it.repeat != Repeat::Any) {
            let path =
                if elements.len() == 1 { String::new() } else { format!("%{}.", ELEMENTS[index]) };
            places.push((Place::Near(index, Offsets::single(0)), path, &own[..]));
        }
        for (offset, attributes) in
            [(-1, &close[..]), (1, &close), (-2, &close[..2]), (2, &close[..2])]
        {
            let (edge, offsets) =
                (if offset < 0 { 0 } else { elements.len() - 1 }, Offsets::single(offset));
            places.push((Place::Near(edge, offsets), format!("{offsets}."), attributes));
        }
        if self.answer == Answer::Links && elements.len() == 1 {
            places.push((Place::Governor, "gov.".to_owned(), &close));
        }
        let file = RuleFile::default();
        let scope = scope(&file, &self.resources);
        let mut questions = Vec::new();
        for (place, path, attributes) in places {
            for name in attributes {
                let probe = Probe::parse(&format!("{path}{name}"), &scope).ok().flatten();
                questions.extend(probe.map(|probe| {
                    let attribute = probe.path.as_str()[path.len()..].to_owned();
                    Question { place, attribute, probe }
                }));
            }
        }
        questions
    }
}

/// How many hits have each value.
pub(super) fn totals(counts: &Contingency) -> FxHashMap<Symbol, usize> {
    let mut totals = FxHashMap::default();
    counts.iter().for_each(|(&(value, _), count)| *totals.entry(value).or_default() += count);
    totals
}
