//! What a treebank's own sentences show of the conventions that it keeps to.

use rustc_hash::FxHashSet;

use super::guidelines::{UPOS, has_universal_labels};
use super::rows::Violation;
use crate::formats::conllu::{DEPREL, FORM, LEMMA, Row, cells, is_word};

/// Fewer words than this say too little of what their language allows.
const TELLING_WORDS: usize = 5000;

#[derive(Default)]
pub struct Census {
    words: usize,
    /// Words with a tag or relation that is not universal.
    strays: usize,
    usages: FxHashSet<(&'static str, String)>,
}

impl Census {
    pub fn add(&mut self, block: &str) {
        for row in block.lines().filter_map(cells).filter(is_word) {
            self.words += 1;
            self.strays += usize::from(!has_universal_labels(&row));
            self.usages.extend(usages(&row));
        }
    }

    /// A few strays are the very errors that are being corrected.
    pub fn is_universal(&self) -> bool {
        self.strays * 100 <= self.words
    }

    /// What `rows` use, but the treebank never does.
    pub fn novelties<'a>(&self, rows: &[Row<'a>]) -> Vec<Violation<'a>> {
        let words = rows.iter().filter(|row| is_word(row) && self.words >= TELLING_WORDS);
        let all = words.flat_map(|row| usages(row).map(|usage| (usage, row[FORM])));
        all.filter(|(it, _)| !self.usages.contains(it)).map(|(it, word)| (it.0, word)).collect()
    }
}

/// What a word uses that Universal Dependencies leaves to each language to allow, with the fault
/// that it is if the treebank lacks it.
fn usages(row: &Row<'_>) -> impl Iterator<Item = (&'static str, String)> {
    let spacing = if row[FORM].contains(char::is_alphabetic) { "in words" } else { "in numbers" };
    let all = [
        (row[FORM].contains(' '), "the treebank has no such word with a space", spacing),
        (row[DEPREL].contains(':'), "the treebank has no such subtype of relation", row[DEPREL]),
        (row[UPOS] == "AUX", "the treebank has no AUX with this lemma", row[LEMMA]),
        (row[DEPREL] == "cop", "the treebank has no cop with this lemma", row[LEMMA]),
    ];
    all.into_iter().filter(|it| it.0).map(|(_, rule, value)| (rule, value.to_owned()))
}
