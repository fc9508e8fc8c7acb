//! The steps that every parser of rule text is made of.

use rulebench_text::{Span, Symbol, fold_width};
use strum::IntoEnumIterator;

use crate::{Diagnostic, Keyword, Name, Parsed, Sign, Token, TokenKind};

/// A place in a run of tokens. Copy it to look ahead.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    source: &'a str,
    rest: &'a [Token],
    previous: Span,
}

impl<'a> Cursor<'a> {
    /// A cursor over `tokens`, which hold no comments. `before` is blamed if there are none.
    pub fn new(source: &'a str, tokens: &'a [Token], before: Span) -> Self {
        Self { source, rest: tokens, previous: before }
    }

    pub fn source(&self) -> &'a str {
        self.source
    }

    pub fn peek(&self) -> Option<Token> {
        self.rest.first().copied()
    }

    /// The tokens not yet taken.
    pub fn rest(&self) -> &'a [Token] {
        self.rest
    }

    pub fn advance(&mut self) -> Option<Token> {
        let (&token, rest) = self.rest.split_first()?;
        (self.rest, self.previous) = (rest, token.span);
        Some(token)
    }

    /// The span of the next token, or of the last one at the end.
    pub fn span(&self) -> Span {
        self.peek().map_or(self.previous, |token| token.span)
    }

    /// The span of the last token taken.
    pub fn previous(&self) -> Span {
        self.previous
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.cover(self.previous)
    }

    /// Whether the next token follows the last with no space between.
    pub fn touches(&self) -> bool {
        self.peek().is_some_and(|token| token.span.start == self.previous.end)
    }

    pub fn at(&self, sign: Sign) -> bool {
        self.peek().is_some_and(|token| token.kind == TokenKind::Sign(sign))
    }

    pub fn eat(&mut self, sign: Sign) -> bool {
        self.at(sign) && self.advance().is_some()
    }

    pub fn expect(&mut self, sign: Sign) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{}`", sign.spelling()))) }
    }

    pub fn at_keyword(&self, keyword: impl AsRef<str>) -> bool {
        self.peek().is_some_and(|token| token.is_word(self.source, keyword))
    }

    pub fn eat_keyword(&mut self, keyword: impl AsRef<str>) -> bool {
        self.at_keyword(keyword) && self.advance().is_some()
    }

    pub fn expect_keyword(&mut self, keyword: impl AsRef<str>) -> Parsed<()> {
        let keyword = keyword.as_ref();
        if self.eat_keyword(keyword) { Ok(()) } else { Err(self.expected(keyword)) }
    }

    pub fn expect_end(&self) -> Parsed<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("the end of the rule")))
    }

    /// A bare or quoted word. `what` names it in the error.
    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        match self.peek() {
            Some(token @ Token { kind: TokenKind::Word | TokenKind::Quoted, .. })
                if !self.at_clause() =>
            {
                self.advance();
                Ok(Name { text: Symbol::new(&token.value(self.source)), span: token.span })
            }
            _ => Err(self.expected(what)),
        }
    }

    /// Like [`Cursor::name`], but `nsubj:pass`, `NP-SBJ` and `PRP$` need no quotes.
    pub fn compound_name(&mut self, what: &str) -> Parsed<Name> {
        let bare = self.peek().is_some_and(|token| token.kind == TokenKind::Word);
        let first = self.name(what)?;
        while bare && self.touches() {
            let mut ahead = *self;
            let joined = (ahead.eat(Sign::Minus) || ahead.eat(Sign::Colon))
                && ahead.touches()
                && ahead.advance().is_some_and(|token| token.kind == TokenKind::Word);
            if joined {
                *self = ahead;
            } else if !self.eat(Sign::Dollar) {
                break;
            }
        }
        let span = self.since(first.span);
        Ok(if span == first.span {
            first
        } else {
            Name { text: Symbol::new(&self.source[span.range()]), span }
        })
    }

    /// A whole number, with or without its sign.
    pub fn integer(&mut self, what: &str) -> Parsed<i32> {
        let negative = self.eat(Sign::Minus);
        if !negative {
            self.eat(Sign::Plus);
        }
        let digits = self
            .peek()
            .map(|token| token.text(self.source).chars().map(fold_width).collect::<String>());
        let magnitude: u16 =
            digits.and_then(|digits| digits.parse().ok()).ok_or_else(|| self.expected(what))?;
        self.advance();
        Ok(if negative { -i32::from(magnitude) } else { magnitude.into() })
    }

    /// A `/regular expression/`, if one comes next, and its span.
    pub fn regex(&mut self) -> Option<Parsed<(regex::Regex, Span)>> {
        let token = self.peek().filter(|token| token.kind == TokenKind::Regex)?;
        self.advance();
        let compiled = regex::Regex::new(&token.value(self.source)).map_err(|error| {
            let report = error.to_string();
            let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Diagnostic::error(token.span, format!("bad regular expression: {cause}"))
        });
        Some(compiled.map(|regex| (regex, token.span)))
    }

    /// The error for finding something other than `what` here.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let Some(token) = self.peek() else {
            return Diagnostic::error(self.previous, format!("expected {what} after this"));
        };
        let text = token.text(self.source);
        let error = Diagnostic::error(token.span, format!("expected {what}, found `{text}`"));
        match token.kind {
            TokenKind::Unclosed => Diagnostic::error(token.span, "this is not closed on its line")
                .with_hint("end it with the mark that starts it, or put that mark in quotes"),
            TokenKind::Sign(_)
                if !text.is_ascii() || what.contains("word") || what.contains("tag") =>
            {
                error.with_hint(format!("to mean the mark itself, put it in quotes: \"{text}\""))
            }
            TokenKind::Word if text.len() > 1 && text.is_ascii() => {
                let others = Keyword::iter()
                    .map(<&str>::from)
                    .filter(|other| !other.eq_ignore_ascii_case(text));
                error.suggesting(text, others)
            }
            _ => error,
        }
    }

    /// In capitals, these keywords are never taken for a word: `word= THEN n` lacks its word.
    fn at_clause(&self) -> bool {
        let text = self.peek().map(|token| token.text(self.source));
        matches!(text, Some("IF" | "THEN" | "ELSE" | "ENDIF"))
    }
}
