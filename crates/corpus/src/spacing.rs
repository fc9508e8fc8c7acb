//! Tells whether a corpus records how its text was spaced.
//!
//! `word/TAG`, trees and early CoNLL-U list words and nothing else, so their running text is made
//! up: in a script with spaces, a space between every two words. That gives every boundary away.

use itertools::Itertools;
use rulebench_text::{is_punctuation, is_unspaced};

use crate::{Sentence, Words};

/// Up to this share of sentences in a spaced script are stray lines in an unspaced corpus.
const STRAY_LINES: f64 = 0.1;
/// Up to this share of words may touch in made-up text, where the gold was corrected.
const STRAY_JOINTS: f64 = 0.05;

pub(super) fn is_in_spaced_script(words: &Words) -> bool {
    !words.is_empty() && !words.text().chars().any(is_unspaced)
}

/// Whether those sentences of `file` that are in a spaced script have made-up spacing.
pub fn has_invented_spacing(file: &[Sentence]) -> bool {
    let spaced = file.iter().map(|it| &it.words).filter(|it| is_in_spaced_script(it)).collect_vec();
    if spaced.len() as f64 <= STRAY_LINES * file.len() as f64 {
        return false;
    }
    // Contractions touch even where no spacing is marked, so punctuation is the better witness.
    let at_punctuation = touching_share(&spaced, is_punctuation);
    let share = at_punctuation.or_else(|| touching_share(&spaced, |_| true));
    share.is_some_and(|share| share <= STRAY_JOINTS)
}

/// The share of the `chosen` words that touch the word before them, if any has one before it.
fn touching_share(sentences: &[&Words], chosen: impl Fn(&str) -> bool) -> Option<f64> {
    let (mut touching, mut all) = (0, 0);
    for words in sentences {
        for (pair, word) in words.spans().windows(2).zip(words.iter().skip(1)) {
            if chosen(word) {
                touching += u32::from(pair[0].end == pair[1].start);
                all += 1;
            }
        }
    }
    (all > 0).then(|| f64::from(touching) / f64::from(all))
}
