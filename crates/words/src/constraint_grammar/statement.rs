//! Cuts a CG-3 grammar into statements and their tokens.

/// Headings need no `;` unless they are given a name.
const HEADINGS: [&str; 9] = [
    "SETS",
    "MAPPINGS",
    "CORRECTIONS",
    "CONSTRAINTS",
    "SECTION",
    "BEFORE-SECTIONS",
    "AFTER-SECTIONS",
    "NULL-SECTION",
    "END",
];
/// At the start of a line, these show that the statement before lacks its `;`.
const OPENERS: [&str; 4] = ["LIST", "SET", "SELECT", "REMOVE"];

#[derive(Clone, Debug)]
pub(super) struct Statement<'a> {
    /// Where it starts, counted from 1.
    pub line: usize,
    /// Never empty, and without the `;`.
    pub tokens: Vec<&'a str>,
    pub is_closed: bool,
}

/// `tokens` on one line.
pub(super) fn spelled(tokens: &[&str]) -> String {
    let mut text = String::new();
    for (index, &token) in tokens.iter().enumerate() {
        let is_spaced = index > 0 && token != ")" && tokens[index - 1] != "(";
        text += if is_spaced { " " } else { "" };
        text += token;
    }
    text
}

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
    starts_line: bool,
}

pub(super) fn statements(source: &str) -> Vec<Statement<'_>> {
    let tokens: Vec<Token<'_>> = source.lines().zip(1..).flat_map(tokens_of_line).collect();
    let (mut rest, mut statements) = (&tokens[..], Vec::new());
    while let Some(first) = rest.first() {
        let (length, is_closed) = extent(rest);
        let tokens: Vec<&str> = rest[..length].iter().map(|token| token.text).collect();
        if !tokens.is_empty() {
            statements.push(Statement { line: first.line, tokens, is_closed });
        }
        let has_semicolon = rest.get(length).is_some_and(|token| token.text == ";");
        rest = &rest[length + usize::from(has_semicolon)..];
    }
    statements
}

/// How many of `tokens` make the next statement, and whether it ends as it should.
fn extent(tokens: &[Token<'_>]) -> (usize, bool) {
    if HEADINGS.iter().any(|heading| heading.eq_ignore_ascii_case(tokens[0].text)) {
        let is_named = matches!(tokens, [_, name, end, ..] if !name.starts_line && end.text == ";");
        return (1 + usize::from(is_named), true);
    }
    // The rules between the braces of a `WITH` hold only under its conditions.
    let mut braces = 0usize;
    for (index, token) in tokens.iter().enumerate() {
        let opens = || {
            let keyword = token.text.split(':').next().unwrap_or_default();
            OPENERS.contains(&keyword) || HEADINGS.contains(&token.text)
        };
        let follows_word_form = index == 1 && tokens[0].text.starts_with('"');
        match token.text {
            "{" => braces += 1,
            "}" => braces = braces.saturating_sub(1),
            _ if braces > 0 => {}
            ";" => return (index, true),
            _ if index > 0 && token.starts_line && !follows_word_form && opens() => {
                return (index, false);
            }
            _ => {}
        }
    }
    (tokens.len(), false)
}

fn tokens_of_line((text, line): (&str, usize)) -> Vec<Token<'_>> {
    let (mut rest, mut tokens) = (text.trim_start(), Vec::new());
    while !rest.is_empty() && !rest.starts_with('#') {
        let (text, after) = rest.split_at(token_length(rest));
        tokens.push(Token { text, line, starts_line: tokens.is_empty() });
        rest = after.trim_start();
    }
    tokens
}

fn token_length(rest: &str) -> usize {
    let (mut is_quoted, mut is_escaped) = (rest.starts_with('"'), false);
    for (offset, character) in rest.char_indices() {
        match character {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '"' if offset > 0 => is_quoted = false,
            _ if is_quoted => {}
            '(' | ')' | ';' => return offset.max(1),
            _ if character.is_whitespace() => return offset,
            _ => {}
        }
    }
    rest.len()
}
