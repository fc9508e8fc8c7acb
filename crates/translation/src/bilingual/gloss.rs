//! Turns a dictionary's glosses into equivalents that can stand in a translation.

use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;
use rulebench_text::is_han;

/// A longer gloss explains the word rather than translates it.
const MOST_WORDS: usize = 6;

/// CC-CEDICT's ways of pointing to another entry, and its other notes.
static NOTE: LazyLock<Regex> = LazyLock::new(|| {
    let kinds = [
        r"\bvariant of\b",
        r"^CL:|: ",
        r"\bpr\.",
        r"^abbr\b",
        r"^also (written|called|known)\b",
        r"^(classifier|measure word|particle|prefix|suffix|interjection) (for|used|indicating)\b",
        r"^(\w+ )?(particle|marker|prefix|suffix) (for|used|indicating|expressing|of)\b",
        r"-final particle\b",
        r"^used (in|as|for|with|after|before|at|to (indicate|express|form|show|introduce))\b",
        r"^(indicating|expressing|denoting|short for|refers to|cf) \w",
        r"^((old|former|ancient|another) )?name (of|for) \w",
        r"^Kangxi radical\b|\bradical in Chinese\b",
        r"^(e\.g|i\.e|cf|esp)\.",
    ];
    pattern(&kinds.join("|"))
});

static LABEL: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^((fig|lit|coll)\.,? |([\w-]+ )?surname )"));

/// Dates and examples that stand after an equivalent with no brackets round them.
static AFTERTHOUGHT: LazyLock<Regex> =
    LazyLock::new(|| pattern(r" ((c\. )?[0-9]{3,4}-[0-9]|esp\. |e\.g\. |i\.e\. )"));

/// What stands before the word that a gloss points to.
static POINTER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^((\w+ )?variant of|see also|see|abbr\. (for|of)|same as|(old|short) name for) ")
});

/// The name of a place, and the kind of place that it is.
static PLACE: LazyLock<Regex> = LazyLock::new(|| {
    let kinds = "city|county|district|township|town|village|prefecture|province";
    pattern(&format!(r"^((?:[A-Z][\w'’-]* )+)(?:((?i:{kinds})) (?:in|of|on) |({kinds})$)"))
});

/// A Chinese name that ends in one of these says what kind of place it is.
const KINDS_OF_PLACE: [char; 13] =
    ['市', '城', '县', '縣', '区', '區', '镇', '鎮', '乡', '鄉', '村', '州', '省'];

/// After these nouns' article the two words are a fixed quantity.
const QUANTITIES: [&str; 12] = [
    "lot",
    "little",
    "few",
    "bit",
    "while",
    "moment",
    "couple",
    "hundred",
    "thousand",
    "million",
    "priori",
    "posteriori",
];

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is well formed")
}

/// One equivalent out of a gloss.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sense {
    pub text: String,
    /// Whether a leading remark, such as `(literary)`, or a label limits its use.
    pub restricted: bool,
}

/// The equivalents in one `gloss` of `headword`, in order.
pub fn senses(headword: &str, gloss: &str) -> Vec<Sense> {
    let restricted = gloss.starts_with('(');
    let glosses_han = headword.contains(is_han);
    let sense = |part: &str| {
        let name = if glosses_han { proper_name(headword, part) } else { None };
        let head = name.unwrap_or_else(|| without_explanation(part));
        // Chinese within the gloss of a Chinese word refers to another entry.
        if glosses_han && head.contains(is_han) || NOTE.is_match(head) {
            return None;
        }
        let head = AFTERTHOUGHT.find(head).map_or(head, |rest| &head[..rest.start()]);
        let unlabelled = after(&LABEL, head).unwrap_or(head);
        let infinitive = unlabelled.strip_prefix("to ").filter(|verb| !verb.starts_with("the "));
        let text = without_slots(infinitive.unwrap_or_else(|| without_article(unlabelled)))?;
        let restricted = restricted || unlabelled.len() < head.len();
        Some(Sense { text, restricted })
    };
    without_remarks(gloss).split([';', '；']).map(str::trim).filter_map(sense).collect()
}

/// The simplified spelling of the entry that a gloss such as `variant of 筆|笔[bi3]` points to.
pub fn referent(gloss: &str) -> Option<&str> {
    let spellings = after(&POINTER, gloss)?.split(['[', ',', ' ']).next()?;
    spellings.rsplit('|').next().filter(|word| word.contains(is_han))
}

fn after<'a>(opening: &Regex, text: &'a str) -> Option<&'a str> {
    opening.find(text).map(|found| &text[found.end()..])
}

/// The simplified spellings in a note such as `CL:本[ben3],冊|册[ce4]`.
pub fn classifiers(gloss: &str) -> impl Iterator<Item = &str> {
    let listed = gloss.split_once("CL:").map_or("", |(_, listed)| listed);
    let items = listed.split(')').next().unwrap_or_default().split(',');
    items.filter_map(|item| item.split_once('[')?.0.rsplit('|').next()).map(str::trim)
}

fn without_remarks(gloss: &str) -> String {
    let mut depth = 0usize;
    let outside = |character: &char| {
        let before = depth;
        match character {
            '(' | '[' | '{' | '（' | '【' => depth += 1,
            ')' | ']' | '}' | '）' | '】' => depth = depth.saturating_sub(1),
            '"' => {}
            _ => return before == 0,
        }
        false
    };
    gloss.chars().filter(outside).collect()
}

/// `Lyon` out of `Lyon, city on the Rhône`, or out of `see Lyon 里昂`.
fn proper_name<'a>(headword: &str, part: &'a str) -> Option<&'a str> {
    let chinese = part.find(is_han);
    let named = chinese.and_then(|_| after(&POINTER, part)).unwrap_or(part);
    if !named.starts_with(char::is_uppercase) {
        return None;
    }
    let head = named.split(", ").next()?;
    let head = head.find(is_han).map_or(Some(head), |at| Some(head[..at].rsplit_once(' ')?.0))?;
    if let Some(place) = PLACE.captures(head) {
        let kind = place.get(2).or(place.get(3)).filter(|_| headword.ends_with(KINDS_OF_PLACE));
        return Some(head[..kind.or(place.get(1))?.end()].trim_end());
    }
    let is_described = chinese.is_some() || head.len() < named.len();
    let located = head.split_once(" in ").filter(|_| is_described);
    let name = located.map_or(head, |(name, _)| name).trim_end();
    // Words that lead up to the Chinese name nothing by themselves.
    let ends_in_small_word = name.rsplit(' ').next()?.starts_with(char::is_lowercase);
    (chinese.is_none() || !ends_in_small_word).then_some(name)
}

/// A single word or a name before a comma is the equivalent, and the rest explains it.
fn without_explanation(part: &str) -> &str {
    let head = part.split(", ").next().unwrap_or(part).trim_end();
    let stands_alone = !head.contains(' ') || head.starts_with(char::is_uppercase);
    if stands_alone || part.contains(is_han) { head } else { part }
}

/// Dictionaries write `a study` to tell the noun from the verb.
fn without_article(text: &str) -> &str {
    let noun = text.strip_prefix("a ").or_else(|| text.strip_prefix("an ")).map(str::trim);
    noun.filter(|noun| !noun.contains(' ') && !QUANTITIES.contains(noun)).unwrap_or(text)
}

/// Drops the stand-ins for objects, as in `tell sb`. What is left must be short and whole.
fn without_slots(text: &str) -> Option<String> {
    let is_slot = |word: &&str| matches!(*word, "sb" | "sth" | "sb's" | "sth's" | "etc" | "etc.");
    let text = text.trim().trim_end_matches(['!', '?', ',']);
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
            "classifier: a slice",
            "name of an ancient river",
            "\"rain\" radical in Chinese characters",
            "Taiwan equivalent of 软件[ruan3 jian4]",
        ] {
            assert_eq!(cleaned(note), "", "{note}");
        }
    }

    #[test]
    fn remarks_and_labels_are_dropped() {
        assert_eq!(cleaned("to pour (tea (or wine)); to tell sb off"), "pour|tell off");
        assert_eq!(cleaned("fig. to give up"), "give up");
        assert_eq!(cleaned("Lyon, city on the Rhône"), "Lyon");
        assert_eq!(cleaned("a walk; a lot; a long walk"), "walk|a lot|a long walk");
        assert_eq!(cleaned("\"garden\" suburb"), "garden suburb");
        assert_eq!(cleaned("Tudor dynasty 1485-1603"), "Tudor dynasty");
        assert_eq!(cleaned("table (CL:張|张[zhang1])"), "table");
        assert_eq!(cleaned("to the left"), "to the left");
        assert_eq!(cleaned("to see"), "see");
    }

    #[test]
    fn names_lose_their_descriptions() {
        let gloss = "Anxi county in Fujian 福建[Fu2 jian4]";
        assert_eq!(cleaned(gloss), "Anxi");
        assert_eq!(senses("安溪县", gloss)[0].text, "Anxi county");
        assert_eq!(cleaned("Summer Palace 頤和園|颐和园[Yi2 he2 yuan2]"), "Summer Palace");
        assert_eq!(cleaned("abbr. for Sweden 瑞典[Rui4 dian3]"), "Sweden");
        assert_eq!(cleaned("Forbidden City"), "Forbidden City");
    }

    #[test]
    fn pointers_name_their_entry() {
        assert_eq!(referent("old variant of 筆|笔[bi3]"), Some("笔"));
        assert_eq!(referent("see 你好[ni3 hao3]"), Some("你好"));
        assert_eq!(referent("see you"), None);
    }

    #[test]
    fn classifiers_are_read_in_simplified_script() {
        assert_eq!(classifiers("CL:張|张[zhang1],把[ba3]").collect_vec(), ["张", "把"]);
        assert_eq!(classifiers("desk").count(), 0);
    }
}
