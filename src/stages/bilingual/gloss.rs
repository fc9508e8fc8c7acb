//! Turns a dictionary's glosses into equivalents that can stand in a translation.

use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;

use crate::text::is_han;

/// A longer gloss explains the word rather than translates it.
const MOST_WORDS: usize = 6;

/// CC-CEDICT's ways of pointing to another entry, and its other notes.
static NOTE: LazyLock<Regex> = LazyLock::new(|| {
    let kinds = [
        r"\bvariant of\b",
        r"^CL:",
        r"\bpr\.",
        r"^abbr\b",
        r"^also (written|called|known)\b",
        r"^(classifier|measure word|particle|prefix|suffix|interjection) (for|used|indicating)\b",
        r"^(\w+ )?(particle|marker|prefix|suffix) (for|used|indicating|expressing|of)\b",
        r"^used (in|as|for|with|after|before|at)\b",
        r"^Kangxi radical\b",
        r"^(e\.g|i\.e|cf|esp)\.",
    ];
    Regex::new(&kinds.join("|")).expect("the pattern is well formed")
});

static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^((fig|lit|coll)\.,? |(two-character )?surname )")
        .expect("the pattern is well formed")
});

/// One equivalent out of a gloss.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sense {
    pub text: String,
    /// Whether it was written as an infinitive.
    pub verbal: bool,
    /// Whether a leading remark, such as `(literary)`, or a label limits its use.
    pub restricted: bool,
}

/// The equivalents in one `gloss` of `headword`, in order.
pub(super) fn senses(headword: &str, gloss: &str) -> Vec<Sense> {
    let restricted = gloss.starts_with('(');
    let glosses_han = headword.chars().any(is_han);
    let bare = without_remarks(gloss);
    let parts = bare.split([';', '；']).map(str::trim);
    let sense = |part: &str| {
        let name = leading_name(part);
        // Chinese within the gloss of a Chinese word refers to another entry.
        if glosses_han && name.chars().any(is_han) || NOTE.is_match(name) {
            return None;
        }
        let unlabelled = LABEL.replace(name, "");
        let infinitive = unlabelled.strip_prefix("to ").filter(|verb| !verb.starts_with("the "));
        let text = without_slots(infinitive.unwrap_or(&unlabelled))?;
        let restricted = restricted || unlabelled.len() < name.len();
        Some(Sense { text, verbal: infinitive.is_some(), restricted })
    };
    parts.filter_map(sense).collect()
}

/// The simplified spellings in a note such as `CL:本[ben3],冊|册[ce4]`.
pub(super) fn classifiers(gloss: &str) -> impl Iterator<Item = &str> {
    let listed = gloss.split_once("CL:").map_or("", |(_, listed)| listed);
    let items = listed.split(')').next().unwrap_or_default().split(',');
    items.filter_map(|item| item.split_once('[')?.0.rsplit('|').next()).map(str::trim)
}

fn without_remarks(gloss: &str) -> String {
    let mut depth = 0usize;
    let outside = |character: &char| {
        let before = depth;
        match character {
            '(' | '[' | '（' | '【' => depth += 1,
            ')' | ']' | '）' | '】' => depth = depth.saturating_sub(1),
            _ => return before == 0,
        }
        false
    };
    gloss.chars().filter(outside).collect()
}

/// `Beijing` out of `Beijing, capital of China`, and `Faku county` out of `Faku county in ...`.
fn leading_name(part: &str) -> &str {
    let before_comma = part.split(", ").next().unwrap_or(part).trim_end();
    if !part.starts_with(char::is_uppercase) {
        return if before_comma.contains(' ') && !part.contains(is_han) {
            part
        } else {
            before_comma
        };
    }
    let located = before_comma.split_once(" in ").map(|(name, _)| name);
    located.filter(|_| part.contains(is_han) || before_comma != part).unwrap_or(before_comma)
}

/// Drops the stand-ins for objects, as in `tell sb`. What is left must be short and whole.
fn without_slots(text: &str) -> Option<String> {
    let is_slot = |word: &&str| matches!(*word, "sb" | "sth" | "sb's" | "sth's" | "etc" | "etc.");
    let text = text.trim().trim_end_matches(['!', '?', ',']).trim_matches('"');
    let text = text.strip_suffix("...").unwrap_or(text);
    let words = text.split_whitespace().filter(|word| !is_slot(word)).collect_vec();
    let whole = !text.contains("...") && !text.contains(['~', '…']) && !text.contains(", ");
    (whole && (1..=MOST_WORDS).contains(&words.len())).then(|| words.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cleaned(gloss: &str) -> String {
        senses("词", gloss).into_iter().map(|sense| sense.text).join("|")
    }

    #[test]
    fn notes_give_no_equivalent() {
        for note in [
            "old variant of 筆|笔[bi3]",
            "variant of OK",
            "CL:張|张[zhang1]",
            "see 你好[ni3 hao3]",
            "Taiwan pr. [qi2]",
            "(marks a question)",
            "classifier for flat things",
            "abbr. for the long name",
            "not only ... but also",
        ] {
            assert_eq!(cleaned(note), "", "{note}");
        }
    }

    #[test]
    fn remarks_and_labels_are_dropped() {
        assert_eq!(cleaned("to pour (tea (or wine)); to tell sb off"), "pour|tell off");
        assert_eq!(cleaned("fig. to give up"), "give up");
        assert_eq!(cleaned("Lyon, city on the Rhône"), "Lyon");
        assert_eq!(cleaned("Anxi county in Fujian 福建[Fu2 jian4]"), "Anxi county");
        assert_eq!(cleaned("table (CL:張|张[zhang1])"), "table");
        assert_eq!(cleaned("to the left"), "to the left");
        assert_eq!(cleaned("to see"), "see");
    }

    #[test]
    fn classifiers_are_read_in_simplified_script() {
        assert_eq!(classifiers("CL:張|张[zhang1],把[ba3]").collect_vec(), ["张", "把"]);
        assert_eq!(classifiers("desk").count(), 0);
    }
}
