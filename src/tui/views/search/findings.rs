//! What a search has found, as the rows of the screen's tables.

use std::sync::Arc;

use workbench::query::{Group, Hit, Search, Separator};
use workbench::text::Symbol;

use crate::tui::citation::Citation;
use crate::tui::paint::{Align, Line, Role, numbers, tabulate};
use crate::tui::widgets::{KnownNames, rule_line};

/// The first row of the table of groups stands for all the hits.
#[derive(Clone)]
pub struct Findings {
    pub search: Arc<Search>,
    /// Whether each group is what the gold makes of its hits, rather than a feature's value.
    pub is_by_answer: bool,
    /// `None` until they have been worked out.
    pub separators: Option<Vec<Separator>>,
}

fn share(part: usize, whole: usize) -> Line {
    Line::plain(numbers::percent(part as f64 / whole as f64))
}

impl Findings {
    pub fn group(&self, row: usize) -> Option<&Group> {
        self.search.groups.get(row.checked_sub(1)?)
    }

    pub fn hits(&self, row: usize) -> Vec<&Hit> {
        match self.group(row) {
            Some(group) => group.hits.iter().map(|&place| &self.search.hits[place]).collect(),
            None => self.search.hits.iter().collect(),
        }
    }

    pub fn citations(&self, row: usize) -> Vec<Citation> {
        let cite = |hit: &Hit| {
            let answer = if self.is_by_answer { hit.group } else { Symbol::EMPTY };
            Citation::of_words(
                self.search.stage.into(),
                &self.search.cases,
                hit.case,
                hit.span,
                answer,
            )
        };
        self.hits(row).into_iter().map(cite).collect()
    }

    pub fn summary(&self) -> String {
        let Search { hits, cases, stage, .. } = &*self.search;
        let (hits, sentences) =
            (numbers::counted(hits.len(), "hit"), numbers::counted(cases.len(), "sentence"));
        format!("{hits} in {sentences} of {stage} gold")
    }

    pub fn table_of_groups(&self) -> Vec<Line> {
        let total = self.search.hits.len();
        let row = |count: usize, name: Line| {
            vec![Line::plain(numbers::count(count)), share(count, total), name]
        };
        let heading = ["hits", "share", "group"].map(Line::faint).to_vec();
        let all = (total > 0).then(|| row(total, Line::faint("all")));
        let groups = self.search.groups.iter();
        let groups =
            groups.map(|group| row(group.hits.len(), Line::of(group.name.as_str(), Role::Heading)));
        tabulate([heading].into_iter().chain(all).chain(groups).collect(), &[Align::Right; 2])
    }

    /// The tests that point to the group in `row`.
    pub fn separators_of(&self, row: usize) -> Vec<&Separator> {
        let group = self.group(row).map(|group| group.name);
        let all = self.separators.iter().flatten();
        all.filter(|separator| group.is_none_or(|name| name == separator.group)).collect()
    }

    pub fn table_of_separators(&self, row: usize, known_names: &KnownNames) -> Vec<Line> {
        let line = |separator: &Separator| {
            vec![
                Line::plain(numbers::count(separator.in_all)),
                rule_line(&separator.test, known_names.clone()),
                share(separator.in_group, separator.in_all),
                Line::of(separator.group.as_str(), Role::Heading),
            ]
        };
        let heading = ["hits", "where", "share", "in group"].map(Line::faint).to_vec();
        let rows = self.separators_of(row).into_iter().map(line);
        let aligns = [Align::Right, Align::Left, Align::Right];
        tabulate([heading].into_iter().chain(rows).collect(), &aligns)
    }
}
