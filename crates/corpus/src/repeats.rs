//! Keeps repeated sentences together wherever a corpus is cut, or each copy would give the other
//! away.

use std::collections::hash_map::Entry;

use rulebench_text::parallel;
use rulebench_text::storage::text_fingerprint;
use rustc_hash::FxHashMap;

use crate::{Fold, Sentence};

impl Sentence {
    /// The text and its translation, where they have any characters.
    pub fn sides(&self) -> impl Iterator<Item = &str> {
        let sides = [self.words.text()].into_iter().chain(self.translation.as_deref());
        sides.filter(|side| !side.trim_start().is_empty())
    }
}

/// Where a sentence would start if every repeat in a file were moved up to the first copy.
#[derive(Clone, Copy, Debug)]
struct Position {
    index: usize,
    file_length: usize,
}

/// The fold of each sentence of `files`. A fold is a stretch of each file, so that it meets new
/// topics as new text would.
pub(super) fn folds(files: &[Vec<Sentence>]) -> impl Iterator<Item = Fold> + use<> {
    positions(files).into_iter().map(|position| Fold::of(position.index, position.file_length))
}

/// Takes the last `share` of each file out, with every repeat of it, and gives those parts.
pub fn set_aside(files: &mut [Vec<Sentence>], share: f64) -> Vec<Vec<Sentence>> {
    let is_aside = |Position { index, file_length }| {
        index > 0 && index + (file_length as f64 * share).round() as usize >= file_length
    };
    let mut positions = positions(files).into_iter();
    let cut = |file: &mut Vec<Sentence>| {
        file.extract_if(.., |_| positions.next().is_some_and(is_aside)).collect()
    };
    files.iter_mut().map(cut).collect()
}

/// A sentence that an earlier file has too takes its position there.
fn positions(files: &[Vec<Sentence>]) -> Vec<Position> {
    let firsts = first_copies(&files.iter().flatten().collect::<Vec<_>>());
    let mut positions: Vec<Position> = Vec::with_capacity(firsts.len());
    let mut copies = vec![0; firsts.len()];
    for file in files {
        let own = positions.len()..positions.len() + file.len();
        let new = firsts[own.clone()].iter().filter(|first| own.contains(first));
        let mut next = Position { index: 0, file_length: new.clone().count() };
        new.for_each(|&first| copies[first] += 1);
        for sentence in own {
            if firsts[sentence] == sentence {
                positions.push(next);
                next.index += copies[sentence];
            } else {
                positions.push(positions[firsts[sentence]]);
            }
        }
    }
    positions
}

/// For each sentence, the first that it shares a side with, directly or through other pairs.
fn first_copies(sentences: &[&Sentence]) -> Vec<usize> {
    let mut firsts: Vec<usize> = (0..sentences.len()).collect();
    let keys = parallel::flat_map(&firsts, |&index| {
        sentences[index].sides().map(move |side| (index, text_fingerprint(side)))
    });
    let mut seen = FxHashMap::default();
    for (index, key) in keys {
        match seen.entry(key) {
            Entry::Vacant(slot) => drop(slot.insert(index)),
            Entry::Occupied(earlier) => {
                let [one, other] = [index, *earlier.get()].map(|it| root(&mut firsts, it));
                firsts[one.max(other)] = one.min(other);
            }
        }
    }
    (0..firsts.len()).map(|index| root(&mut firsts, index)).collect()
}

/// The find of union-find, with path halving.
fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::Words;

    /// Sentences between commas, each perhaps with `=` and a translation.
    fn file(text: &str) -> Vec<Sentence> {
        let sentence = |text: &str| {
            let (source, target) = text.split_once('=').unzip();
            let words = Words::unsegmented(source.unwrap_or(text));
            Sentence { translation: target.map(str::to_owned), ..words.into() }
        };
        text.split(',').map(sentence).collect()
    }

    fn folds_of(files: &[&str]) -> String {
        folds(&files.iter().map(|text| file(text)).collect_vec()).map(Fold::index).join("")
    }

    #[test]
    fn a_doubled_file_has_the_folds_of_the_single_one() {
        let single = "a,b,c,d,e,f,g,h,i,j";
        assert_eq!(folds_of(&[single]), "0011223344");
        assert_eq!(folds_of(&[&[single, single].join(",")]), "00112233440011223344");
        assert_eq!(folds_of(&["a,a,b,b,c,c,d,d,e,e"]), "0011223344");
    }

    #[test]
    fn folds_stay_level_when_only_some_sentences_repeat() {
        assert_eq!(folds_of(&["a,b,c,d,e,f,g,h,a,b"]), "0122334401");
        assert_eq!(folds_of(&["a,b,c,d,e", "e,d,v,w,x,y,z"]), "012344301234");
    }

    #[test]
    fn spacing_hides_no_repeat() {
        assert_eq!(folds_of(&["他在家,b,c,d,e,f,g,h,i,他 在\u{3000}家"]), "0112233440");
    }

    #[test]
    fn either_side_of_a_pair_links_it_to_others() {
        assert_eq!(folds_of(&["a=x,b=y,c=,d=,a=y"]), "00340");
    }

    #[test]
    fn repeats_are_set_aside_together_or_not_at_all() {
        let mut files = [file("a,b,c,d,e,f,g,h,a,h"), file("h,c,x")];
        let aside = set_aside(&mut files, 0.2);
        let texts = |files: &[Vec<Sentence>]| {
            files.iter().map(|file| file.iter().map(|it| it.words.text()).join("")).join("|")
        };
        assert_eq!([texts(&files), texts(&aside)], ["abcdefga|cx", "hh|h"]);
    }
}
