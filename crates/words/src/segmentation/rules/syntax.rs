//! Parses the bodies of segmentation rules.

use std::sync::OnceLock;

use itertools::Itertools;
use regex::Regex;
use rulebench_engine::body::finish;
use rulebench_engine::{Resources, Snippet};
use rulebench_rules::{
    Condition, Cursor, Diagnostic, Keyword, Parsed, RuleFile, Scope, Sign, TokenKind, Value, within,
};
use rulebench_text::limits::{PATTERN_PIECES, PATTERN_VARIABLES};
use rulebench_text::{Ordered, Span, Symbol, fold_width};

use super::context::OWN_ATTRIBUTES;
use super::pattern::{Anchors, Cuts, Pattern, Piece};
use super::rule::{Action, SegmentationRule};

pub const KEYWORDS: &[&str] = &[FORM, JOIN, SPLIT];
const FORM: &str = "FORM";
pub const JOIN: &str = "JOIN";
pub const SPLIT: &str = "SPLIT";
/// A run of this many variables, such as `AB` in `AABB`, can be named in a condition.
const LONGEST_NAMED_RUN: usize = 3;

pub const SNIPPETS: &[Snippet] = &[
    Snippet {
        title: "Settle an intersection ambiguity",
        body: "ABC(A+BC, AB+C)\nIF %A.pos=r, %BC.pos=a|f|d\nTHEN A+BC",
    },
    Snippet {
        title: "Settle a combination ambiguity",
        body: "才能(才能, 才+能)\nIF [+1].pos=v THEN 才+能 ELSE 才能",
    },
    Snippet { title: "Form words with a suffix", body: "FORM A性\nIF %A.pos=n|a, %A.length=2" },
    Snippet { title: "Form words by reduplication", body: "FORM AABB\nIF %AB.pos=a" },
    Snippet { title: "Form words by a regular expression", body: "FORM /\\d+/ 年|月|日" },
    Snippet { title: "Join two words", body: "JOIN A+B\nIF %A.class=numeral, %B.class=numeral" },
    Snippet { title: "Split a word", body: "SPLIT A+们\nIF %A.pos=n" },
];

/// The anchors of a rule over `A+B`, which learned rules are.
pub fn anchors_of_pair() -> Anchors {
    let pattern = Pattern { pieces: vec![Piece::Variable('A'), Piece::Variable('B')] };
    anchors(&pattern, &Action::Join(Cuts::default().with(1)))
}

/// The names that a rule with these `anchors` can use.
pub fn scope<'a>(file: &'a RuleFile, anchors: &'a Anchors, resources: &'a Resources) -> Scope<'a> {
    Scope {
        file,
        anchors: &anchors.names,
        own_attributes: OWN_ATTRIBUTES,
        tags: resources.tags(),
        features: resources.features(),
    }
}

/// The rules of `file` that are sound and switched on, in running order within their kinds.
pub fn compile(file: &RuleFile, resources: &Resources) -> (Vec<SegmentationRule>, Vec<Diagnostic>) {
    file.compile_with_weighed(|written, warnings| {
        let Body { pattern, action, condition } = body(file, file.body(written))?;
        let anchors = anchors(&pattern, &action);
        let scope = scope(file, &anchors, resources);
        Ok(SegmentationRule {
            id: written.id,
            guard: scope.compile(&written.guard, warnings)?,
            condition: scope.compile(&condition, warnings)?,
            general_head: general_head(&pattern, &action),
            weighed: written.weighed,
            probes: OnceLock::new(),
            pattern,
            anchors,
            action,
        })
    })
}

struct Body {
    pattern: Pattern,
    action: Action,
    condition: Condition,
}

fn body(file: &RuleFile, mut cursor: Cursor<'_>) -> Parsed<Body> {
    let mut ahead = cursor;
    ahead.advance();
    if ahead.at(Sign::OpenParen) {
        return choice(cursor);
    }
    let start = cursor.span();
    let Some(&keyword) = KEYWORDS.iter().find(|keyword| cursor.eat_keyword(keyword)) else {
        let typed = &cursor.source()[start.range()];
        return Err(cursor
            .expected("an ambiguity such as ABC(A+BC, AB+C), or FORM, JOIN or SPLIT")
            .suggesting(typed, KEYWORDS.iter().copied()));
    };
    let Sequence { elements, cuts } = sequence(file, &mut cursor)?;
    let span = cursor.since(start);
    let (pattern, action) = match keyword {
        FORM if elements.iter().any(|element| matches!(element, Element::Expression(_))) => {
            expression(&elements, cuts, span)?
        }
        FORM => (pattern(elements, span)?, Action::Form(cuts)),
        _ if cuts.is_empty() => {
            return Err(Diagnostic::error(
                span,
                format!("{keyword} needs a `+` between two words"),
            )
            .with_hint(format!("write {keyword} A+B, or name the words: {keyword} 不+能")));
        }
        JOIN => (pattern(elements, span)?, Action::Join(cuts)),
        _ => (pattern(elements, span)?, Action::Split(cuts)),
    };
    let condition = Condition::parse_optional(&mut cursor)?;
    finish(cursor)?;
    Ok(Body { pattern, action, condition })
}

/// `ABC(A+BC, AB+C) IF condition THEN A+BC ELSE AB+C`
fn choice(mut cursor: Cursor<'_>) -> Parsed<Body> {
    let start = cursor.span();
    let signs = signs(&mut cursor)?;
    let pattern = pattern(signs.into_iter().map(Element::Piece).collect(), start)?;
    cursor.expect(Sign::OpenParen)?;
    let mut readings = vec![reading(&mut cursor, &pattern)?];
    while cursor.eat(Sign::Comma) {
        readings.push(reading(&mut cursor, &pattern)?);
    }
    cursor.expect(Sign::CloseParen)?;
    let readings = readings.into_iter().unique().collect_vec();
    if readings.len() < 2 {
        return Err(Diagnostic::error(cursor.since(start), "an ambiguity needs two readings")
            .with_hint("list both, as in AB(AB, A+B)"));
    }
    let condition = Condition::parse_optional(&mut cursor)?;
    let listed = |cursor: &mut Cursor<'_>| {
        let start = cursor.span();
        let chosen = reading(cursor, &pattern)?;
        let unlisted = Diagnostic::error(cursor.since(start), "this is not one of the readings")
            .with_hint("add it to those between the brackets");
        cursor.eat(Sign::Dot);
        if readings.contains(&chosen) { Ok(chosen) } else { Err(unlisted) }
    };
    cursor.expect_keyword(Keyword::Then)?;
    let then = listed(&mut cursor)?;
    let otherwise = cursor.eat_keyword(Keyword::Else).then(|| listed(&mut cursor)).transpose()?;
    finish(cursor)?;
    Ok(Body { pattern, action: Action::Choose { readings, then, otherwise }, condition })
}

/// One division of `pattern`, such as `A+BC`.
fn reading(cursor: &mut Cursor<'_>, pattern: &Pattern) -> Parsed<Cuts> {
    let start = cursor.span();
    let (mut pieces, mut cuts) = (signs(cursor)?, Cuts::default());
    while pieces.len() < pattern.len() && cursor.eat(Sign::Plus) {
        cuts = cuts.with(pieces.len());
        pieces.extend(signs(cursor)?);
    }
    if pieces == pattern.pieces {
        return Ok(cuts);
    }
    let head: String = pattern.pieces.iter().filter_map(Piece::name).collect();
    Err(Diagnostic::error(cursor.since(start), format!("this does not spell `{head}`"))
        .with_hint("a reading is the same string with `+` between its words"))
}

/// The next word of the rule, as one piece for each of its characters.
fn signs(cursor: &mut Cursor<'_>) -> Parsed<Vec<Piece>> {
    let bare = cursor.peek().is_some_and(|token| token.kind == TokenKind::Word);
    let name = cursor.name("a word, or variables such as AB")?;
    let text = name.text.as_str();
    if text.is_empty() {
        return Err(Diagnostic::error(name.span, "there is nothing between the quotes"));
    }
    // In `Mr` or `iPhone` a capital is only a letter.
    let has_variables = bare && !text.chars().any(char::is_lowercase);
    let piece = |character: char| match fold_width(character) {
        letter @ 'A'..='Z' if has_variables => Piece::Variable(letter),
        _ => Piece::literal([Symbol::new(character.encode_utf8(&mut [0; 4]))]),
    };
    Ok(text.chars().map(piece).collect())
}

enum Element {
    Piece(Piece),
    Expression(Regex),
}

struct Sequence {
    elements: Vec<Element>,
    cuts: Cuts,
}

/// Variables, words, sets and regular expressions, with `+` between words.
fn sequence(file: &RuleFile, cursor: &mut Cursor<'_>) -> Parsed<Sequence> {
    let start = cursor.span();
    let (mut elements, mut cuts) = (Vec::new(), Cuts::default());
    loop {
        elements.extend(next_elements(file, cursor)?);
        within(PATTERN_PIECES, elements.len(), cursor.since(start))?;
        if cursor.eat(Sign::Plus) {
            cuts = cuts.with(elements.len());
        } else if !starts_element(cursor) {
            return Ok(Sequence { elements, cuts });
        }
    }
}

fn starts_element(cursor: &Cursor<'_>) -> bool {
    let ends =
        [Keyword::If, Keyword::Then, Keyword::Endif].iter().any(|end| cursor.at_keyword(end));
    let is_sign = cursor.peek().is_none_or(|token| matches!(token.kind, TokenKind::Sign(_)));
    cursor.at(Sign::At) || !ends && !is_sign
}

fn next_elements(file: &RuleFile, cursor: &mut Cursor<'_>) -> Parsed<Vec<Element>> {
    if let Some(expression) = cursor.regex() {
        return Ok(vec![Element::Expression(expression?.0)]);
    }
    let mut pieces = Vec::new();
    let mut spellings = Vec::new();
    if cursor.at(Sign::At) {
        spellings = file.members(&Value::parse(cursor)?)?;
    } else {
        // In `A性|化` the bar offers another ending, not another string.
        for (is_variable, run) in &signs(cursor)?.into_iter().chunk_by(Piece::is_variable) {
            pieces.extend(spellings.pop().map(|word| Piece::literal([word])));
            if is_variable {
                pieces.extend(run);
            } else {
                spellings.push(Symbol::new(&run.filter_map(|sign| sign.name()).join("")));
            }
        }
    }
    while !spellings.is_empty() && cursor.eat(Sign::Bar) {
        spellings.extend(file.members(&Value::parse(cursor)?)?);
    }
    pieces.extend((!spellings.is_empty()).then(|| Piece::literal(spellings)));
    Ok(pieces.into_iter().map(Element::Piece).collect())
}

fn pattern(elements: Vec<Element>, span: Span) -> Parsed<Pattern> {
    let piece = |element| match element {
        Element::Piece(piece) => Ok(piece),
        Element::Expression(_) => Err(Diagnostic::error(span, "only FORM takes an expression")
            .with_hint("use a variable and test it: IF %A.word=/.../")),
    };
    let pieces: Vec<Piece> = elements.into_iter().map(piece).try_collect()?;
    let variables = pieces.iter().filter(|piece| piece.is_variable()).map(Piece::name).unique();
    PATTERN_PIECES.admit(pieces.len()).and(PATTERN_VARIABLES.admit(variables.count())).map_err(
        |limit| {
            Diagnostic::error(span, limit.to_string())
                .with_hint("capital letters are variables: put a word in capitals between quotes")
        },
    )?;
    Ok(Pattern { pieces })
}

/// The name of the group that holds word `index` of an expression.
pub fn group_name(index: usize) -> String {
    format!("word_{index}_")
}

/// Joins the elements into one expression, whose words conditions know as `A`, `B` and so on.
fn expression(elements: &[Element], cuts: Cuts, span: Span) -> Parsed<(Pattern, Action)> {
    let source = |element: &Element| match element {
        Element::Expression(expression) => Ok(format!("(?:{})", expression.as_str())),
        Element::Piece(piece) if piece.is_variable() => {
            Err(Diagnostic::error(span, "variables and expressions cannot be mixed")
                .with_hint("test the variable instead: IF %A.word=/.../"))
        }
        Element::Piece(piece) => {
            let longest_first = piece.spellings().ordered_by_key(|word| usize::MAX - word.len());
            Ok(format!("(?:{})", longest_first.map(regex::escape).join("|")))
        }
    };
    let (mut whole, mut pattern, mut word_cuts) =
        (String::new(), Pattern::default(), Cuts::default());
    for ((index, part), letter) in cuts.parts(elements.len()).enumerate().zip('A'..) {
        let sources: String = elements[part].iter().map(source).try_collect()?;
        whole += &format!("(?<{}>{sources})", group_name(index));
        pattern.pieces.push(Piece::Variable(letter));
        word_cuts = if index == 0 { word_cuts } else { word_cuts.with(index) };
    }
    let whole = Regex::new(&whole)
        .map_err(|_| Diagnostic::error(span, "these expressions cannot be joined into one"))?;
    Ok((pattern, Action::FormByExpression(whole, word_cuts)))
}

fn divisions(action: &Action) -> &[Cuts] {
    match action {
        Action::Choose { readings, .. } => readings,
        Action::Form(cuts)
        | Action::FormByExpression(_, cuts)
        | Action::Join(cuts)
        | Action::Split(cuts) => std::slice::from_ref(cuts),
    }
}

/// The whole match, the words of each reading, and short runs of variables.
fn anchors(pattern: &Pattern, action: &Action) -> Anchors {
    let length = pattern.len();
    let words = divisions(action).iter().flat_map(|cuts| cuts.parts(length));
    let runs = (0..length)
        .cartesian_product(1..=LONGEST_NAMED_RUN)
        .map(|(start, size)| start..start + size)
        .filter(|run| {
            pattern.pieces.get(run.clone()).is_some_and(|run| run.iter().all(Piece::is_variable))
        });
    let whole = 0..length;
    let mut anchors = Anchors { names: vec![""], pieces: vec![whole.clone()] };
    for pieces in words.chain([whole]).chain(runs) {
        let name: Option<String> = pattern.pieces[pieces.clone()].iter().map(Piece::name).collect();
        if let Some(name) = name.filter(|name| !anchors.names.contains(&name.as_str())) {
            anchors.names.push(Symbol::new(&name).as_str());
            anchors.pieces.push(pieces);
        }
    }
    anchors
}

fn general_head(pattern: &Pattern, action: &Action) -> Option<Symbol> {
    let general = matches!(action, Action::Choose { .. } | Action::Form(_))
        && pattern.pieces.iter().all(Piece::is_variable);
    general.then(|| Symbol::new(&format!("{:?} {:?}", pattern.pieces, divisions(action))))
}
