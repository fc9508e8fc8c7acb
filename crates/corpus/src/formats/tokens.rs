//! Segmented text: words between spaces, or between bars as in Thai corpora.

use itertools::Itertools;
use rulebench_text::cells::{is_tag, letter_weight, share};
use rulebench_text::is_unspaced;

use super::collector::{Collector, Fault};
use super::sample;
use crate::Sentence;

/// What stands between words where spaces are part of the text, or a segmenter has put it there.
const DIVIDERS: [char; 3] = ['|', '/', '\u{200b}'];

/// The runs between spaces of any width. A no-break space joins the parts of a word in a spaced
/// script, and elsewhere is one more space.
pub fn split(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut position = 0;
    std::iter::from_fn(move || {
        while let width @ 1.. = space_at(text, position) {
            position += width;
        }
        let start = position;
        while position < text.len() && space_at(text, position) == 0 {
            position += 1;
        }
        (start < position).then(|| &text[start..position])
    })
}

/// The bytes in the space at `position`, or 0. Going by bytes saves decoding every character.
#[inline(always)]
fn space_at(text: &str, position: usize) -> usize {
    match text.as_bytes().get(position) {
        Some(b' ' | b'\t'..=b'\r') => 1,
        Some(0xc2 | 0xe2 | 0xe3) => wide_space_at(text, position),
        _ => 0,
    }
}

fn wide_space_at(text: &str, position: usize) -> usize {
    let mut rest = text[position..].chars();
    let Some(space) = rest.next().filter(|character| character.is_whitespace()) else { return 0 };
    let is_inner =
        |neighbour: Option<char>| neighbour.is_some_and(|c| !c.is_whitespace() && !is_unspaced(c));
    let joins = space == '\u{a0}'
        && is_inner(text[..position].chars().next_back())
        && is_inner(rest.next());
    if joins { 0 } else { space.len_utf8() }
}

pub fn parse(line: &str, collector: &mut Collector) -> Result<(), Fault> {
    let forms: Vec<&str> = split(line).collect();
    let words = collector.words(forms.into_iter());
    collector.add(0, Sentence::from(words));
    Ok(())
}

pub fn parse_divided(line: &str, divider: char, collector: &mut Collector) -> Result<(), Fault> {
    let forms = line.split(divider).flat_map(split).collect_vec();
    if !forms.is_empty() {
        let words = collector.words(forms.into_iter());
        collector.add(0, Sentence::from(words));
    }
    Ok(())
}

/// The character between the words, if it is no space. Between words and tags, or the cells of a
/// table, it would come equally often in each token or row.
pub fn divider(preview: &str) -> Option<char> {
    DIVIDERS.into_iter().filter(|&divider| preview.contains(divider)).find(|&divider| {
        let pieces = || sample(preview).flat_map(|line| line.split(divider)).map(str::trim);
        let pieces = || pieces().filter(|piece| !piece.is_empty()).take(500);
        let counts = || sample(preview).map(|line| line.matches(divider).count());
        let is_code = |piece: &str| is_tag(piece) && piece.contains(char::is_alphabetic);
        let is_unspaced = || share(pieces(), |piece| piece.contains(is_unspaced)) >= 0.5;
        share(counts(), |count| count > 1) >= 0.8
            && (!counts().all_equal() || (is_unspaced() && counts().all(|count| count > 2)))
            && (divider != '/' || (is_unspaced() && !has_own_slashes(preview)))
            && share(pieces(), is_clause) < 0.1
            && share(pieces(), |piece| split(piece).count() > 1) < 0.1
            && share(pieces(), is_code) < 0.25
    })
}

/// Too much of an unspaced script to be one word.
fn is_clause(piece: &str) -> bool {
    piece.chars().filter(|&it| is_unspaced(it)).map(letter_weight).sum::<usize>()
        > 7 * letter_weight('字')
}

/// Whether the slashes are those of addresses, paths, dates or alternatives in running text. They
/// come in pairs, or leave punctuation and Latin letters stuck to the words between them.
fn has_own_slashes(preview: &str) -> bool {
    let is_letter = |it: char| is_unspaced(it) && it.is_alphabetic();
    let is_stuck = |piece: &str| {
        let has_mark = piece.contains(['。', '，', '？', '！', '：', ',', '?', '!', ':', '@']);
        (has_mark && piece.contains(char::is_alphabetic))
            || (piece.contains(is_letter)
                && piece.matches(|it: char| it.is_ascii_alphanumeric()).count() > 1)
    };
    let is_running = |line: &str| line.contains("//") || line.split('/').any(is_stuck);
    share(sample(preview), is_running) >= 0.5
}

/// Unspaced scripts show segmentation by short runs, and spaced ones by punctuation set apart.
pub fn is_segmented(preview: &str) -> bool {
    let tokens: Vec<&str> = sample(preview).flat_map(split).take(5000).collect();
    let unspaced =
        |token: &&str| token.chars().filter(|&it| is_unspaced(it)).map(letter_weight).sum();
    let runs: Vec<usize> = tokens.iter().map(unspaced).filter(|&length| length > 0).collect();
    if runs.len() * 4 > tokens.len() {
        let has_spaces = sample(preview).any(|line| split(line).nth(1).is_some());
        let has_sentences = tokens
            .iter()
            .any(|token| token.chars().count() > 1 && token.contains(['。', '，', '？', '！']));
        return (has_spaces || !has_sentences)
            && runs.iter().sum::<usize>() <= 4 * letter_weight('字') * runs.len();
    }
    let stops = tokens.iter().filter(|token| token.ends_with(['.', ',', '?', '!', '।', '؟', '،']));
    // Khmer, Burmese and Tibetan put spaces between phrases at most.
    let are_phrases = share(&tokens, |token| token.chars().count() > 20) > 0.3;
    share(stops, |token| token.chars().any(char::is_alphabetic)) < 0.5 && !are_phrases
}
