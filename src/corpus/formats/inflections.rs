//! Tables of `lemma`, `form` and `features`, as UniMorph gives them. Each row is a one-word sentence.

use super::harvest::{Fault, Harvest};
use super::{quote, sample, share};
use crate::corpus::Sentence;
use crate::text::Symbol;

fn is_bundle(features: &str) -> bool {
    features.starts_with(|first: char| first.is_ascii_uppercase())
        && features.contains([';', '='])
        && !features.contains(' ')
}

/// Lemma, form and features. Some tables have the features before the form.
fn cells(line: &str) -> Option<[&str; 3]> {
    let mut cells = line.split('\t').map(str::trim);
    let mut row = [cells.next()?, cells.next()?, cells.next()?];
    if (is_bundle(row[1]) && !is_bundle(row[2])) || row[1].eq_ignore_ascii_case("features") {
        row.swap(1, 2);
    }
    Some(row).filter(|row| !row.contains(&""))
}

pub fn is_table(preview: &str) -> bool {
    let is_row = |[lemma, form, features]: [&str; 3]| {
        is_bundle(features)
            && (form.chars().any(char::is_lowercase)
                || form.chars().any(|letter| lemma.contains(letter)))
    };
    share(sample(preview), |line| cells(line).is_some_and(is_row)) >= 0.5
}

pub fn parse(line: &str, harvest: &mut Harvest) -> Result<(), Fault> {
    if line.starts_with('#') && !line.contains('\t') {
        return Ok(());
    }
    let fault =
        || Fault::new(0, format!("{} is not lemma, form and features between tabs", quote(line)));
    let [lemma, form, features] = cells(line).ok_or_else(fault)?;
    if lemma.eq_ignore_ascii_case("lemma") && form.eq_ignore_ascii_case("form") {
        harvest.leave_out("header rows");
        return Ok(());
    }
    let words = harvest.words([form].into_iter());
    let (lemmas, features) = (vec![Symbol::new(lemma)], vec![Symbol::new(features)]);
    harvest.add(0, Sentence { words, lemmas, features, ..Sentence::default() });
    Ok(())
}
