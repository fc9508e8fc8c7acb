//! Unicode normalisation. Text is compared in its composed form (NFC), so `é` is one letter however
//! it was typed.

use std::borrow::Cow;
use std::iter::once;

use itertools::Itertools;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

#[inline]
pub fn is_composed(text: &str) -> bool {
    // Nothing below U+0300 or from U+4000 to U+9FFF ever changes, and first bytes tell those apart.
    text.bytes().all(|byte| matches!(byte, ..0xcc | 0xe4..=0xe9)) || {
        let is_mark = |character| matches!(character, '\u{3000}'..='\u{3020}' | '！'..='～');
        let is_stable = |it| matches!(it, ..'\u{300}' | '\u{4000}'..='\u{9fff}') || is_mark(it);
        text.chars().all(is_stable) || is_nfc(text)
    }
}

#[inline]
pub fn composed(text: &str) -> Cow<'_, str> {
    if is_composed(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

pub fn decomposed(text: &str) -> String {
    text.nfd().collect()
}

/// The shortest pieces of `text` that can be composed one by one: letters with their accents.
pub fn clusters(text: &str) -> impl Iterator<Item = &str> {
    let starts_cluster = |character| {
        canonical_combining_class(character) == 0
            && is_nfc_quick(once(character)) == IsNormalized::Yes
    };
    let starts = text.char_indices().skip(1).filter(move |&(_, it)| starts_cluster(it));
    let bounds = once(0).chain(starts.map(|(offset, _)| offset)).chain(once(text.len()));
    bounds.tuple_windows().map(|(start, end)| &text[start..end])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_shortcut_agrees_with_the_standard_on_every_character() {
        for character in '\0'..='\u{2ffff}' {
            let text = format!("e{character}");
            assert_eq!(is_composed(&text), is_nfc(&text), "{character:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded!(256))]

        #[test]
        fn clusters_compose_one_by_one(text in "[ae \u{301}\u{323}\u{302}\u{1100}\u{1161}\u{11a8}\u{958}\u{f900}\u{bc6}\u{bbe}é]{0,8}") {
            prop_assert_eq!(clusters(&text).map(composed).join(""), composed(&text));
        }
    }
}
