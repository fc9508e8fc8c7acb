//! Changes to a rule file's text that leave all other bytes, comments and layout as they are.
//! Each gives the new text of the whole file.

use itertools::{Either, Itertools};
use rulebench_text::{Order, Span};

use crate::lexer::is_line_end;
use crate::{Keyword, Rule, RuleFile, RuleId, literal};

fn splice(file: &RuleFile, span: Span, text: &str) -> String {
    let mut source = file.source().to_owned();
    source.replace_range(span.range(), text);
    source
}

pub fn delete(file: &RuleFile, rule: &Rule) -> String {
    let after = &file.source()[rule.span.end as usize..];
    let blank = after.len() - after.trim_start_matches(is_line_end).len();
    splice(file, Span::new(rule.span.start as usize, rule.span.end as usize + blank), "")
}

/// Adds `text` at the end, after a blank line.
pub fn append(source: &str, text: &str) -> String {
    let gap = match source {
        "" => "",
        _ if source.ends_with("\n\n") => "",
        _ if source.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    format!("{source}{gap}{}\n", text.trim_end())
}

pub fn insert_before(file: &RuleFile, rule: &Rule, text: &str) -> String {
    splice(file, rule.span, &format!("{}\n\n{}", text.trim_end(), file.text(rule)))
}

/// Puts each text before its rule, or at the end if it names none that the file has.
pub fn insert_all(file: &RuleFile, texts: &[(Option<RuleId>, String)]) -> String {
    let (mut inner, last): (Vec<_>, Vec<_>) =
        texts.iter().partition_map(|(next, text)| match next.and_then(|next| file.rule(next)) {
            Some(rule) => Either::Left((rule.span.start as usize, text)),
            None => Either::Right(text),
        });
    inner.order_by_key(|(start, _)| *start);
    let mut source = file.source().to_owned();
    for (start, text) in inner.into_iter().rev() {
        source.insert_str(start, &format!("{}\n\n", text.trim_end()));
    }
    last.into_iter().fold(source, |source, text| append(&source, text))
}

pub fn insert_after(file: &RuleFile, rule: &Rule, text: &str) -> String {
    splice(file, rule.span, &format!("{}\n\n{}", file.text(rule), text.trim_end()))
}

pub fn rename(file: &RuleFile, rule: &Rule, name: &str) -> String {
    let bare = name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
    splice(file, rule.name_span, &if bare { name.into() } else { literal(name) })
}

/// Switches the rule off, or on again.
pub fn toggle(file: &RuleFile, rule: &Rule) -> String {
    match rule.off {
        Some(off) => without_options(file, &[off]),
        None => splice(file, Span { start: rule.header_span.end, ..rule.header_span }, " OFF"),
    }
}

/// Makes the rule evidence for the model, or a rule to obey again.
pub fn set_weighed(file: &RuleFile, rule: &Rule, weighed: bool) -> String {
    if !weighed {
        return without_options(file, &rule.weighed_spans);
    }
    // Before a bracket on the same line, the option would be read as the rule's word.
    let option = match rule.body.first() {
        _ if rule.weighed => "",
        Some(first) if !first.starts_line => " WEIGHED\n",
        _ => " WEIGHED",
    };
    let end = rule.header_span.end as usize;
    let body = rule.body.first().filter(|_| option.ends_with('\n'));
    splice(file, Span::new(end, body.map_or(end, |first| first.span.start as usize)), option)
}

fn without_options(file: &RuleFile, options: &[Span]) -> String {
    let mut source = file.source().to_owned();
    for option in options.iter().rev() {
        let start = source[..option.start as usize].trim_end().len();
        source.replace_range(start..option.end as usize, "");
    }
    source
}

/// Narrows the rule by a `WHERE` or `UNLESS` clause on a line of its own.
pub fn add_guard(file: &RuleFile, rule: &Rule, keyword: Keyword, condition: &str) -> String {
    let end = rule.logic_end as usize;
    let line = file.source()[end..].split(is_line_end).next().unwrap_or_default();
    let comment = if line.trim_start().starts_with(['#', '＃']) { line.len() } else { 0 };
    splice(file, Span::new(end + comment, end + comment), &format!("\n{keyword} {condition}"))
}

/// Writes the rules named in `order` in that order, in the places that they hold between them.
pub fn reorder(file: &RuleFile, order: &[RuleId]) -> String {
    let moved: Vec<&Rule> = order.iter().filter_map(|&id| file.rule(id)).collect();
    let mut places: Vec<Span> = moved.iter().map(|rule| rule.span).collect();
    places.sort();
    let mut source = file.source().to_owned();
    for (place, rule) in places.iter().zip(&moved).rev() {
        source.replace_range(place.range(), file.text(rule));
    }
    source
}

/// `stem`, or `stem-2` and so on if `taken` says that it is in use.
pub fn unused_name(stem: &str, taken: impl Fn(RuleId) -> bool) -> RuleId {
    let mut name = RuleId::new(stem);
    let mut number = 1;
    while taken(name) {
        number += 1;
        name = RuleId::new(&format!("{stem}-{number}"));
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weighed(source: &str, weighed: bool) -> String {
        let file = RuleFile::parse(source);
        let edited = set_weighed(&file, &file.rules()[0], weighed);
        assert_eq!(RuleFile::parse(&edited).rules()[0].weighed, weighed, "{edited}");
        edited
    }

    #[test]
    fn weighing_a_rule_changes_only_its_header() {
        let (obeyed, marked) =
            ("RULE r LEVEL 2 # why\n(v-n) THEN n", "RULE r LEVEL 2 WEIGHED # why\n(v-n) THEN n");
        assert_eq!(weighed(obeyed, true), marked);
        assert_eq!(weighed(marked, true), marked);
        assert_eq!(weighed(marked, false), obeyed);
        assert_eq!(weighed("RULE r WEIGHED OFF weighed\nv -> n", false), "RULE r OFF\nv -> n");
        assert_eq!(weighed("RULE r (v-n) THEN n", true), "RULE r WEIGHED\n(v-n) THEN n");
    }
}
