//! How a lemma is made of a form.

use rulebench_engine::stats::perceptron::{Atom, atom};

/// The common part of a longer form and its lemma is not searched for.
const LONGEST: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Casing {
    /// The lemma is the form, capitals and all.
    AsWritten,
    Plain,
    FirstCapital,
}

/// Replaces the start and the end of a form in small letters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    casing: Casing,
    /// Each has what is taken off and what is put on.
    start: [String; 2],
    end: [String; 2],
}

impl Edit {
    pub fn between(form: &str, lemma: &str) -> Self {
        let (small_form, small_lemma) = (form.to_lowercase(), lemma.to_lowercase());
        if form == lemma && form != small_form {
            let (start, end) = Default::default();
            return Self { casing: Casing::AsWritten, start, end };
        }
        let is_capitalised = lemma != small_lemma && lemma == capitalised(&small_lemma);
        let (casing, lemma) = match is_capitalised {
            true => (Casing::FirstCapital, &*small_lemma),
            false => (Casing::Plain, lemma),
        };
        let words: [Vec<char>; 2] = [&*small_form, lemma].map(|word| word.chars().collect());
        let (starts, length) = longest_common(&words[0], &words[1]);
        Self {
            casing,
            start: [0, 1].map(|side| words[side][..starts[side]].iter().collect()),
            end: [0, 1].map(|side| words[side][starts[side] + length..].iter().collect()),
        }
    }

    /// `None` if the form lacks what is to be taken off, or nothing would be left.
    pub fn apply(&self, form: &str, small_form: &str) -> Option<String> {
        let stem = small_form.strip_prefix(&self.start[0])?.strip_suffix(&self.end[0])?;
        let lemma = [&self.start[1], stem, &self.end[1]].concat();
        let lemma = match self.casing {
            Casing::AsWritten => form.to_owned(),
            Casing::Plain => lemma,
            Casing::FirstCapital => capitalised(&lemma),
        };
        (!lemma.is_empty() && lemma.trim() == lemma).then_some(lemma)
    }

    /// Its casing, and its changes to the letters.
    pub fn parts(&self) -> [Atom; 2] {
        [self.casing as Atom, atom(&[self.start.join("\t"), self.end.join("\t")].join("\n"))]
    }
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Where the first of the longest runs that both words have starts in each, and its length.
fn longest_common(one: &[char], other: &[char]) -> ([usize; 2], usize) {
    let mut best = ([0, 0], 0);
    for first in 0..one.len().min(LONGEST) {
        for second in 0..other.len().min(LONGEST) {
            let pairs = one[first..].iter().zip(&other[second..]);
            let length = pairs.take_while(|(left, right)| left == right).count();
            if length > best.1 {
                best = ([first, second], length);
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn an_edit_carries_over_to_words_that_end_alike() {
        let apply = |edit: &Edit, form: &str| edit.apply(form, &form.to_lowercase());
        let edit = Edit::between("gemacht", "machen");
        assert_eq!(apply(&edit, "Gesagt").as_deref(), Some("sagen"));
        assert_eq!(apply(&edit, "sagt"), None);
        assert_eq!(apply(&Edit::between("Annas", "Anna"), "EVAS").as_deref(), Some("Eva"));
    }

    proptest! {
        #![proptest_config(rulebench_text::seeded!(500))]

        #[test]
        fn an_edit_makes_the_lemma_that_it_came_from(form in "[abİıßΣσA]{1,6}", lemma in "[abİıßΣσA]{1,6}") {
            let made = Edit::between(&form, &lemma).apply(&form, &form.to_lowercase());
            prop_assert_eq!(made, Some(lemma));
        }
    }
}
