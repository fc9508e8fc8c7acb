//! Reads reference translations into the words that the models count.

use std::collections::BTreeMap;

use rulebench_text::Symbol;
use rustc_hash::FxHashMap;

use crate::bilingual::Glossary;

/// What stands for a word, or for two with a space between them, before anything is learned. It
/// undoes what the last synthesis rules do, such as contraction.
pub type Respellings = BTreeMap<String, String>;

/// The words of each text, respelled, and with no capital that only marks the start of a sentence.
pub fn read_references<'a>(
    texts: impl Iterator<Item = &'a str>,
    glossary: &Glossary,
    respellings: &Respellings,
) -> Vec<Vec<Symbol>> {
    let split: Vec<Vec<&str>> = texts.map(|text| glossary.splitter().split(text)).collect();
    let mut casing = Casing { inside: FxHashMap::default(), glossary };
    for (word, place) in split.iter().flat_map(|words| words.iter().zip(places(words))) {
        *casing.inside.entry(word).or_default() += u32::from(place == Place::Inside);
    }
    let read = |words: &Vec<&str>| {
        let cased = words.iter().zip(places(words)).enumerate().map(|(index, (word, place))| {
            match place == Place::Inside || casing.is_name(word, words.get(index + 1).copied()) {
                true => word.replace('’', "'"),
                false => word.replace('’', "'").to_lowercase(),
            }
        });
        respell(&cased.collect::<Vec<_>>(), respellings)
    };
    split.iter().map(read).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Where a sentence may start, so that a capital says nothing of the word.
    Start,
    Inside,
}

/// Quotation marks, brackets and dashes leave the start to the word after them.
fn places(words: &[&str]) -> impl Iterator<Item = Place> {
    words.iter().scan(Place::Start, |next, &word| {
        if word.contains(char::is_alphanumeric) {
            return Some(std::mem::replace(next, Place::Inside));
        }
        if matches!(word, "." | "!" | "?" | "…" | ":" | "\"" | "“" | "‘") {
            *next = Place::Start;
        }
        Some(Place::Inside)
    })
}

/// What tells a name from any other word at the start of a sentence.
struct Casing<'a> {
    /// How often each spelling stands inside a sentence.
    inside: FxHashMap<&'a str, u32>,
    glossary: &'a Glossary,
}

impl Casing<'_> {
    /// Most words that are met only at the start are no names, so a capital needs evidence.
    fn is_name(&self, word: &str, next: Option<&str>) -> bool {
        let small = word.to_lowercase();
        let [as_written, in_small] =
            [word, &small].map(|word| self.inside.get(word).copied().unwrap_or(0));
        if as_written + in_small > 0 || self.glossary.knows(&small) {
            return as_written > in_small;
        }
        let is_title =
            |word: &str| word.starts_with(char::is_uppercase) && word.chars().count() > 1;
        self.glossary.knows(word)
            || word.chars().skip(1).any(char::is_uppercase)
            || next.is_some_and(is_title)
    }
}

fn respell(mut words: &[String], respellings: &Respellings) -> Vec<Symbol> {
    let mut respelled = Vec::new();
    while let Some(first) = words.first() {
        let pair = words.get(..2).and_then(|pair| respellings.get(&pair.join(" ")));
        let (text, taken) =
            pair.map_or((respellings.get(first).unwrap_or(first), 1), |text| (text, 2));
        respelled.extend(text.split_whitespace().map(Symbol::new));
        words = &words[taken..];
    }
    respelled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_first_capital_stays_only_where_it_marks_a_name() {
        let texts =
            ["Plants grow.", "Tom sees Tom.", "Li Ming nods.", "DNA splits.", "“Go.” (They left.)"];
        let read = read_references(texts.into_iter(), &Glossary::default(), &Respellings::new());
        assert_eq!(
            read.iter().map(|words| itertools::join(words, " ")).collect::<Vec<_>>(),
            [
                "plants grow .",
                "Tom sees Tom .",
                "Li Ming nods .",
                "DNA splits .",
                "“ go . ” ( they left . )"
            ]
        );
    }
}
