//! What one CG-3 tag means among a rule base's words, tags and features.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_rules::literal;
use rulebench_text::Symbol;

use super::formula::Formula;
use super::set::Set;
use super::{Outcome, unsupported};

/// The lexicon feature that base forms are looked up in.
const LEMMA: &str = "lemma";
/// What parts a tag of the gold such as `N.Sg` into the tags of a reading.
const TAG_JOINERS: [char; 4] = ['.', '+', '|', ';'];

/// What the rule base's gold and lexicons have.
#[derive(Clone, Copy, Debug)]
pub struct Inventory<'a> {
    pub tags: &'a [Tag],
    pub features: &'a [Symbol],
}

impl Inventory<'_> {
    /// The readings that have the tag `written`. What its author should know goes into `notes`.
    pub(super) fn set(&self, written: &str, notes: &mut Vec<String>) -> Outcome<Set> {
        match written {
            "*" => Ok(Set::of_words(Formula::TRUE)),
            ">>>" => Ok(Set::START),
            "<<<" => Ok(Set::of_words(Formula::edge(1))),
            _ if written.starts_with('"') => self.quoted(written, notes).map(Set::of_words),
            _ => self.plain(&unescaped(written), notes),
        }
    }

    fn plain(&self, name: &str, notes: &mut Vec<String>) -> Outcome<Set> {
        let has_it = |tag: &&Tag| {
            tag.as_str() == name || tag.as_str().split(TAG_JOINERS).any(|part| part == name)
        };
        let tags = self.tags.iter().filter(has_it).copied().collect_vec();
        if !tags.is_empty() {
            return Ok(Set::of_tags(tags));
        }
        if let Some((feature, value)) = name.split_once([':', '='])
            && self.has_feature(feature)
            && !value.is_empty()
        {
            return Ok(Set::of_words(Formula::has(&literal(feature), vec![literal(value).into()])));
        }
        if let Some(kind) = special_kind(name) {
            return Err(unsupported(format!("the {kind} `{name}`")));
        }
        if !self.tags.is_empty() {
            let alike = self.tags.iter().find(|tag| tag.as_str().eq_ignore_ascii_case(name));
            let hint = alike.map(|tag| format!("; they have `{tag}`")).unwrap_or_default();
            notes.push(format!("no word of the gold or the lexicons has the tag `{name}`{hint}"));
        }
        Ok(Set::of_tags([Tag::new(name)]))
    }

    fn has_feature(&self, name: &str) -> bool {
        self.features.iter().any(|feature| feature.as_str() == name)
    }

    /// `"<form>"` or `"base"`, perhaps followed by `r` for an expression and `i` for any case.
    fn quoted(&self, written: &str, notes: &mut Vec<String>) -> Outcome<Formula> {
        let (inside, flags) =
            written[1..].rsplit_once('"').ok_or_else(|| format!("`{written}` is not closed"))?;
        let form = inside.strip_prefix('<').and_then(|form| form.strip_suffix('>'));
        let text = unescaped(form.unwrap_or(inside));
        let (is_expression, ignores_case) = match flags {
            _ if text.is_empty() => return Err(format!("`{written}` names no word")),
            "" | "r" | "i" | "ri" | "ir" => (flags.contains('r'), flags.contains('i')),
            _ => return Err(unsupported(format!("the ending `{flags}` of `{written}`"))),
        };
        let is_lemma = form.is_none() && self.has_feature(LEMMA);
        if form.is_none() && !is_lemma {
            notes.push(format!(
                "base forms are compared with the words themselves, as no lexicon has a column `{LEMMA}`"
            ));
        }
        // An analyser gives `The` the base form `the`.
        let is_small = form.is_none()
            && text.contains(char::is_lowercase)
            && !text.contains(char::is_uppercase);
        let attribute = match (is_lemma, is_small) {
            (true, _) => LEMMA,
            (false, true) => "lower",
            (false, false) => "word",
        };
        let (attribute, value) = match (is_expression, ignores_case) {
            (false, false) => (attribute, literal(&text).into_owned()),
            (false, true) if !is_lemma => ("lower", literal(&text.to_lowercase()).into_owned()),
            (false, true) => (attribute, expression(&regex::escape(&text), true)?),
            (true, _) => (attribute, expression(&text, ignores_case)?),
        };
        Ok(Formula::has(attribute, vec![value]))
    }
}

/// What CG-3 takes the tag for, if not for a plain one.
fn special_kind(name: &str) -> Option<&'static str> {
    let bracketed = name.strip_prefix('<').and_then(|rest| rest.rsplit_once('>'));
    match name {
        _ if bracketed.is_some_and(|(inside, _)| inside.contains(['<', '>', '='])) => {
            Some("numeric comparison")
        }
        _ if bracketed.is_some_and(|(_, flags)| !flags.is_empty())
            || name.strip_prefix('/').is_some_and(|rest| rest.contains('/')) =>
        {
            Some("pattern over tags")
        }
        _ if name.len() > 1 && name.starts_with(['^', '!']) => Some("negated tag"),
        _ if ["VAR:", "LVAR:", "META:", "VSTR:"].iter().any(|it| name.starts_with(it)) => {
            Some("variable")
        }
        _ if name.len() > 2 && name.starts_with('_') && name.ends_with('_') => Some("magic tag"),
        _ => None,
    }
}

fn unescaped(written: &str) -> String {
    let mut characters = written.chars();
    let next = || {
        characters.next().map(|it| if it == '\\' { characters.next().unwrap_or(it) } else { it })
    };
    std::iter::from_fn(next).collect()
}

/// `source` as a rule spells an expression that must match the whole word.
fn expression(source: &str, ignores_case: bool) -> Outcome<String> {
    let (mut whole, mut is_escaped) =
        (String::from(if ignores_case { "(?i)^(?:" } else { "^(?:" }), false);
    for character in source.chars() {
        whole.extend((character == '/' && !is_escaped).then_some('\\'));
        whole.push(character);
        is_escaped = !is_escaped && character == '\\';
    }
    whole += ")$";
    match regex::Regex::new(&whole) {
        Ok(_) => Ok(format!("/{whole}/")),
        Err(_) => Err(unsupported(format!("the regular expression `{source}`"))),
    }
}
