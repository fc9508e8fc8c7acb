//! Splits rule text into tokens. Full-width punctuation counts as its ASCII twin.

use std::borrow::Cow;

use rulebench_text::{Span, composed, fold_width};
use strum::{Display, EnumIter, EnumString, IntoStaticStr};

/// Two-character signs come first, so that the longest one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter)]
pub enum Sign {
    Arrow,
    Yields,
    Only,
    NotEqual,
    AtMost,
    AtLeast,
    Through,
    Equal,
    Less,
    Greater,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Dot,
    Colon,
    Semicolon,
    Bar,
    Plus,
    Minus,
    Star,
    Question,
    Bang,
    Percent,
    Dollar,
    At,
    Tilde,
}

impl Sign {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Arrow => "->",
            Self::Yields => "=>",
            Self::Only => "==",
            Self::NotEqual => "!=",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Through => "..",
            Self::Equal => "=",
            Self::Less => "<",
            Self::Greater => ">",
            Self::OpenParen => "(",
            Self::CloseParen => ")",
            Self::OpenBracket => "[",
            Self::CloseBracket => "]",
            Self::OpenBrace => "{",
            Self::CloseBrace => "}",
            Self::Comma => ",",
            Self::Dot => ".",
            Self::Colon => ":",
            Self::Semicolon => ";",
            Self::Bar => "|",
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Star => "*",
            Self::Question => "?",
            Self::Bang => "!",
            Self::Percent => "%",
            Self::Dollar => "$",
            Self::At => "@",
            Self::Tilde => "~",
        }
    }
}

/// The words that the shared language reserves. Stages add their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "UPPERCASE", ascii_case_insensitive)]
pub enum Keyword {
    Rule,
    Set,
    Level,
    Priority,
    Off,
    Weighed,
    If,
    Then,
    Else,
    Endif,
    And,
    Or,
    Not,
    Barrier,
    Where,
    Unless,
    Example,
}

impl AsRef<str> for Keyword {
    fn as_ref(&self) -> &str {
        self.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A run of anything but spaces and signs: a name, word, tag, number or keyword.
    Word,
    Quoted,
    /// `/.../`
    Regex,
    Sign(Sign),
    Comment,
    /// A quotation or regular expression that its line does not close.
    Unclosed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// Bytes of the source.
    pub span: Span,
    pub starts_line: bool,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.span.range()]
    }

    /// What the token stands for: its text, composed, without quotes, slashes or their escapes.
    pub fn value(self, source: &str) -> Cow<'_, str> {
        let mut inner = self.text(source).chars();
        if !matches!(self.kind, TokenKind::Quoted | TokenKind::Regex) {
            return composed(inner.as_str());
        }
        inner.next();
        inner.next_back();
        if self.kind == TokenKind::Regex || !inner.as_str().contains('\\') {
            return composed(inner.as_str());
        }
        let mut value = String::new();
        while let Some(character) = inner.next() {
            value.extend(if character == '\\' { inner.next() } else { Some(character) });
        }
        composed(&value).into_owned().into()
    }

    /// Whether this is the bare word `keyword`, in any case or width.
    pub fn is_word(self, source: &str, keyword: impl AsRef<str>) -> bool {
        let folded = self.text(source).chars().map(|c| fold_width(c).to_ascii_uppercase());
        self.kind == TokenKind::Word
            && folded.eq(keyword.as_ref().chars().map(|c| c.to_ascii_uppercase()))
    }
}

/// All tokens of `source`, comments included.
pub fn lex(source: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let (mut start, mut starts_line) = (0, true);
    while let Some(first) = source[start..].chars().next() {
        if is_space(first) {
            starts_line |= is_line_end(first);
            start += first.len_utf8();
            continue;
        }
        let (kind, length) = next_token(first, &source[start..]);
        tokens.push(Token { kind, span: Span::new(start, start + length), starts_line });
        (start, starts_line) = (start + length, false);
    }
    tokens
}

/// `text` as rule source that reads back as that one word or tag: quoted if it has to be.
pub fn literal(text: &str) -> Cow<'_, str> {
    let plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() && !ends_word(c));
    let folded: String = text.chars().map(fold_width).collect();
    if plain && folded.parse::<Keyword>().is_err() {
        return text.into();
    }
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"")).into()
}

fn next_token(first: char, rest: &str) -> (TokenKind, usize) {
    match as_syntax(first) {
        '#' => (TokenKind::Comment, rest.find(is_line_end).unwrap_or(rest.len())),
        '"' if first == '"' => delimited(rest, &['"'], TokenKind::Quoted),
        '"' => delimited(rest, &['”', '“', '＂'], TokenKind::Quoted),
        '/' => delimited(rest, &[first], TokenKind::Regex),
        '→' => (TokenKind::Sign(Sign::Arrow), first.len_utf8()),
        _ => sign(rest)
            .unwrap_or_else(|| (TokenKind::Word, rest.find(ends_word).unwrap_or(rest.len()))),
    }
}

fn sign(rest: &str) -> Option<(TokenKind, usize)> {
    if !rest.starts_with(ends_word) {
        return None;
    }
    <Sign as strum::IntoEnumIterator>::iter().find_map(|sign| {
        let spelling = sign.spelling();
        let typed = rest.chars().take(spelling.len());
        let length = typed.clone().map(char::len_utf8).sum();
        typed.map(as_syntax).eq(spelling.chars()).then_some((TokenKind::Sign(sign), length))
    })
}

fn delimited(rest: &str, closers: &[char], kind: TokenKind) -> (TokenKind, usize) {
    let mut escaped = false;
    for (offset, character) in rest.char_indices().skip(1) {
        if is_line_end(character) {
            return (TokenKind::Unclosed, offset);
        }
        if !escaped && closers.contains(&character) {
            return (kind, offset + character.len_utf8());
        }
        escaped = !escaped && character == '\\';
    }
    (TokenKind::Unclosed, rest.len())
}

/// The ASCII character whose key gives `character` under a Chinese input method.
fn as_syntax(character: char) -> char {
    match character {
        '。' => '.',
        '【' => '[',
        '】' => ']',
        '《' => '<',
        '》' => '>',
        '“' | '”' => '"',
        '￥' => '$',
        '−' => '-',
        _ => fold_width(character),
    }
}

fn ends_word(character: char) -> bool {
    is_space(character) || "=<>()[]{},.:;|+-*?!%$@~#\"/→".contains(as_syntax(character))
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

pub(super) fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

pub(super) fn count_line_ends(text: &str) -> usize {
    text.matches(is_line_end).count() - text.matches("\r\n").count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn kinds(source: &str) -> Vec<TokenKind> {
        lex(source).iter().map(|token| token.kind).collect()
    }

    #[test]
    fn input_method_punctuation_is_syntax() {
        assert_eq!(kinds("【－1】。word＝“，”｜之，v－》n"), kinds("[-1].word=\"，\"|之,v->n"));
    }

    proptest! {
        #![proptest_config(rulebench_text::seeded!(256))]

        #[test]
        fn literals_read_back_as_one_token(text in "[^\r\n]{0,8}|if|[\"\\\\#“”，。]{1,3}") {
            let source = literal(&text);
            let tokens = lex(&source);
            prop_assert_eq!(tokens.len(), 1);
            prop_assert_eq!(tokens[0].value(&source), composed(&text));
        }
    }
}
