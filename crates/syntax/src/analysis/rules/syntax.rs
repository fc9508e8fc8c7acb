//! The body of an analysis rule as it is written.

use rulebench_engine::Snippet;
use rulebench_rules::{
    Condition, Cursor, Diagnostic, Keyword, Name, Parsed, Sign, Token, TokenKind, within,
};
use rulebench_text::limits::{CONDITION_DEPTH, DAUGHTERS};
use rulebench_text::{Span, fold_width};

pub const WEIGHT: &str = "WEIGHT";

pub const SNIPPETS: &[Snippet] = &[
    Snippet { title: "A head and its dependents", body: "np -> (a|ap)* !n" },
    Snippet { title: "A particular word", body: "np -> modifier:(n|np) u[word=的] !(n|np)" },
    Snippet { title: "A case of the verb's frame", body: "vp -> !(v|vp) accusative:(n|np)" },
    Snippet {
        title: "Agreement, and a feature of the mother",
        body: "s -> np !vp\n%np.number=%vp.number\nIF %np.sem=human THEN $.agent=yes ELSE $.agent=no ENDIF",
    },
];

/// What stands for a category.
#[derive(Clone, Copy, Debug)]
pub enum Category {
    Named(Name),
    /// `@name`
    Set(Name),
    /// `NN..`: every tag that starts so.
    Family(Name),
    /// `_`
    Any,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub category: Category,
    /// The conditions in square brackets.
    pub refinements: Vec<Condition>,
}

#[derive(Clone, Debug)]
pub struct WrittenDaughter {
    pub role: Option<Name>,
    pub is_head: bool,
    pub alternatives: Vec<Alternative>,
    pub optional: bool,
    pub repeats: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Clause {
    Constraints(Condition),
    /// `IF` without `THEN`.
    Guard(Condition),
    Branch {
        test: Condition,
        then: Vec<Clause>,
        otherwise: Vec<Clause>,
    },
}

#[derive(Clone, Debug)]
pub struct WrittenRule {
    pub mother: Name,
    /// What the square brackets after the mother set.
    pub mother_features: Option<Condition>,
    pub daughters: Vec<WrittenDaughter>,
    pub head: usize,
    pub clauses: Vec<Clause>,
    pub weight: Option<Weight>,
    /// The end of the body, where a weight belongs.
    pub end: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Weight {
    pub value: f64,
    /// The number alone.
    pub span: Span,
}

impl WrittenRule {
    pub fn parse(body: Cursor<'_>) -> Parsed<Self> {
        let (source, tokens) = (body.source(), body.rest());
        let weighted = (1..tokens.len()).rfind(|&index| starts_weight(source, &tokens[index..]));
        let (logic, weight) = tokens.split_at(weighted.unwrap_or(tokens.len()));
        let cursor = &mut Cursor::new(source, logic, body.previous());
        let mother = cursor.compound_name("a production such as np -> ap !np")?;
        let mother_features = refinement(cursor)?;
        cursor.expect(Sign::Arrow)?;
        let daughters = daughters(cursor)?;
        let head = head(&daughters)?;
        let count = |keyword| logic.iter().filter(|token| token.is_word(source, keyword)).count();
        let nesting = Nesting { closed: count(Keyword::Endif) >= count(Keyword::Then), depth: 0 };
        let clauses = clauses(cursor, nesting)?;
        cursor.expect_end()?;
        let weight = weight
            .split_first()
            .map(|(keyword, number)| Weight::parse(Cursor::new(source, number, keyword.span)));
        let end = tokens.last().map_or(0, |token| token.span.end);
        Ok(Self {
            mother,
            mother_features,
            daughters,
            head,
            clauses,
            weight: weight.transpose()?,
            end,
        })
    }
}

/// A feature may be called `weight`, so in small letters a number must follow.
fn starts_weight(source: &str, rest: &[Token]) -> bool {
    let is_number = |token: &Token| token.text(source).starts_with(char::is_numeric);
    rest[0].is_word(source, WEIGHT)
        && (rest[0].text(source) == WEIGHT || rest.get(1).is_some_and(is_number))
}

impl Weight {
    fn parse(mut cursor: Cursor<'_>) -> Parsed<Self> {
        let error = cursor.expected("a weight above 0, such as 0.5");
        let start = cursor.advance().ok_or_else(|| error.clone())?.span;
        while cursor.touches() {
            cursor.advance();
        }
        let span = cursor.since(start);
        let digits: String = cursor.source()[span.range()].chars().map(fold_width).collect();
        let value = digits.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0);
        let value = value.ok_or(Diagnostic { span, ..error })?;
        cursor
            .expect_end()
            .map_err(|error| error.with_hint("WEIGHT comes after all constraints"))?;
        Ok(Self { value, span })
    }
}

fn daughters(cursor: &mut Cursor<'_>) -> Parsed<Vec<WrittenDaughter>> {
    let mut daughters = vec![daughter(cursor)?];
    while continues_production(*cursor) {
        within(DAUGHTERS, daughters.len() + 1, cursor.span())?;
        daughters.push(daughter(cursor)?);
    }
    Ok(daughters)
}

fn continues_production(mut cursor: Cursor<'_>) -> bool {
    let Some(token) = cursor.peek() else { return false };
    match token.kind {
        TokenKind::Sign(Sign::Percent | Sign::Dollar | Sign::Comma | Sign::Semicolon) => false,
        TokenKind::Sign(Sign::Bang) => true,
        TokenKind::Sign(Sign::OpenParen) if token.starts_line => daughter(&mut cursor).is_ok(),
        _ => !token.starts_line && !cursor.at_keyword(Keyword::If),
    }
}

fn daughter(cursor: &mut Cursor<'_>) -> Parsed<WrittenDaughter> {
    let start = cursor.span();
    let mut is_head = cursor.eat(Sign::Bang);
    let mut ahead = *cursor;
    let role = ahead.name("").ok().filter(|_| ahead.eat(Sign::Colon));
    if role.is_some() {
        *cursor = ahead;
        is_head |= cursor.eat(Sign::Bang);
    }
    let bracketed = cursor.eat(Sign::OpenParen);
    let mut alternatives = vec![alternative(cursor)?];
    while cursor.eat(Sign::Bar) {
        alternatives.push(alternative(cursor)?);
    }
    if bracketed {
        cursor.expect(Sign::CloseParen)?;
        let shared = refinement(cursor)?;
        alternatives.iter_mut().for_each(|each| each.refinements.extend(shared.clone()));
    }
    let marks =
        [(Sign::Question, true, false), (Sign::Star, true, true), (Sign::Plus, false, true)];
    let mark = marks.into_iter().find(|(sign, ..)| cursor.eat(*sign));
    let (optional, repeats) =
        mark.map_or((false, false), |(_, optional, repeats)| (optional, repeats));
    Ok(WrittenDaughter {
        role,
        is_head,
        alternatives,
        optional,
        repeats,
        span: cursor.since(start),
    })
}

fn alternative(cursor: &mut Cursor<'_>) -> Parsed<Alternative> {
    let category = if cursor.eat(Sign::At) {
        Category::Set(cursor.compound_name("the name of a set")?)
    } else if cursor.eat_keyword("_") {
        Category::Any
    } else {
        let name = cursor.compound_name("a tag or the label of a phrase")?;
        if cursor.eat(Sign::Through) { Category::Family(name) } else { Category::Named(name) }
    };
    Ok(Alternative { category, refinements: refinement(cursor)?.into_iter().collect() })
}

fn refinement(cursor: &mut Cursor<'_>) -> Parsed<Option<Condition>> {
    if !(cursor.touches() && cursor.eat(Sign::OpenBracket)) {
        return Ok(None);
    }
    let condition = Condition::parse(cursor)?;
    cursor.expect(Sign::CloseBracket)?;
    Ok(Some(condition))
}

fn head(daughters: &[WrittenDaughter]) -> Parsed<usize> {
    let mut heads =
        (0..daughters.len()).filter(|&at| daughters[at].is_head || daughters.len() == 1);
    let Some(head) = heads.next() else {
        let span = daughters[0].span.cover(daughters[daughters.len() - 1].span);
        return Err(Diagnostic::error(span, "no daughter is marked as the head")
            .with_hint("put `!` before one of them"));
    };
    if let Some(second) = heads.next() {
        return Err(Diagnostic::error(daughters[second].span, "a phrase has only one head"));
    }
    if daughters[head].optional || daughters[head].repeats {
        return Err(Diagnostic::error(
            daughters[head].span,
            "the head cannot be optional or repeated",
        )
        .with_hint("write the other occurrences as a daughter of their own: n* !n"));
    }
    Ok(head)
}

#[derive(Clone, Copy)]
struct Nesting {
    /// Whether every `THEN` has its `ENDIF`. If not, a later `IF` ends the open one.
    closed: bool,
    depth: usize,
}

fn clauses(cursor: &mut Cursor<'_>, nesting: Nesting) -> Parsed<Vec<Clause>> {
    let mut clauses = Vec::new();
    loop {
        while cursor.eat(Sign::Dot) || cursor.eat(Sign::Semicolon) || cursor.eat(Sign::Comma) {}
        let ends_branch = cursor.at_keyword(Keyword::Else)
            || cursor.at_keyword(Keyword::Endif)
            || cursor.at_keyword(Keyword::If) && !nesting.closed && !clauses.is_empty();
        if cursor.peek().is_none() || nesting.depth > 0 && ends_branch {
            return Ok(clauses);
        }
        clauses.push(match cursor.eat_keyword(Keyword::If) {
            true => branch(cursor, Nesting { depth: nesting.depth + 1, ..nesting })?,
            false => Clause::Constraints(Condition::parse(cursor)?),
        });
    }
}

fn branch(cursor: &mut Cursor<'_>, nesting: Nesting) -> Parsed<Clause> {
    within(CONDITION_DEPTH, nesting.depth, cursor.span())?;
    let test = Condition::parse(cursor)?;
    if !cursor.eat_keyword(Keyword::Then) {
        return Ok(Clause::Guard(test));
    }
    let arm = |cursor: &mut Cursor<'_>| match clauses(cursor, nesting)? {
        none if none.is_empty() => Err(cursor.expected("a constraint such as $.number=plural")),
        some => Ok(some),
    };
    let then = arm(cursor)?;
    let otherwise = if cursor.eat_keyword(Keyword::Else) { arm(cursor)? } else { Vec::new() };
    cursor.eat_keyword(Keyword::Endif);
    Ok(Clause::Branch { test, then, otherwise })
}
