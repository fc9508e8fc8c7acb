//! Searches the gold in the rule language's conditions, and drafts rules from what it finds.

mod contrast;
mod draft;
mod drafter;
mod grouping;
mod matching;
mod pattern;
mod search;
mod structure;

pub use contrast::Separator;
pub use draft::{Draft, DraftError};
pub use search::{Group, Hit, QueryError, Request, Search};
pub use structure::names;

/// Patterns to start from, each with what it finds.
pub const EXAMPLES: &[(&str, &str)] = &[
    ("比", "a word"),
    ("tags=vn, [-1].word=的", "words that meet a condition"),
    ("v n", "a verb followed by a noun"),
    ("把 _* (pos=v, length=2)", "a sequence with a gap"),
    ("cat=np, parent.cat=vp", "phrases, by their place in the tree"),
    ("rel=obj, gov.pos=v|VERB", "words, by their governor"),
];
