//! Reads the body of a morphology rule, such as `(V;PST) *y -> *ied IF shape=/CV$/`.

use rulebench_engine::Snippet;
use rulebench_rules::{
    Condition, Cursor, Diagnostic, Parsed, Rule, RuleFile, Scope, Sign, TokenKind,
};
use rulebench_text::{Symbol, fold_width};

use super::context::{ANCHORS, OWN_ATTRIBUTES};
use super::features::Bundle;
use super::rewrite::{Pattern, Rewrite};
use super::rule::{Action, Inflection};
use crate::TranslationResources;

pub(super) const HEAD: &str = "HEAD";
pub(super) const RHYME: &str = "RHYME";
pub(super) const INSTEAD: &str = "INSTEAD";
pub(super) const KEYWORDS: &[&str] = &[HEAD, RHYME, INSTEAD];

pub(super) const SNIPPETS: &[Snippet] = &[
    Snippet { title: "Add an ending", body: "(V;PST) * -> *ed" },
    Snippet { title: "Change an ending", body: "(N;PL) *y -> *ies IF shape=/CC$/" },
    Snippet { title: "Double the last letter", body: "(V;PST) * -> *~ed INSTEAD IF shape=CVC" },
    Snippet { title: "Inflect a compound as its head", body: "(V) * -> HEAD IF %modifier=re|un" },
    Snippet { title: "Inflect by analogy", body: "(V;PST) * -> RHYME INSTEAD IF rhyme=5" },
];

pub(super) fn scope<'a>(file: &'a RuleFile, resources: &'a TranslationResources) -> Scope<'a> {
    let features = resources.shared.features();
    Scope { file, anchors: ANCHORS, own_attributes: OWN_ATTRIBUTES, tags: &[], features }
}

/// The rules of `file` that are sound and switched on, in running order.
pub(super) fn compile(
    file: &RuleFile,
    resources: &TranslationResources,
) -> (Vec<Inflection>, Vec<Diagnostic>) {
    let scope = scope(file, resources);
    file.compile(|rule, warnings| compile_rule(rule, &scope, warnings))
}

fn compile_rule(
    rule: &Rule,
    scope: &Scope<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<Inflection> {
    let mut cursor = scope.file.body(rule);
    let bundles = bundles(&mut cursor)?;
    let lemma = Pattern::parse(&mut cursor)?;
    cursor.expect(Sign::Arrow)?;
    // These two keywords need their capitals, since `head` and `rhyme` can be forms.
    let next = cursor.peek().map(|token| token.text(cursor.source()));
    let (is_head, is_rhyme) = (next == Some(HEAD), next == Some(RHYME));
    let action = if is_head && cursor.eat_keyword(HEAD) {
        Action::LikeHead(lemma)
    } else if is_rhyme && cursor.eat_keyword(RHYME) {
        Action::LikeRhyme(lemma)
    } else {
        Action::Rewrite(Rewrite::parse_rest(lemma, &mut cursor)?)
    };
    let overrides = cursor.eat_keyword(INSTEAD);
    let condition = Condition::parse_optional(&mut cursor)?;
    cursor.expect_end()?;
    let condition =
        scope.compile(&Condition::All(vec![condition, rule.guard.clone()]), warnings)?;
    Ok(Inflection { id: rule.id, bundles, action, overrides, condition })
}

/// `(V;PST | VBD)`. With no brackets, a rule is for every word.
fn bundles(cursor: &mut Cursor<'_>) -> Parsed<Vec<Bundle>> {
    if !cursor.eat(Sign::OpenParen) {
        return Ok(vec![Bundle::default()]);
    }
    let mut bundles = Vec::new();
    while bundles.is_empty() || cursor.eat(Sign::Bar) {
        let mut bundle = Bundle::default();
        while bundle.items().is_empty() || cursor.eat(Sign::Semicolon) {
            bundle.add(feature(cursor)?);
        }
        bundles.push(bundle);
    }
    cursor.expect(Sign::CloseParen)?;
    Ok(bundles)
}

/// Tokens that touch, so that `V.PTCP`, `Tense=Past` and `PRP$` need no quotes.
fn feature(cursor: &mut Cursor<'_>) -> Parsed<Symbol> {
    let quoted = cursor.peek().is_some_and(|token| token.kind == TokenKind::Quoted);
    let first = cursor.name("a feature such as PST or Tense=Past")?;
    if quoted {
        return Ok(first.text);
    }
    let ends = [Sign::Semicolon, Sign::Bar, Sign::CloseParen];
    while cursor.touches() && !ends.iter().any(|&sign| cursor.at(sign)) {
        cursor.advance();
    }
    let typed = &cursor.source()[cursor.since(first.span).range()];
    Ok(Symbol::new(&typed.chars().map(fold_width).collect::<String>().replace('。', ".")))
}
