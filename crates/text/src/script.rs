//! Classes of characters and the shapes of words.

use strum::{EnumIter, EnumString, IntoStaticStr};
use unicode_normalization::char::is_combining_mark;

/// What kind of character, or run of characters, a rule's `class` attribute sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum CharClass {
    /// Arabic digits, of either width.
    Digit,
    /// Chinese numerals.
    Numeral,
    Han,
    /// Letters of an alphabet, of either width.
    Latin,
    Punctuation,
    /// A word with characters of several classes.
    Mixed,
}

impl CharClass {
    pub fn of(character: char) -> Self {
        match character {
            '0'..='9' | '０'..='９' => Self::Digit,
            '〇' | '○' | '零' | '一' | '二' | '两' | '兩' | '三' | '四' | '五' | '六' | '七'
            | '八' | '九' | '十' | '百' | '千' | '万' | '萬' | '亿' | '億' => {
                Self::Numeral
            }
            '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}' => {
                Self::Han
            }
            _ if character.is_alphabetic() => Self::Latin,
            _ => Self::Punctuation,
        }
    }
}

/// Whether `character` is a Han character, numerals included.
pub fn is_han(character: char) -> bool {
    matches!(CharClass::of(character), CharClass::Han | CharClass::Numeral)
}

/// Whether `character` belongs to writing that puts no spaces between words.
#[inline]
pub fn is_unspaced(character: char) -> bool {
    matches!(character,
        '\u{0e00}'..='\u{0eff}' | '\u{2e80}'..='\u{9fff}' | '\u{f900}'..='\u{faff}'
        | '\u{fe30}'..='\u{fe6f}' | '\u{ff00}'..='\u{ffef}' | '\u{20000}'..='\u{3ffff}')
}

/// Whether `character` is no letter but belongs to the word around it: an accent, a virama, a
/// joiner, a non-joiner or a soft hyphen.
pub fn continues_word(character: char) -> bool {
    match character {
        '\u{ad}' | '\u{180e}' | '\u{200c}' | '\u{200d}' | '\u{2060}' => true,
        // Variation selectors follow emoji and Han characters, which run into nothing.
        ..'\u{300}' | '\u{3000}'..='\u{9fff}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'.. => false,
        _ => is_combining_mark(character),
    }
}

/// The class of a whole word. Numerals count as Han beside other Han characters, and the
/// separators inside `3.5`, `20%` or `well-known` do not make a word mixed.
pub fn word_class(word: &str) -> CharClass {
    use CharClass::{Han, Mixed, Numeral, Punctuation};
    let classes = word.chars().map(CharClass::of).filter(|&class| class != Punctuation);
    let merged = classes.reduce(|so_far, class| match (so_far, class) {
        (Han, Numeral) | (Numeral, Han) => Han,
        _ if so_far == class => class,
        _ => Mixed,
    });
    merged.unwrap_or(Punctuation)
}

pub fn is_punctuation(word: &str) -> bool {
    word_class(word) == CharClass::Punctuation
}

pub const REDUPLICATION_PATTERNS: [&str; 7] = ["AA", "AAB", "ABB", "ABA", "AABB", "ABAB", "ABAC"];

/// The pattern of repeated characters in a short word, if it has one.
pub fn reduplication_pattern(word: &str) -> Option<&'static str> {
    let mut characters = word.chars();
    match [(); 5].map(|()| characters.next()) {
        [Some(a), Some(b), None, ..] if a == b => Some("AA"),
        [Some(a), Some(b), Some(_), None, _] if a == b => Some("AAB"),
        [Some(_), Some(b), Some(c), None, _] if b == c => Some("ABB"),
        [Some(a), Some(_), Some(c), None, _] if a == c => Some("ABA"),
        [Some(a), Some(b), Some(c), Some(d), None] if a == b && c == d => Some("AABB"),
        [Some(a), Some(b), Some(c), Some(d), None] if a == c && b == d => Some("ABAB"),
        [Some(a), Some(_), Some(c), Some(_), None] if a == c => Some("ABAC"),
        _ => None,
    }
}

/// The ASCII twin of a full-width character; any other character unchanged.
pub fn fold_width(character: char) -> char {
    match character {
        '！'..='～' => char::from_u32(character as u32 - 0xfee0).unwrap_or(character),
        '\u{3000}' => ' ',
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_take_the_class_of_their_characters() {
        use CharClass::*;
        let words = ["３．５％", "三十", "一起", "well-known", "１２月", "——"];
        assert_eq!(words.map(word_class), [Digit, Numeral, Han, Latin, Mixed, Punctuation]);
    }

    #[test]
    fn reduplication_is_recognised() {
        let words = ["看看", "绿油油", "高高兴兴", "研究研究", "研究"];
        let patterns = [Some("AA"), Some("ABB"), Some("AABB"), Some("ABAB"), None];
        assert_eq!(words.map(reduplication_pattern), patterns);
    }
}
