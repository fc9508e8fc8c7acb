//! Reads a query: one condition, or a sequence of words, tags, categories and conditions.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_engine::Layer;
use rulebench_rules::{
    Comparison, Condition, Cursor, Diagnostic, Keyword, Name, Parsed, Path, Sign, Step, Test,
    Token, TokenKind, Value, lex,
};
use rulebench_text::limits::{QUERY_ELEMENTS, QUERY_REPEATS, RULE_TOKENS};
use rulebench_text::{Ordered, Span, Symbol};
use rustc_hash::FxHashSet;

use super::structure::{Annotation, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeat {
    Once,
    Optional,
    /// Any number of times, as few as will do.
    Any,
}

/// One place of a sequence. `C` is its condition, as written or compiled.
#[derive(Clone, Debug)]
pub(super) struct Element<C> {
    pub condition: C,
    pub repeat: Repeat,
    /// Whether phrases can match it, as well as words.
    pub is_phrasal: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Pattern<C> {
    pub elements: Vec<Element<C>>,
    /// The `WHERE` clause, on the whole match.
    pub guard: C,
}

/// The names that a bare word of a sequence can be, besides a word.
pub(super) struct Labels<'a> {
    pub tags: &'a [Tag],
    pub categories: FxHashSet<Symbol>,
}

impl Pattern<Condition> {
    pub fn parse(text: &str, labels: &Labels<'_>) -> Parsed<Self> {
        let tokens = lex(text).into_iter().filter(|token| token.kind != TokenKind::Comment);
        let tokens = tokens.collect_vec();
        let fault = |message: String| Diagnostic::error(Span::new(0, text.len()), message);
        RULE_TOKENS.admit(tokens.len()).map_err(|limit| fault(limit.to_string()))?;
        let mut cursor = Cursor::new(text, &tokens, Span::default());
        let mut elements = Vec::new();
        if is_one_condition(text, &tokens) {
            elements.push(element(Condition::parse(&mut cursor)?, Repeat::Once));
        } else {
            while cursor.peek().is_some_and(|token| !is_where(text, token)) {
                elements.push(next_element(&mut cursor, labels)?);
                cursor.eat(Sign::Plus);
            }
        }
        let has_guard = cursor.eat_keyword(Keyword::Where);
        let guard = if has_guard { Condition::parse(&mut cursor)? } else { Condition::ALWAYS };
        cursor.peek().map_or(Ok(()), |_| Err(cursor.expected("the end of the pattern")))?;
        if elements.iter().all(|element| element.repeat != Repeat::Once) {
            return Err(fault("the pattern asks for nothing".to_owned())
                .with_hint("give a word, a tag, or a condition such as [-1].word=的"));
        }
        let repeats = elements.iter().filter(|element| element.repeat == Repeat::Any).count();
        let admitted = QUERY_ELEMENTS.admit(elements.len()).and(QUERY_REPEATS.admit(repeats));
        admitted.map_err(|limit| fault(limit.to_string()))?;
        Ok(Self { elements, guard })
    }

    /// The stage whose gold has the annotation that the pattern speaks of, if it needs any.
    pub fn needed_stage(&self) -> Option<Layer> {
        use Relation::{Child, Dependent, Gov, Grand, Sibling};
        let conditions = self.elements.iter().map(|element| &element.condition);
        let names =
            conditions.chain([&self.guard]).flat_map(paths).flat_map(|(path, _)| names(path));
        let stages = names.filter_map(|name| match (name.parse(), name.parse()) {
            (Ok(Gov | Dependent | Grand | Sibling | Child), _) | (_, Ok(Annotation::Rel)) => {
                Some(Layer::Arcs)
            }
            (Ok(_), _) | (_, Ok(Annotation::Cat | Annotation::Role)) => Some(Layer::Tree),
            _ => None,
        });
        // A `child` beside a category or a tree's relation is a daughter.
        stages.min()
    }

    /// The strings that the pattern asks for, if it only names a word.
    pub fn strings(&self) -> Option<Vec<Symbol>> {
        let [Element { condition: Condition::Test(test), .. }] = &self.elements[..] else {
            return None;
        };
        let string = |value: &Value| match value {
            Value::Literal(name) => Some(name.text),
            _ => None,
        };
        let is_own_word = test.path.steps.len() == 1 && names(&test.path).eq(["word"]);
        let strings = test.values.iter().map(string).unique();
        (is_own_word && test.comparison == Comparison::Any).then(|| strings.collect())?
    }
}

fn is_where(text: &str, token: Token) -> bool {
    token.text(text) == Keyword::Where.as_ref()
}

/// A sequence has nothing outside its brackets but names and repeats. Its words can be "and" or
/// "not", so only capitals make those keywords here.
fn is_one_condition(text: &str, tokens: &[Token]) -> bool {
    use Sign::{At, Bar, CloseParen, Colon, Dollar, Minus, OpenParen, Plus, Question, Star};
    let (mut depth, mut word_end) = (0usize, None);
    tokens.iter().take_while(|token| !is_where(text, **token)).any(|token| {
        let follows_a_name = word_end == Some(token.span.start);
        word_end = (token.kind == TokenKind::Word).then_some(token.span.end);
        match token.kind {
            TokenKind::Sign(OpenParen) => {
                depth += 1;
                depth == 1 && follows_a_name
            }
            TokenKind::Sign(CloseParen) => {
                depth = depth.saturating_sub(1);
                false
            }
            _ if depth > 0 => false,
            TokenKind::Sign(At | Bar | Colon | Dollar | Minus | Plus | Question | Star) => false,
            TokenKind::Sign(_) => true,
            _ => matches!(token.text(text), "AND" | "OR" | "NOT"),
        }
    })
}

fn next_element(cursor: &mut Cursor<'_>, labels: &Labels<'_>) -> Parsed<Element<Condition>> {
    let condition = if cursor.eat(Sign::OpenParen) {
        let condition = Condition::parse(cursor)?;
        cursor.expect(Sign::CloseParen)?;
        condition
    } else if cursor.eat_keyword("_") {
        Condition::ALWAYS
    } else {
        named(cursor, labels)?
    };
    let repeat = if cursor.eat(Sign::Question) {
        Repeat::Optional
    } else if cursor.eat(Sign::Star) {
        Repeat::Any
    } else {
        Repeat::Once
    };
    Ok(element(condition, repeat))
}

/// `v|vn`, `np`, `比`, `@set` or `/expression/`: a tag or category if the gold has one, else a word.
fn named(cursor: &mut Cursor<'_>, labels: &Labels<'_>) -> Parsed<Condition> {
    let source = cursor.source();
    let attribute = |value: &Value| match value {
        Value::Literal(name) if source[name.span.range()] != *name.text.as_str() => "word",
        Value::Literal(name) if labels.categories.contains(&name.text) => "cat",
        Value::Literal(name) if labels.tags.contains(&name.text) => "pos",
        _ => "word",
    };
    let values = Value::parse_alternatives(cursor)?.into_iter().ordered_by_key(attribute);
    let mut tests = Vec::new();
    for (attribute, values) in &values.chunk_by(attribute) {
        let span = cursor.previous();
        let path = Path { steps: vec![Step::Name(Name { text: attribute.into(), span })], span };
        tests.push(Test { path, comparison: Comparison::Any, values: values.collect() });
    }
    // Beside a category, a tag must not match the phrases that it heads.
    if let [category, tag, ..] = &mut tests[..]
        && names(&category.path).eq(["cat"])
        && names(&tag.path).eq(["pos"])
    {
        tag.path = category.path.clone();
    }
    let mut options = tests.into_iter().map(Condition::Test).collect_vec();
    Ok(if options.len() == 1 { options.remove(0) } else { Condition::Any(options) })
}

fn element(condition: Condition, repeat: Repeat) -> Element<Condition> {
    let paths = paths(&condition);
    let is_cat = |name: &str| name.parse() == Ok(Annotation::Cat);
    let mentions_cat = paths.iter().any(|(path, _)| names(path).any(is_cat));
    let is_phrasal = paths.iter().filter(|(_, in_scan)| !in_scan).any(|(path, _)| {
        let Some(Step::Name(first)) = path.steps.first() else { return false };
        match first.text.as_str().parse() {
            Ok(Relation::Head | Relation::Descendant) => true,
            Ok(Relation::Child) => mentions_cat,
            _ => is_cat(first.text.as_str()),
        }
    });
    Element { condition, repeat, is_phrasal }
}

fn names(path: &Path) -> impl Iterator<Item = &'static str> {
    path.steps.iter().filter_map(|step| match step {
        Step::Name(name) => Some(name.text.as_str()),
        Step::Offsets(_) => None,
    })
}

/// The left side of every test, and whether it lies inside a scan.
fn paths(condition: &Condition) -> Vec<(&Path, bool)> {
    let (mut found, mut pending) = (Vec::new(), vec![(condition, false)]);
    while let Some((condition, in_scan)) = pending.pop() {
        match condition {
            Condition::All(parts) | Condition::Any(parts) => {
                pending.extend(parts.iter().map(|part| (part, in_scan)));
            }
            Condition::Not(inner) => pending.push((inner, in_scan)),
            Condition::Test(test) => found.push((&test.path, in_scan)),
            Condition::Scan { range, sought, barrier } => {
                found.push((range, in_scan));
                pending.extend([sought].into_iter().chain(barrier).map(|inner| (&**inner, true)));
            }
        }
    }
    found
}
