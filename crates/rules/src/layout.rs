//! Where the rules and sets of a file, and the clauses of a rule, start and end.

use rulebench_text::Span;

use crate::lexer::count_line_ends;
use crate::{Keyword, Sign, Token, TokenKind};

pub(super) fn split_before(tokens: &[Token], starts: impl Fn(&[Token]) -> bool) -> Vec<&[Token]> {
    let mut parts = Vec::new();
    let mut start = 0;
    for end in 1..=tokens.len() {
        if end == tokens.len() || starts(&tokens[end..]) {
            parts.push(&tokens[start..end]);
            start = end;
        }
    }
    parts
}

/// English has the words "rule" and "set", so in small letters a name must follow.
pub(super) fn starts_block(source: &str, rest: &[Token]) -> bool {
    let keyword = rest[0].is_word(source, Keyword::Rule) || rest[0].is_word(source, Keyword::Set);
    let named = rest.get(1).is_some_and(|next| next.kind == TokenKind::Word && !next.starts_line);
    rest[0].starts_line && keyword && (named || matches!(rest[0].text(source), "RULE" | "SET"))
}

pub(super) fn starts_clause(source: &str, tokens: &[Token], index: usize) -> bool {
    use Sign::{Arrow, At, Bar, Equal, Minus, NotEqual, Only, OpenParen, Plus};
    let is_value = matches!(
        tokens[index - 1].kind,
        TokenKind::Sign(Equal | Only | NotEqual | Bar | OpenParen | Arrow | Plus | Minus | At)
    );
    let token = tokens[index];
    let keyword = [Keyword::Where, Keyword::Unless, Keyword::Example]
        .iter()
        .find(|word| token.is_word(source, word));
    keyword.is_some_and(|keyword| !is_value || token.text(source) == keyword.as_ref())
}

/// Whether `rest`, on a header's line, starts with the option `WEIGHED`. A body can start there too,
/// with the English word or a tag of that name, as in `weighed(VBD-VBN)` and `WEIGHED -> n`.
pub(super) fn is_weighed_option(source: &str, rest: &[Token]) -> bool {
    let starts_body = |next: &Token| match next.kind {
        _ if next.span.start == rest[0].span.end => true,
        TokenKind::Sign(Sign::OpenParen) => {
            !next.starts_line || rest[0].text(source).chars().any(char::is_lowercase)
        }
        TokenKind::Sign(sign) => !matches!(sign, Sign::Star | Sign::At | Sign::OpenBrace),
        _ => false,
    };
    rest[0].is_word(source, Keyword::Weighed) && !rest.get(1).is_some_and(starts_body)
}

/// The block's whole lines, with the comment lines that touch it above and below.
pub(super) fn extent(source: &str, all: &[Token], block: &[Token]) -> Span {
    let index_of = |token: &Token| all.partition_point(|other| other.span.start < token.span.start);
    let adjoins = |upper: usize, lower: usize| {
        let gap = &source[all[upper].span.end as usize..all[lower].span.start as usize];
        count_line_ends(gap) <= 1
    };
    let is_comment =
        |index: usize| all.get(index).is_some_and(|token| token.kind == TokenKind::Comment);
    let (mut first, mut last) = (index_of(&block[0]), index_of(&block[block.len() - 1]));
    while first > 0
        && is_comment(first - 1)
        && all[first - 1].starts_line
        && adjoins(first - 1, first)
    {
        first -= 1;
    }
    if is_comment(last + 1) && !all[last + 1].starts_line {
        last += 1;
    }
    let mut below = last;
    while is_comment(below + 1) && adjoins(below, below + 1) {
        below += 1;
    }
    // Comment lines that also touch the next block are that block's.
    if below + 1 == all.len() || !adjoins(below, below + 1) {
        last = below;
    }
    let start = source[..all[first].span.start as usize].trim_end_matches([' ', '\t']).len();
    Span::new(start, all[last].span.end as usize)
}
