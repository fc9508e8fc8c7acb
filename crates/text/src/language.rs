//! Tells what language a text is in, or that this cannot be told.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{Ordered, composed, continues_word};

/// Language codes such as `zh` and `en`; empty where unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Languages {
    pub source: String,
    pub target: String,
}

/// Each script's letters, what one of them weighs, and its language unless many share it. A Han
/// character says as much as several letters, and kana mark Han text as Japanese.
const SCRIPTS: [(RangeInclusive<char>, usize, Option<&str>); 10] = [
    ('\u{3400}'..='\u{9fff}', 8, Some("zh")),
    ('\u{3041}'..='\u{30fa}', 24, Some("ja")),
    ('\u{ac00}'..='\u{d7af}', 8, Some("ko")),
    ('\u{0370}'..='\u{03ff}', 2, Some("el")),
    ('\u{0b80}'..='\u{0bff}', 2, Some("ta")),
    ('\u{0e00}'..='\u{0e7f}', 2, Some("th")),
    ('A'..='ɏ', 1, None),
    ('\u{1e00}'..='\u{1eff}', 1, None),
    // Greek with breathings may be of any age.
    ('\u{1f00}'..='\u{1fff}', 20, None),
    ('\u{0400}'..=char::MAX, 2, None),
];

/// A language on each line: its code, and then some of its commonest words.
const COMMON_WORDS: &str = include_str!("common-words.txt");
const SAMPLE_WORDS: usize = 2000;

/// The code of the language of `text`, if its script or its common words leave little doubt.
pub fn guess_language(text: &str) -> Option<&'static str> {
    let text = composed(text);
    let mut weights = [0; SCRIPTS.len()];
    for letter in text.chars().filter(|character| character.is_alphabetic()) {
        if let Some(script) = SCRIPTS.iter().position(|(letters, ..)| letters.contains(&letter)) {
            weights[script] += SCRIPTS[script].1;
        }
    }
    let ((.., language), weight) = SCRIPTS.iter().zip(weights).min_by_key(|it| Reverse(it.1))?;
    language.filter(|_| weight > 0).or_else(|| by_common_words(&text))
}

/// Most languages are not listed, so fitting best is not enough. The list must cover much of the
/// text, many of its words must occur, and no other list may come near.
fn by_common_words(text: &str) -> Option<&'static str> {
    let words = text.split(|it: char| !it.is_alphabetic() && !continues_word(it));
    let counts =
        words.filter(|word| !word.is_empty()).take(SAMPLE_WORDS).map(str::to_lowercase).counts();
    let length: usize = counts.values().sum();
    let fits = COMMON_WORDS.lines().filter_map(|line| {
        let (code, list) = line.split_once(' ')?;
        let found = list.split(' ').filter(|&word| counts.contains_key(word)).collect_vec();
        Some((code, found))
    });
    let coverage = |words: &[&str]| words.iter().map(|&word| counts[word]).sum::<usize>();
    let mut ranked = fits.ordered_by_key(|(_, found)| Reverse(coverage(found)));
    let (code, found) = ranked.next()?;
    // Words that two languages share say nothing of which it is.
    let outdoes = |(_, rival): (&str, Vec<&str>)| {
        let [own, other] = [(&found, &rival), (&rival, &found)].map(|(these, those)| {
            these.iter().copied().filter(|word| !those.contains(word)).collect_vec()
        });
        !own.is_empty() && coverage(&own) >= 2 * coverage(&other) && own.len() >= 2 * other.len()
    };
    // Short words turn up by chance in any language, but hardly another has `the`.
    let fewest = if found.contains(&"the") { 1 } else { 3 };
    let is_varied = found.len() >= (counts.len() / 5).clamp(fewest, 20);
    let is_telling = found.len() > 3
        || found.iter().any(|word| word.chars().count() > 2)
        || coverage(&found) * 3 > length * 2;
    (coverage(&found) * 7 >= length && is_varied && is_telling && ranked.all(outdoes))
        .then_some(code)
}

/// The language alone out of a code such as `zh_CN` or `EN-us`.
pub fn primary_language(code: &str) -> String {
    let code = code.split(['-', '_']).next().unwrap_or_default().trim().to_ascii_lowercase();
    match code.as_str() {
        "zho" | "chi" | "cmn" | "cn" | "chs" | "cht" => "zh".to_owned(),
        "eng" => "en".to_owned(),
        _ => code,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn languages_are_told_by_script_and_common_words() {
        for (text, code) in [
            ("用 Python 写", "zh"),
            ("これは本です", "ja"),
            ("The cat slept, and it woke.", "en"),
            ("Je ne suis pas là", "fr"),
            ("Это дом, который он построил", "ru"),
            ("Bu ev çok güzel ve bir bahçesi var", "tr"),
            ("Lapsi ei nuku, mutta hän on väsynyt", "fi"),
            ("To\u{302}i kho\u{302}ng co\u{301} nha\u{300}", "vi"),
        ] {
            assert_eq!(guess_language(text), Some(code), "{text}");
        }
    }

    #[test]
    fn a_language_that_cannot_be_told_is_unknown() {
        for text in [
            "",
            "12",
            "Lapsi nukkuu",
            "Ali de geldi, o da gitti",
            "Mtoto analala na mama anapika",
            "Бала ұйықтап жатыр",
            "ἐν ἀρχῇ ἦν ὁ ἀνήρ",
            "मुलगा झोपला",
        ] {
            assert_eq!(guess_language(text), None, "{text}");
        }
    }
}
