//! What the checks of a CoNLL-U sentence read from its rows.

use crate::formats::conllu::{ID, MISC, Row};

/// A rule that is broken, and the word that breaks it.
pub type Violation<'a> = (&'static str, &'a str);

pub fn is_glued(row: &Row<'_>) -> bool {
    row[MISC].split('|').any(|item| item == "SpaceAfter=No")
}

/// The numbers of the words in a multiword token.
pub fn range_of(row: &Row<'_>) -> Option<std::ops::RangeInclusive<usize>> {
    let (first, last) = row[ID].split_once('-')?;
    Some(first.parse().ok()?..=last.parse().ok()?)
}

/// The head and the relation of each of a word's enhanced edges.
pub fn edges(cell: &str) -> impl Iterator<Item = (&str, &str)> {
    cell.split('|').filter_map(|edge| edge.split_once(':'))
}
