//! What a cell looks like, from which the columns of a table with no header are told.

use itertools::Itertools;

use crate::{fold_width, is_unspaced};

const TAG_NAMES: &str = "noun verb adj adjective adv adverb adp prep preposition postp pron \
    pronoun det determiner art conj conjunction num numeral part particle aux intj interj propn \
    punct";

/// The share of `items` that pass `test`; 0 if there are none.
pub fn share<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> bool) -> f64 {
    let (passed, all) = items
        .into_iter()
        .fold((0, 0), |(passed, all), item| (passed + u32::from(test(item)), all + 1));
    f64::from(passed) / f64::from(all.max(1))
}

/// Whether `name` is one of the `names`, which have spaces between them.
pub fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// A count or a measure, as any locale or spreadsheet writes it.
pub fn is_number(cell: &str) -> bool {
    let is_digit = |character: char| fold_width(character).is_ascii_digit();
    cell.starts_with(is_digit)
        && (cell.chars().all(|it| is_digit(it) || ".,".contains(it)) || cell.parse::<f64>().is_ok())
}

/// A number, or a name with a number in it, such as `s12` or `3-1`.
pub fn is_id(cell: &str) -> bool {
    cell.is_ascii() && !cell.contains(' ') && cell.contains(|c: char| c.is_ascii_digit())
}

/// What tables put where they have nothing to say.
pub fn is_placeholder(cell: &str) -> bool {
    matches!(cell, "" | "_" | "-" | "--" | "*")
}

/// Anything that could be a tag: one run of Latin letters and signs, or of capitals in any alphabet.
pub fn is_code(cell: &str) -> bool {
    let has_capitals_only = || cell.chars().all(|c| c.is_uppercase() || !c.is_alphabetic());
    (1..=48).contains(&cell.len())
        && !cell.contains(' ')
        && !is_number(cell)
        && (cell.is_ascii() || !is_non_latin(cell) || has_capitals_only())
}

pub fn is_terse(cell: &str) -> bool {
    cell.len() <= 2 || !cell.contains(char::is_lowercase)
}

/// What is far likelier to be a tag than a word: `NN`, `n`, `VER:pres`, `ncms000`, `noun`, `名词`.
pub fn is_tag(cell: &str) -> bool {
    let is_compound = || {
        cell.starts_with(|first: char| first.is_ascii_alphabetic())
            && (is_id(cell) || cell.contains(':') || cell.matches(char::is_uppercase).count() > 1)
    };
    (is_code(cell) && (is_terse(cell) || is_compound() || is_tag_name(cell)))
        || (cell.ends_with(['词', '詞']) && (2..=4).contains(&cell.chars().count()))
}

/// A part of speech by its English name.
pub fn is_tag_name(cell: &str) -> bool {
    is_among(TAG_NAMES, cell.trim_end_matches('.'))
}

/// Morphological features, as in `V;PST` or `Tense=Past`.
pub fn is_bundle(cell: &str) -> bool {
    cell.starts_with(|first: char| first.is_ascii_uppercase())
        && cell.contains([';', '='])
        && !cell.contains(' ')
}

/// The share of words that start like the cell beside them, as most do beside their lemma.
pub fn likeness<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> f64 {
    let start = |text: &'a str| text.chars().flat_map(char::to_lowercase).take(2);
    let words = pairs.into_iter().filter(|(word, _)| word.contains(char::is_alphabetic));
    share(words, |(word, cell)| {
        let shares_a_character = word.chars().next().filter(|&first| is_unspaced(first));
        start(word).eq(start(cell)) || shares_a_character.is_some_and(|it| cell.starts_with(it))
    })
}

/// Whether it has letters of another script than the Latin.
pub fn is_non_latin(cell: &str) -> bool {
    cell.contains(|it: char| {
        it.is_alphabetic() && it > '\u{36f}' && !('\u{1e00}'..'\u{1f00}').contains(&it)
    })
}

/// Longer than any word, even one with spaces in it.
pub fn is_phrase(cell: &str) -> bool {
    cell.split(' ').count() > 4
        || cell.chars().filter(|&it| is_unspaced(it)).map(letter_weight).sum::<usize>() > 70
        || ends_like_sentence(cell) && (cell.contains(' ') || cell.ends_with(['。', '？', '！']))
}

/// How much of a word a character of an unspaced script is: Thai takes nine where Han takes four.
pub fn letter_weight(character: char) -> usize {
    if character < '\u{2e80}' { 4 } else { 9 }
}

fn is_final_mark(character: char) -> bool {
    ".!?。．！？।॥؟۔։።".contains(character)
}

/// Text with a full stop or the like at its end.
pub fn ends_like_sentence(cell: &str) -> bool {
    let bare = cell.trim_end_matches(['"', '”', '’', '」', '»', ')']);
    bare.ends_with(is_final_mark) && bare.contains(char::is_alphabetic)
}

/// A token that ends a sentence. An ellipsis need not.
pub fn is_stop(word: &str) -> bool {
    !word.is_empty() && word.chars().all(is_final_mark) && !word.starts_with("..")
}

/// Whether stops stand among the `words` as they do in running text, and not once each as in a list.
pub fn has_stops(words: &[&str]) -> bool {
    let stops = words.iter().filter(|word| is_stop(word)).collect_vec();
    let ends_in_one = words.len() > 2 && words.last().is_some_and(|last| is_stop(last));
    stops.len() * 200 >= words.len()
        && stops.len() * 2 <= words.len()
        && (ends_in_one || !stops.iter().all_unique())
}
