//! Tables of `lemma`, `form` and `features`, as UniMorph gives them. Each row is a one-word sentence.

use itertools::Itertools;

use super::harvest::{Fault, Harvest};
use super::{quote, sample, share};
use crate::corpus::Sentence;
use crate::text::Symbol;

fn is_bundle(features: &str) -> bool {
    features.starts_with(|first: char| first.is_ascii_uppercase())
        && features.contains([';', '='])
        && !features.contains(' ')
}

const HEADINGS: [&str; 3] = ["lemma", "form", "features"];

/// The columns of the lemma, the form and the features.
#[derive(Clone, Copy, Debug)]
pub struct Order([usize; 3]);

pub fn is_table(preview: &str) -> bool {
    let is_row = |[lemma, form, features]: [&str; 3]| {
        is_bundle(features)
            && (form.chars().any(char::is_lowercase)
                || form.chars().any(|letter| lemma.contains(letter)))
    };
    let order = Order::of(preview);
    share(sample(preview), |line| order.cells(line).is_some_and(is_row)) >= 0.5
}

impl Order {
    /// As a header has them, or else in the usual order.
    pub fn of(preview: &str) -> Self {
        let header = sample(preview).next().unwrap_or_default();
        let column =
            |name| header.split('\t').position(|cell| cell.trim().eq_ignore_ascii_case(name));
        Self(HEADINGS.into_iter().filter_map(column).collect_array().unwrap_or([0, 1, 2]))
    }

    /// Some tables without a header have the features before the form.
    fn cells(self, line: &str) -> Option<[&str; 3]> {
        let mut row = self.0.map(|column| line.split('\t').nth(column).unwrap_or_default().trim());
        if is_bundle(row[1]) && !is_bundle(row[2]) {
            row.swap(1, 2);
        }
        Some(row).filter(|row| !row.contains(&""))
    }

    pub fn parse(self, line: &str, harvest: &mut Harvest) -> Result<(), Fault> {
        if line.starts_with('#') && !line.contains('\t') {
            return Ok(());
        }
        let fault = || Fault::new(0, format!("{} is not lemma, form and features", quote(line)));
        let [lemma, form, features] = self.cells(line).ok_or_else(fault)?;
        if lemma.eq_ignore_ascii_case("lemma") && form.eq_ignore_ascii_case("form") {
            harvest.leave_out("header rows");
            return Ok(());
        }
        let words = harvest.words([form].into_iter());
        let (lemmas, features) = (vec![Symbol::new(lemma)], vec![Symbol::new(features)]);
        harvest.add(0, Sentence { words, lemmas, features, ..Sentence::default() });
        Ok(())
    }
}
