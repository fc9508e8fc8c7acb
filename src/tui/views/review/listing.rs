//! The rows of the review queue, as a table and one at a time.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use workbench::engine::{Candidate, Effect};

use super::triage::{Grouping, Heading, Row, Sort, Subject, Triage, total_gain};
use crate::tui::bench::{Bench, Proposal};
use crate::tui::citation::Citation;
use crate::tui::paint::{Align, Line, Role, numbers, tabulate};
use crate::tui::widgets::{rule_line, rule_lines};

/// With fewer cells than this, the counts on the gold would crowd the rule out.
const ROOMY: usize = 100;
const MOST_EXAMPLES: usize = 100;

#[derive(Default)]
pub struct Listing {
    /// All that the learner has proposed, in its order, whether decided on or not.
    pub proposals: Vec<Arc<Proposal>>,
    /// The places of those that are not yet decided on.
    pub pending: Vec<usize>,
    pub triage: Triage,
    pub rows: Vec<Row>,
}

impl Listing {
    pub fn new(proposals: Vec<Arc<Proposal>>, pending: Vec<usize>, triage: Triage) -> Self {
        let placed = pending.iter().map(|&place| (place, &proposals[place].candidate));
        let any_proven = proposals.iter().any(|proposal| proposal.candidate.proven);
        let rows = triage.rows(&placed.collect_vec(), any_proven);
        Self { proposals, pending, triage, rows }
    }

    pub fn candidate(&self, place: usize) -> &Candidate {
        &self.proposals[place].candidate
    }

    fn candidates<'a>(&'a self, places: &'a [usize]) -> impl Iterator<Item = &'a Candidate> {
        places.iter().map(|&place| self.candidate(place))
    }

    pub fn gain_of(&self, places: &[usize]) -> f64 {
        total_gain(self.candidates(places))
    }

    /// The candidates of the first `rows` rows, with those under a closed heading.
    pub fn within(&self, rows: usize) -> Vec<usize> {
        self.rows.iter().take(rows).flat_map(Row::own_members).copied().collect()
    }

    /// Fixed and broken sentences take turns, so that a short pane shows both.
    pub fn examples(&self, row: usize) -> Vec<Citation> {
        let members = self.rows[row].members.iter();
        let examples = members.flat_map(|&place| &self.proposals[place].examples);
        let (fixed, others): (Vec<_>, Vec<_>) =
            examples.partition(|example| example.effect() == Some(Effect::Fixed));
        fixed.into_iter().interleave(others).take(MOST_EXAMPLES).cloned().collect()
    }

    pub fn title(&self) -> String {
        let Triage { filter, sort, .. } = self.triage;
        let [shown, all] =
            [self.within(self.rows.len()).len(), self.pending.len()].map(numbers::count);
        let counts = match self.triage.is_narrowed() {
            true if filter == Default::default() => format!("{shown} of {all}"),
            true => format!("{shown} of {all}, {filter}"),
            false => all,
        };
        let order = if self.rows.len() > 1 { format!(" by {sort}") } else { String::new() };
        format!("Candidates ({counts}){order}")
    }

    /// A heading and a line for each row.
    pub fn table(&self, marked: &BTreeSet<usize>, cells: usize, bench: &Bench) -> Vec<Line> {
        let has_counts = cells >= ROOMY || matches!(self.triage.sort, Sort::Fixed | Sort::Broken);
        let mut total = 0.0;
        let cells_of = |row: &Row| {
            total += self.gain_of(row.own_members());
            let is_marked = row.members.iter().all(|place| marked.contains(place));
            let (fixed, broken) = self.counts(row);
            let (total, rate) = match row.subject {
                Subject::Candidate(place) => {
                    (Some(total), Some(self.candidate(place).held_out_rate))
                }
                Subject::Closed(_) => (Some(total), None),
                Subject::Open(_) => (None, None),
            };
            let rate = rate.map(|rate| rate.map_or("-".to_owned(), numbers::expected_rate));
            vec![
                Line::of(if is_marked { "*" } else { " " }, Role::Focus),
                numbers::expected_gain(self.gain_of(&row.members)),
                Line::plain(total.map(|it| numbers::expected_gain(it).text()).unwrap_or_default()),
                Line::plain(rate.unwrap_or_default()),
                Line::plain(numbers::count(fixed)),
                Line::of(numbers::count(broken), if broken > 0 { Role::Bad } else { Role::Faint }),
                self.label(row, cells, bench),
            ]
        };
        let heading = ["", "gain", "total", "held out", "fixed", "broken", "rule"].map(Line::faint);
        let mut rows =
            [heading.to_vec()].into_iter().chain(self.rows.iter().map(cells_of)).collect_vec();
        if !has_counts {
            rows.iter_mut().for_each(|row| drop(row.drain(4..6)));
        }
        let aligns = vec![Align::Right; rows[0].len() - 1];
        tabulate(rows, &aligns)
    }

    fn counts(&self, row: &Row) -> (u32, u32) {
        let add = |(fixed, broken), it: &Candidate| (fixed + it.fixed, broken + it.broken);
        self.candidates(&row.members).fold((0, 0), add)
    }

    fn label(&self, row: &Row, cells: usize, bench: &Bench) -> Line {
        let sign = match row.subject {
            Subject::Candidate(place) => {
                let candidate = self.candidate(place);
                let indent = if self.triage.grouping == Grouping::Nothing { 0 } else { 2 };
                let remark = candidate.undoes.map(|rule| {
                    format!("undoes {}: ", if cells < ROOMY { "a rule" } else { rule.as_str() })
                });
                let remark = Line::of(remark.unwrap_or_default(), Role::Doubtful);
                let rule = rule_line(&candidate.body, bench.known_names());
                return Line::default().gap(indent).then(remark).then(rule);
            }
            Subject::Closed(_) => "+ ",
            Subject::Open(_) => "- ",
        };
        let count = format!(" ({})", numbers::count(row.members.len()));
        Line::of(sign, Role::Focus).and(self.name(row), Role::Heading).and(count, Role::Faint)
    }

    pub fn name(&self, row: &Row) -> String {
        match row.subject.heading() {
            None => self.candidate(row.members[0]).name.clone(),
            Some(Heading::Unproven) => "unproven".to_owned(),
            Some(Heading::Group { name: Some(name), .. }) => name.clone(),
            Some(Heading::Group { .. }) => format!("no one {}", self.triage.grouping),
        }
    }

    /// The row's rule, or what its heading means.
    pub fn text(&self, row: &Row, bench: &Bench) -> Vec<Line> {
        let Some(heading) = row.subject.heading() else {
            return rule_lines(&self.candidate(row.members[0]).body, bench.known_names());
        };
        let opening = if matches!(row.subject, Subject::Open(_)) { "folds" } else { "lists" };
        let about = match heading {
            Heading::Unproven => "Each rests on so few sentences that its gain may be chance. ",
            Heading::Group { .. } => "",
        };
        vec![bench.advice(&format!("{about}{{open}} {opening} them."))]
    }

    /// What the row's figures mean, and the rule that had better be mended.
    pub fn remarks(&self, row: &Row, bench: &Bench) -> Vec<Line> {
        let (fixed, broken) = self.counts(row);
        let members = || self.candidates(&row.members);
        let counts = Line::faint("On the gold: ")
            .then(numbers::tally(fixed as usize, "fixed", Role::Good))
            .and(", ", Role::Faint)
            .then(numbers::tally(broken as usize, "broken", Role::Bad));
        let outlook = if members().any(|it| it.expected_gain.is_none()) {
            Line::of("Too little gold to check: its gain is a guess.", Role::Doubtful)
        } else {
            let doubt = if members().all(|it| it.proven) { "" } else { ", unproven" };
            Line::faint("On as much new text: ")
                .then(numbers::expected_gain(self.gain_of(&row.members)))
                .and(doubt, Role::Doubtful)
        };
        let undone = members().map(|it| it.undoes).all_equal_value().ok().flatten().map(|rule| {
            Line::of(format!("Only undoes {rule}."), Role::Doubtful)
                .then(bench.advice(" {mend_instead} mends that rule instead."))
        });
        [counts.and(". ", Role::Faint).then(outlook)].into_iter().chain(undone).collect()
    }
}
