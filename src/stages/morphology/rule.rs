//! `(V;PST) *y -> *ied IF shape=/CV$/`: the syntax of a morphology rule.

use super::features::Bundle;
use super::rewrite::{Pattern, Rewrite};
use super::scene;
use crate::rules::{
    Condition, Cursor, Diagnostic, Parsed, Predicate, Rule, RuleFile, RuleId, Scope, Sign,
    TokenKind,
};
use crate::stages::Resources;
use crate::text::{Symbol, fold_width};

pub(super) const HEAD: &str = "HEAD";
pub(super) const RHYME: &str = "RHYME";
pub(super) const INSTEAD: &str = "INSTEAD";

#[derive(Debug)]
pub(super) enum Action {
    Rewrite(Rewrite),
    /// Inflect a lemma that fits the pattern as the known lemma that it ends in.
    LikeHead(Pattern),
    /// Inflect it as the gold's lemmas that share the longest ending with it.
    LikeRhyme(Pattern),
}

#[derive(Debug)]
pub(super) struct Inflection {
    pub id: RuleId,
    /// The word must have all the features of one of these.
    pub bundles: Vec<Bundle>,
    pub action: Action,
    /// Whether it replaces a form that an earlier rule made.
    pub overrides: bool,
    pub condition: Predicate,
}

pub(super) fn scope<'a>(file: &'a RuleFile, resources: &'a Resources) -> Scope<'a> {
    let (anchors, own_attributes) = (&scene::ANCHORS, &scene::ATTRIBUTES);
    Scope { file, anchors, own_attributes, tags: &[], features: resources.features() }
}

impl Inflection {
    pub(super) fn compile_all(
        file: &RuleFile,
        resources: &Resources,
    ) -> (Vec<Self>, Vec<Diagnostic>) {
        let scope = scope(file, resources);
        file.compile(|rule, warnings| Self::compile(rule, &scope, warnings))
    }

    fn compile(rule: &Rule, scope: &Scope<'_>, warnings: &mut Vec<Diagnostic>) -> Parsed<Self> {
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
        Ok(Self { id: rule.id, bundles, action, overrides, condition })
    }

    pub(super) fn concerns(&self, features: &Bundle) -> bool {
        self.bundles.iter().any(|bundle| features.includes(bundle))
    }

    pub(super) fn pattern(&self) -> &Pattern {
        match &self.action {
            Action::Rewrite(rewrite) => &rewrite.lemma,
            Action::LikeHead(pattern) | Action::LikeRhyme(pattern) => pattern,
        }
    }

    pub(super) fn specificity(&self) -> usize {
        let features = self.bundles.iter().map(|bundle| bundle.items().len()).min();
        features.unwrap_or(0) + 2 * self.pattern().letters() + self.condition.specificity()
    }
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
