//! Tells the sides of parallel text apart.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// Language codes such as `zh` and `en`; empty where unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Languages {
    pub source: String,
    pub target: String,
}

/// Each script's likeliest language, its letters, and what one of them weighs. A Han character
/// says as much as several letters, and kana mark Han text as Japanese.
const SCRIPTS: [(&str, RangeInclusive<char>, usize); 10] = [
    ("en", 'A'..='ɏ', 1),
    ("zh", '\u{3400}'..='\u{9fff}', 8),
    ("ja", '\u{3041}'..='\u{30fa}', 24),
    ("ko", '\u{ac00}'..='\u{d7af}', 8),
    ("ru", '\u{0400}'..='\u{04ff}', 2),
    ("el", '\u{0370}'..='\u{03ff}', 2),
    ("he", '\u{0590}'..='\u{05ff}', 2),
    ("ar", '\u{0600}'..='\u{06ff}', 2),
    ("hi", '\u{0900}'..='\u{097f}', 2),
    ("th", '\u{0e00}'..='\u{0e7f}', 2),
];

const FUNCTION_WORDS: [(&str, &str); 6] = [
    ("en", "the of and to is that it you he she we was with for this are have not i"),
    ("fr", "le les des et est une du je il pas vous dans pour ce nous elle au"),
    ("de", "der die das und ist nicht ein eine ich zu mit sie den wir auf er"),
    ("es", "el los las y es por una con del para está yo muy pero al"),
    ("it", "il che di è non per sono gli della questo ho io"),
    ("pt", "os não uma com é em do da você eu ele"),
];

/// The code of the language of `text`, by script and function words. Latin letters with no other
/// evidence count as English.
pub fn guess_language(text: &str) -> Option<&'static str> {
    let mut weights = [0; SCRIPTS.len()];
    for character in text.chars().filter(|&it| it.is_ascii_alphabetic() || it >= 'À') {
        if let Some(script) =
            SCRIPTS.iter().position(|(_, letters, _)| letters.contains(&character))
        {
            weights[script] += SCRIPTS[script].2;
        }
    }
    match SCRIPTS.iter().zip(weights).min_by_key(|&(_, weight)| Reverse(weight))? {
        (_, 0) => None,
        (("en", ..), _) => by_function_words(text),
        ((code, ..), _) => Some(code),
    }
}

fn by_function_words(text: &str) -> Option<&'static str> {
    let words = text.split(|character: char| !character.is_alphabetic());
    let words: Vec<String> =
        words.filter(|word| !word.is_empty()).take(500).map(str::to_lowercase).collect();
    let hits = |list: &str| {
        words.iter().filter(|word| list.split(' ').any(|known| known == *word)).count()
    };
    FUNCTION_WORDS.iter().min_by_key(|(_, list)| Reverse(hits(list))).map(|(code, _)| *code)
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
    fn languages_are_told_by_script_and_function_words() {
        let texts = ["用 Python 写", "これは本です", "Hi.", "Je ne suis pas là", "Это дом", "12"];
        let codes = [Some("zh"), Some("ja"), Some("en"), Some("fr"), Some("ru"), None];
        assert_eq!(texts.map(guess_language), codes);
    }
}
