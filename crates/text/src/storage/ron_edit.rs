//! Edits RON in place, so that comments and layout survive.

use std::ops::Range;

/// The text of the top-level `field`, which can be had even where the rest does not parse.
pub(super) fn field_text<'a>(text: &'a str, field: &str) -> Option<&'a str> {
    Some(&text[Document::new(text)?.value(&[field])?])
}

/// `text` with `value` at `path`, a list of field names or map keys. If the path ends early,
/// `missing` is given the number of names found and makes the value of the next one.
pub fn set_ron(
    text: &str,
    path: &[&str],
    value: &str,
    missing: impl FnOnce(usize) -> String,
) -> Option<String> {
    let document = Document::new(text)?;
    if let Some(place) = document.value(path) {
        return Some(format!("{}{value}{}", &text[..place.start], &text[place.end..]));
    }
    let found = (0..path.len()).rfind(|&length| document.tokens_at(&path[..length]).is_some())?;
    let value = if found + 1 == path.len() { value.to_owned() } else { missing(found) };
    document.append(document.tokens_at(&path[..found])?, &format!("{}: {value}", path[found]))
}

/// `text` with `item` at the end of the top-level list `field`.
pub fn push_ron(text: &str, field: &str, item: &str) -> Option<String> {
    let with_list = match Document::new(text)?.tokens_at(&[field]) {
        Some(_) => text.to_owned(),
        None => set_ron(text, &[field], "[]", |_| String::new())?,
    };
    let document = Document::new(&with_list)?;
    document.append(document.tokens_at(&[field])?, item)
}

/// The byte ranges of a text's tokens, without comments and attributes.
struct Document<'a> {
    text: &'a str,
    tokens: Vec<Range<usize>>,
}

impl<'a> Document<'a> {
    fn new(text: &'a str) -> Option<Self> {
        let mut tokens = Vec::new();
        let mut start = 0;
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            let skipped = skipped_length(rest);
            let length = skipped.or_else(|| token_length(rest, first))?;
            if skipped.is_none() {
                tokens.push(start..start + length);
            }
            start += length;
        }
        Some(Self { text, tokens })
    }

    fn token(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |place| &self.text[place.clone()])
    }

    fn value(&self, path: &[&str]) -> Option<Range<usize>> {
        let tokens = self.tokens_at(path)?;
        Some(self.tokens[tokens.start].start..self.tokens[tokens.end - 1].end)
    }

    fn tokens_at(&self, path: &[&str]) -> Option<Range<usize>> {
        let mut value = 0..self.tokens.len();
        for name in path {
            let mut items = self.items(value).into_iter();
            let field = items.find(|item| {
                self.token(item.start).trim_matches('"') == *name
                    && self.token(item.start + 1) == ":"
            })?;
            value = field.start + 2..field.end;
        }
        (!value.is_empty()).then_some(value)
    }

    /// What stands between the commas inside the brackets of `value`.
    fn items(&self, value: Range<usize>) -> Vec<Range<usize>> {
        let (mut items, mut start, mut depth) = (Vec::new(), value.start, 0);
        for index in value {
            let token = self.token(index);
            let (opens, closes) =
                (matches!(token, "(" | "[" | "{"), matches!(token, ")" | "]" | "}"));
            if depth == 1 && (closes || token == ",") && start < index {
                items.push(start..index);
            }
            depth += i32::from(opens) - i32::from(closes);
            if depth == 1 && (opens || token == ",") {
                start = index + 1;
            }
        }
        items
    }

    /// Adds `item` before the closing bracket of `value`: on a line of its own, unless the
    /// bracket shares its line with other items.
    fn append(&self, value: Range<usize>, item: &str) -> Option<String> {
        let (last, closing) = (value.end.checked_sub(2)?, self.tokens[value.end - 1].start);
        let (before, between) = self.text[..closing].split_at(self.tokens[last].end);
        let is_empty = self.items(value).is_empty();
        let comma = if is_empty || self.token(last) == "," { "" } else { "," };
        let line = self.text[..closing].rsplit('\n').next()?;
        let indent = &line[..line.len() - line.trim_start().len()];
        let added = if line == indent {
            format!("{between}    {item},\n{indent}")
        } else if is_empty {
            format!("{between}\n{indent}    {item},\n{indent}")
        } else if between.trim().is_empty() {
            format!(" {item}{between}")
        } else {
            format!("{between} {item}")
        };
        Some(format!("{before}{comma}{added}{}", &self.text[closing..]))
    }
}

/// The length of the space, comment or attribute that `rest` starts with.
fn skipped_length(rest: &str) -> Option<usize> {
    if rest.starts_with("//") {
        return Some(rest.find('\n').unwrap_or(rest.len()));
    }
    if rest.starts_with("#!") {
        return rest.find(']').map(|end| end + 1);
    }
    if rest.starts_with("/*") {
        let (mut depth, mut end) = (1, 2);
        while depth > 0 {
            let pair = rest.as_bytes().get(end..end + 2)?;
            let step = i32::from(pair == b"/*") - i32::from(pair == b"*/");
            depth += step;
            end += if step == 0 { 1 } else { 2 };
        }
        return Some(end);
    }
    Some(rest.len() - rest.trim_start().len()).filter(|&length| length > 0)
}

fn token_length(rest: &str, first: char) -> Option<usize> {
    if let Some(raw) = rest.strip_prefix('r')
        && let Some(inside) = raw.trim_start_matches('#').strip_prefix('"')
    {
        let closing = format!("\"{}", &raw[..raw.len() - inside.len() - 1]);
        return Some(rest.len() - inside.len() + inside.find(&closing)? + closing.len());
    }
    if first == '"' || first == '\'' {
        let mut escaped = false;
        let end = rest[1..].find(|character| {
            let closes = character == first && !escaped;
            escaped = character == '\\' && !escaped;
            closes
        });
        return Some(end? + 2);
    }
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    Some(word.max(first.len_utf8()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const TEXT: &str = "// gold: [ \"\n(\n    gold: [\n        (path: r#\"a\"]\"#, separator: '\"') // first\n    ],\n    \
                        /* dev: /* ( */ */ stages: { tagging: (threshold: 0.8) },\n)\n";

    #[test]
    fn setting_a_value_changes_nothing_else() {
        let set = |path: &[&str]| set_ron(TEXT, path, "0.5", |_| "(new)".into()).unwrap();
        assert_eq!(set(&["stages", "tagging", "threshold"]), TEXT.replace("0.8", "0.5"));
        assert_eq!(set(&["stages", "tagging", "other"]), TEXT.replace("0.8", "0.8, other: 0.5"));
        assert_eq!(
            set(&["stages", "analysis", "threshold"]),
            TEXT.replace("0.8) }", "0.8), analysis: (new) }")
        );
    }

    #[test]
    fn items_go_on_lines_of_their_own() {
        let expected = TEXT.replace(" // first\n", ", // first\n        b,\n");
        assert_eq!(push_ron(TEXT, "gold", "b").unwrap(), expected);
        let expected = TEXT.replace("},\n", "},\n    dev: [\n        b,\n    ],\n");
        assert_eq!(push_ron(TEXT, "dev", "b").unwrap(), expected);
    }

    proptest! {
        #![proptest_config(crate::seeded!(300))]

        #[test]
        fn any_text_is_survived(text in r#"(a|:|,|\(|\)|\[|\]|"|\\|r#|/\*|\*/|//|\n| |比){0,24}"#) {
            let edited = push_ron(&text, "a", "item");
            prop_assert!(edited.is_none_or(|edited| edited.contains("item")));
        }
    }
}
