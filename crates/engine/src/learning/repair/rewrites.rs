//! Changes to a rule that need no look at the gold. Each gives the new text of the whole file.

use itertools::Itertools;
use rulebench_rules::{Condition, Keyword, Rule, RuleFile, Sign, Token, TokenKind, edit};
use rulebench_text::Symbol;
use rustc_hash::FxHashMap;

/// `keywords` are the stage's own, which can end what follows `ELSE`.
pub(super) fn without_else(file: &RuleFile, rule: &Rule, keywords: &[&str]) -> Option<String> {
    let (source, tokens) = (file.source(), file.body(rule).rest());
    let place = tokens.iter().rposition(|token| token.is_word(source, Keyword::Else))?;
    let goes_on = |token: &&Token| {
        !token.is_word(source, Keyword::Endif) && !keywords.contains(&token.text(source))
    };
    let last =
        tokens.get(place + 2..)?.iter().take_while(goes_on).last().unwrap_or(&tokens[place + 1]);
    let start = source[..tokens[place].span.start as usize].trim_end_matches([' ', '\t']);
    let rest = &source[last.span.end as usize..];
    // An `ELSE` on a line of its own takes the line with it.
    let start = start
        .strip_suffix('\n')
        .filter(|_| rest.is_empty() || rest.starts_with('\n'))
        .unwrap_or(start);
    Some(format!("{start}{rest}"))
}

/// `pos=v` holds of any word that may be a verb, and `pos==v` only of one that must be.
pub(super) fn with_sure_tags(file: &RuleFile, rule: &Rule) -> Option<String> {
    let mut source = file.source().to_owned();
    let pairs = file.body(rule).rest().iter().rev().tuple_windows();
    for (sign, name) in pairs {
        if sign.kind == TokenKind::Sign(Sign::Equal) && name.is_word(file.source(), "pos") {
            source.replace_range(sign.span.range(), Sign::Only.spelling());
        }
    }
    (source != file.source()).then_some(source)
}

/// With the rule before all others, or after them.
pub(super) fn moved(file: &RuleFile, rule: &Rule, to_start: bool) -> Option<String> {
    let end = if to_start { file.rules().first() } else { file.rules().last() }?;
    let rest = RuleFile::parse(&edit::delete(file, rule));
    let place = rest.rule(end.id).filter(|_| end.id != rule.id)?;
    let insert = if to_start { edit::insert_before } else { edit::insert_after };
    Some(insert(&rest, place, file.text(rule)))
}

/// Whether a guard's `path` is the rule's `own`, or a range of words with the same attribute.
pub(super) fn covers(path: &str, own: &str) -> bool {
    let plain = |path: &str| path.trim_start_matches("[0].").trim_start_matches('%').to_lowercase();
    let attribute = |path: &str| plain(path.rsplit('.').next().unwrap_or(path));
    plain(path) == plain(own) || path.contains("..") && attribute(path) == attribute(own)
}

/// Each value that the rule's `IF` tests for, with the paths at which it does.
pub(super) fn own_tests<'a>(file: &'a RuleFile, rule: &Rule) -> FxHashMap<Symbol, Vec<&'a str>> {
    let (mut cursor, mut tests) = (file.body(rule), FxHashMap::<Symbol, Vec<&str>>::default());
    while !cursor.eat_keyword(Keyword::If) && cursor.advance().is_some() {}
    let mut open = Vec::from_iter(Condition::parse(&mut cursor));
    while let Some(condition) = open.pop() {
        match condition {
            Condition::All(parts) | Condition::Any(parts) => open.extend(parts),
            Condition::Test(test) => {
                let path = &file.source()[test.path.span.range()];
                let values = test.values.iter().flat_map(|it| file.members(it).unwrap_or_default());
                values.for_each(|value| tests.entry(value).or_default().push(path));
            }
            Condition::Not(_) | Condition::Scan { .. } => {}
        }
    }
    tests
}
