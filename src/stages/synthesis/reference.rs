//! Reads reference translations into the words that the models count.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::stages::bilingual::Glossary;
use crate::text::Symbol;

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
    let mut inside: FxHashMap<&str, u32> = FxHashMap::default();
    for pair in split.iter().flat_map(|words| words.windows(2)).filter(|pair| !opens(pair[0])) {
        *inside.entry(pair[1]).or_default() += 1;
    }
    let usual_case = |word: &str| {
        let small = word.to_lowercase();
        let [as_written, in_small] =
            [word, &small].map(|word| inside.get(word).copied().unwrap_or(0));
        let keeps = as_written > in_small || in_small == 0 && !glossary.knows(&small);
        if keeps { word.to_owned() } else { small }
    };
    let read = |words: &Vec<&str>| {
        let cased = words.iter().enumerate().map(|(index, &word)| {
            let starts = index == 0 || opens(words[index - 1]);
            if starts { usual_case(word) } else { word.replace('’', "'") }
        });
        respell(&cased.collect::<Vec<_>>(), respellings)
    };
    split.iter().map(read).collect()
}

/// Whether a sentence may start after `word`.
fn opens(word: &str) -> bool {
    matches!(word, "." | "!" | "?" | "\"" | "“" | ":")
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
