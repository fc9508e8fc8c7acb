//! The rule language as all stages share it: files, headers, sets and conditions.
//!
//! Each stage parses its own rule bodies from a [`Cursor`]. Parsing never fails as a whole: a
//! faulty rule is reported and the others still run.
//!
//! This crate is internal to rulebench. Any release may change its interface.

mod attribute;
mod condition;
mod cursor;
mod diagnostic;
pub mod edit;
mod evaluation;
mod file;
mod fit;
mod layout;
mod lexer;
mod memo;
mod predicate;
mod probe;
mod scope;

pub use attribute::{Attribute, flag};
pub use condition::{Comparison, Condition, Name, Offsets, Path, Step, Test, Value};
pub use cursor::Cursor;
pub use diagnostic::{Diagnostic, Parsed, Position, Severity, closest, within};
pub use file::{Example, Rule, RuleFile, RuleId};
pub use fit::{Fit, Fitted, GoldId, Performance, cautious_gain};
pub use lexer::{Keyword, Sign, Token, TokenKind, lex, literal};
pub use memo::ScanMemo;
pub use predicate::{Anchor, MatchContext, Need, Predicate};
pub use probe::{Aspect, Fact, Probe};
pub use scope::Scope;
