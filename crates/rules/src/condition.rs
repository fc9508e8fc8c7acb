//! The syntax tree of conditions, and its parser.

use std::fmt;
use std::ops::Add;

use rulebench_text::limits::CONDITION_DEPTH;
use rulebench_text::{Span, Symbol};

use crate::{Cursor, Keyword, Parsed, Sign, TokenKind, within};

/// A word as written in a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: Symbol,
    pub span: Span,
}

/// Distances from a word, inclusive: `[-1]`, `[-5..-1]`, or `[+1..]` to the sentence's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Offsets {
    pub first: i32,
    pub last: i32,
}

impl Offsets {
    /// Further than any sentence is long.
    pub const FAR: i32 = 1 << 24;

    pub fn single(offset: i32) -> Self {
        Self { first: offset, last: offset }
    }

    pub fn is_single(self) -> bool {
        self.first == self.last
    }

    /// From the sentence's start to `last`.
    pub fn up_to(last: i32) -> Self {
        Self { first: -Self::FAR, last }
    }

    /// From `first` to the sentence's end.
    pub fn onwards(first: i32) -> Self {
        Self { first, last: Self::FAR }
    }

    /// The distance of the furthest word.
    pub fn reach(self) -> u32 {
        self.first.unsigned_abs().max(self.last.unsigned_abs())
    }

    /// Parses from the opening bracket on.
    pub fn parse(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        const WHAT: &str = "a distance such as -1 or +2";
        cursor.expect(Sign::OpenBracket)?;
        let first = if cursor.at(Sign::Through) { -Self::FAR } else { cursor.integer(WHAT)? };
        let last = match cursor.eat(Sign::Through) {
            true if cursor.at(Sign::CloseBracket) => Self::FAR,
            true => cursor.integer(WHAT)?,
            false => first,
        };
        cursor.expect(Sign::CloseBracket)?;
        Ok(Self { first: first.min(last), last: first.max(last) })
    }
}

/// The distances after one step and then another. An open end stays open.
impl Add for Offsets {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = |one: i32, other: i32| match [one, other]
            .into_iter()
            .find(|it| it.abs() == Self::FAR)
        {
            Some(open) => open,
            None => (one + other).clamp(-Self::FAR, Self::FAR),
        };
        Self { first: sum(self.first, other.first), last: sum(self.last, other.last) }
    }
}

impl fmt::Display for Offsets {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signed = |offset: i32| match offset {
            0 => "0".to_owned(),
            _ if offset.abs() >= Self::FAR => String::new(),
            _ => format!("{offset:+}"),
        };
        if self.is_single() {
            write!(formatter, "[{}]", signed(self.first))
        } else {
            write!(formatter, "[{}..{}]", signed(self.first), signed(self.last))
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// An anchor (`%A` and `A` alike, or `$`), an attribute or a feature.
    Name(Name),
    /// `[-1]`, and also `LeftNeighbor` and `RightNeighbor`.
    Offsets(Offsets),
}

/// The way from the rule's focus to what is tested: `%A.POS`, `[-1].word`, `gov[+1].pos`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub steps: Vec<Step>,
    pub span: Span,
}

impl Path {
    pub fn parse(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        let start = cursor.span();
        let mut steps = Vec::new();
        if cursor.eat(Sign::Dollar) {
            steps.push(Step::Name(Name { text: Symbol::new("$"), span: start }));
        } else if !cursor.at(Sign::OpenBracket) && !cursor.at(Sign::Dot) {
            cursor.eat(Sign::Percent);
            steps.push(named_step(cursor.name("a test such as [-1].word=的")?));
        }
        while steps.is_empty() || cursor.touches() {
            let mut ahead = *cursor;
            if cursor.at(Sign::OpenBracket) {
                steps.push(Step::Offsets(Offsets::parse(cursor)?));
            } else if (ahead.eat(Sign::Dot) || ahead.eat(Sign::Colon))
                && (ahead.touches() || steps.is_empty())
            {
                *cursor = ahead;
                if !cursor.at(Sign::OpenBracket) {
                    steps.push(named_step(cursor.name("an attribute such as word or pos")?));
                }
            } else {
                break;
            }
        }
        Ok(Self { steps, span: cursor.since(start) })
    }
}

fn named_step(name: Name) -> Step {
    match name.text.as_str().to_ascii_lowercase().as_str() {
        "leftneighbor" | "leftneighbour" => Step::Offsets(Offsets::single(-1)),
        "rightneighbor" | "rightneighbour" => Step::Offsets(Offsets::single(1)),
        _ => Step::Name(name),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `=`: some value of the attribute is listed.
    Any,
    /// `==`: every value of the attribute is listed.
    Only,
    /// `!=`: the opposite of `=`.
    None,
    Less,
    AtMost,
    Greater,
    AtLeast,
    /// A path alone, as in `[-1].edge`.
    Holds,
}

#[derive(Clone, Debug)]
pub enum Value {
    Literal(Name),
    /// `@name`
    Set(Name),
    Regex(regex::Regex, Span),
    /// Another word's attribute, or another phrase: `%B.word`, `[+1].pos`, `%np`.
    Path(Path),
}

impl Value {
    /// One or more values between bars.
    pub fn parse_alternatives(cursor: &mut Cursor<'_>) -> Parsed<Vec<Self>> {
        let mut values = vec![Self::parse(cursor)?];
        while cursor.eat(Sign::Bar) {
            values.push(Self::parse(cursor)?);
        }
        Ok(values)
    }

    pub fn parse(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        if let Some(regex) = cursor.regex() {
            return regex.map(|(regex, span)| Self::Regex(regex, span));
        }
        if cursor.eat(Sign::At) {
            return cursor.compound_name("the name of a set").map(Self::Set);
        }
        let mut ahead = *cursor;
        let marked =
            ahead.eat(Sign::Percent) || ahead.eat(Sign::Dollar) || ahead.eat(Sign::OpenBracket);
        if marked && ahead.touches() {
            return Path::parse(cursor).map(Self::Path);
        }
        cursor.compound_name("a word or tag").map(Self::Literal)
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Literal(name) | Self::Set(name) => name.span,
            Self::Regex(_, span) => *span,
            Self::Path(path) => path.span,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Test {
    pub path: Path,
    pub comparison: Comparison,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// Holds when empty.
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    Test(Test),
    /// `[+1..](pos=v, length=2) BARRIER (pos=w)`: one word in the range meets `sought`, and no
    /// nearer one meets `barrier`. Inside both, paths start from that word.
    Scan {
        range: Path,
        sought: Box<Condition>,
        barrier: Option<Box<Condition>>,
    },
}

impl Condition {
    pub const ALWAYS: Self = Self::All(Vec::new());

    /// Parses as far as the condition goes. A comma before `THEN` or `IF` is allowed.
    pub fn parse(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        Self::disjunction(cursor, 0)
    }

    /// `IF condition`, or the condition that always holds.
    pub fn parse_optional(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        if cursor.eat_keyword(Keyword::If) { Self::parse(cursor) } else { Ok(Self::ALWAYS) }
    }

    fn disjunction(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Self> {
        let mut options = vec![Self::conjunction(cursor, depth)?];
        while cursor.eat_keyword(Keyword::Or) {
            options.push(Self::conjunction(cursor, depth)?);
        }
        Ok(if options.len() == 1 { options.remove(0) } else { Self::Any(options) })
    }

    fn conjunction(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Self> {
        let mut parts = vec![Self::operand(cursor, depth)?];
        loop {
            let comma = cursor.eat(Sign::Comma);
            let ends = [Keyword::Then, Keyword::If, Keyword::Or, Keyword::Else, Keyword::Endif]
                .iter()
                .any(|next| cursor.at_keyword(next));
            if !(cursor.eat_keyword(Keyword::And) || comma && !ends && cursor.peek().is_some()) {
                return Ok(if parts.len() == 1 { parts.remove(0) } else { Self::All(parts) });
            }
            parts.push(Self::operand(cursor, depth)?);
        }
    }

    fn operand(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Self> {
        within(CONDITION_DEPTH, depth, cursor.span())?;
        if cursor.eat_keyword(Keyword::Not) {
            return Ok(Self::Not(Box::new(Self::operand(cursor, depth + 1)?)));
        }
        if cursor.at(Sign::OpenParen) {
            return Self::bracketed(cursor, depth);
        }
        let path = Path::parse(cursor)?;
        if cursor.at(Sign::OpenParen) && cursor.touches() {
            let sought = Box::new(Self::bracketed(cursor, depth)?);
            let barrier =
                cursor.eat_keyword(Keyword::Barrier).then(|| Self::bracketed(cursor, depth));
            return Ok(Self::Scan {
                range: path,
                sought,
                barrier: barrier.transpose()?.map(Box::new),
            });
        }
        let Some(comparison) = comparison(cursor) else {
            return Ok(Self::Test(Test {
                path,
                comparison: Comparison::Holds,
                values: Vec::new(),
            }));
        };
        Ok(Self::Test(Test { path, comparison, values: Value::parse_alternatives(cursor)? }))
    }

    fn bracketed(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Self> {
        cursor.expect(Sign::OpenParen)?;
        let inner = Self::disjunction(cursor, depth + 1)?;
        cursor.expect(Sign::CloseParen)?;
        Ok(inner)
    }
}

fn comparison(cursor: &mut Cursor<'_>) -> Option<Comparison> {
    let TokenKind::Sign(sign) = cursor.peek()?.kind else { return None };
    let comparison = match sign {
        Sign::Equal | Sign::Tilde => Comparison::Any,
        Sign::Only => Comparison::Only,
        Sign::NotEqual => Comparison::None,
        Sign::Less => Comparison::Less,
        Sign::AtMost => Comparison::AtMost,
        Sign::Greater => Comparison::Greater,
        Sign::AtLeast => Comparison::AtLeast,
        _ => return None,
    };
    cursor.advance();
    Some(comparison)
}
