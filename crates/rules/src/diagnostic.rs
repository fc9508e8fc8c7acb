//! What is wrong with a rule, where, and how it might be mended.

use rulebench_corpus::Tag;
use rulebench_text::limits::Limit;
use rulebench_text::{Span, Symbol};

use crate::RuleId;
use crate::lexer::{count_line_ends, is_line_end};

pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, serde::Serialize)]
#[strum(serialize_all = "lowercase")]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The rule does not run.
    Error,
    /// The rule runs, but probably not as meant.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Bytes of the rule file.
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
    /// The rule that the fault lies in, if it lies in one.
    pub rule: Option<RuleId>,
    /// Set where the fault is a tag that the tag set lacks.
    pub unknown_tag: Option<Tag>,
    /// Set where it is a name that is neither an attribute nor a feature.
    pub unknown_attribute: Option<Symbol>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span,
            message: message.into(),
            hint: None,
            rule: None,
            unknown_tag: None,
            unknown_attribute: None,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Hints at whichever of `known` is most like `typed`, if any is.
    pub fn suggesting<'a>(self, typed: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(typed, known) {
            Some(meant) => self.with_hint(format!("did you mean `{meant}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The first of the names that `typed` is the likeliest slip for.
pub fn closest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let tolerance = (typed.chars().count() / 3).clamp(1, 4);
    let distance = |name: &str| strsim::osa_distance(&typed, &name.to_lowercase());
    known.into_iter().filter(|name| distance(name) <= tolerance).min_by_key(|name| distance(name))
}

/// A line and a column of characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn of(source: &str, offset: u32) -> Self {
        let before = &source[..source.floor_char_boundary(offset as usize)];

        let column = before.chars().rev().take_while(|&c| !is_line_end(c)).count();
        Self { line: count_line_ends(before) + 1, column: column + 1 }
    }
}

/// Refuses a `count` past the `limit`, and blames `span`.
pub fn within(limit: Limit, count: usize, span: Span) -> Parsed<()> {
    limit.admit(count).map_err(|limit| Diagnostic::error(span, limit.to_string()))
}
