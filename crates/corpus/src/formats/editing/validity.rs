//! What makes a CoNLL-U sentence invalid, so that no correction adds to it.

use itertools::Itertools;
use rulebench_text::{Result, bail};

use super::census::Census;
use super::guidelines;
use super::rows::{Violation, edges, is_glued, range_of};
use crate::formats::conllu::{DEPS, FORM, ID, Row, cells, comment, is_word};

/// Refuses `after` if it breaks a rule more often than `before` did. The rules of Universal
/// Dependencies count only if the `census` shows that the treebank follows them.
pub fn check(before: &str, after: &str, census: &Census) -> Result<()> {
    let [old, new] = [before, after].map(|block| violations(block, census));
    let count = |all: &[Violation<'_>], rule| all.iter().filter(|it| it.0 == rule).count();
    let added = new.iter().filter(|(rule, _)| count(&new, *rule) > count(&old, *rule));
    if let Some((rule, word)) = added.min_by_key(|violation| old.contains(violation)) {
        bail!(
            "the sentence would not be valid CoNLL-U at `{word}`: {rule}; change that too, or \
             keep the correction as a patch"
        );
    }
    Ok(())
}

fn violations<'a>(block: &'a str, census: &Census) -> Vec<Violation<'a>> {
    let rows = block.lines().filter_map(cells).collect_vec();
    let mut found = Vec::from_iter(misspelling(block, &rows));
    found.extend(enhanced_graph(&rows));
    if census.is_universal() {
        found.extend(guidelines::violations(&rows));
        found.extend(census.novelties(&rows));
    }
    found
}

/// The first token that departs from the sentence's `# text`.
pub fn misspelling<'a>(block: &str, rows: &[Row<'a>]) -> Option<Violation<'a>> {
    let (mut rest, mut covered) = (comment(block, "text")?, 0);
    for row in rows {
        match range_of(row) {
            Some(range) => covered = *range.end(),
            None if row[ID].parse().is_ok_and(|number: usize| number > covered) => {}
            None => continue,
        }
        match rest.strip_prefix(row[FORM]) {
            Some(after) if is_glued(row) || after.is_empty() => rest = after,
            Some(after) if after.starts_with(char::is_whitespace) => rest = after.trim_start(),
            _ => return Some(("the tokens must spell the `# text` line", row[FORM])),
        }
    }
    None
}

fn enhanced_graph<'a>(rows: &[Row<'a>]) -> Vec<Violation<'a>> {
    let nodes = rows.iter().filter(|row| range_of(row).is_none()).collect_vec();
    if !nodes.iter().any(|row| is_word(row) && row[DEPS].contains(':')) {
        return Vec::new();
    }
    let (mut reached, mut unreached) = (vec!["0"], nodes.clone());
    while let Some(head) = reached.pop() {
        let hangs = |row: &mut &Row<'_>| edges(row[DEPS]).any(|(own, _)| own == head);
        reached.extend(unreached.extract_if(.., hangs).map(|row| row[ID]));
    }
    let looping = nodes.iter().filter(|row| edges(row[DEPS]).any(|(head, _)| head == row[ID]));
    let looping = looping.map(|row| ("no enhanced edge may lead from a word to itself", row[FORM]));
    let cut_off =
        unreached.first().map(|row| ("the enhanced graph must reach every word", row[FORM]));
    looping.chain(cut_off).collect()
}
