//! Tables of `lemma`, `form` and `features`, as UniMorph gives them. Each row is a one-word sentence.

use itertools::Itertools;
use rulebench_text::cells::{has_stops, is_bundle, is_tag, share};
use rulebench_text::{Column, Symbol, Table};

use super::collector::{Collector, Fault};
use super::quote;
use crate::{ReadOptions, Sentence};

/// The columns of the lemma, the form and the features.
#[derive(Clone, Copy, Debug)]
pub struct Order([usize; 3]);

/// Running text with lemmas and features is no such table.
pub fn fits(table: &Table) -> bool {
    let (order, named) = (Order::of(table, &ReadOptions::default()), table.columns());
    let rows = table.lines().map(|line| order.cells(line));
    let forms = rows.clone().flatten().map(|[_, form, _]| form).collect_vec();
    let is_running = has_stops(&forms)
        || named.contains(&Column::Sentence)
        || (named.contains(&Column::Tag) && table.runs() > 1);
    let is_row = |[lemma, form, features]: [&str; 3]| {
        (is_bundle(features) || Order::named(&named).is_some())
            && (form.chars().any(char::is_lowercase) || form.chars().any(|it| lemma.contains(it)))
    };
    !is_running
        && share(rows, |row| row.is_some_and(is_row)) >= 0.5
        && share(&forms, |form| is_tag(form) && form.is_ascii()) < 0.8
}

impl Order {
    /// As they are named, or else with the lemma before the form, unless it is the later one that
    /// repeats.
    pub fn of(table: &Table, options: &ReadOptions) -> Self {
        let columns = options.columns.clone().map_or_else(|| table.columns(), |given| given.0);
        Self::named(&columns).unwrap_or_else(|| {
            let bundled = (0..3).rev().find(|&place| share(table.column(place), is_bundle) >= 0.5);
            let [first, second, features] = if bundled == Some(0) { [1, 2, 0] } else { [0, 1, 2] };
            let distinct = |place| table.column(place).unique().count();
            let is_turned = options.format.is_none()
                && bundled != Some(1)
                && distinct(second) * 3 <= distinct(first) * 2;
            Self(if is_turned { [second, first, features] } else { [first, second, features] })
        })
    }

    fn named(columns: &[Column]) -> Option<Self> {
        let places = [Column::Lemma, Column::Word, Column::Features].map(|it| it.place_in(columns));
        places.into_iter().flatten().collect_array().map(Self)
    }

    /// Some tables without a header have the features before the form.
    fn cells(self, line: &str) -> Option<[&str; 3]> {
        let mut row = self.0.map(|column| line.split('\t').nth(column).unwrap_or_default().trim());
        if is_bundle(row[1]) && !is_bundle(row[2]) {
            row.swap(1, 2);
        }
        Some(row).filter(|row| !row.contains(&""))
    }

    pub fn parse(self, line: &str, collector: &mut Collector) -> Result<(), Fault> {
        if line.starts_with('#') && !line.trim().contains('\t') {
            return Ok(());
        }
        let fault = || Fault::new(0, format!("{} is not lemma, form and features", quote(line)));
        let [lemma, form, features] = self.cells(line).ok_or_else(fault)?;
        let words = collector.words([form].into_iter());
        let (lemmas, features) = (vec![Symbol::new(lemma)], vec![Symbol::new(features)]);
        collector.add(0, Sentence { words, lemmas, features, ..Sentence::default() });
        Ok(())
    }
}
