//! Text at its lowest level: symbols, decoding, errors, limits and safe files.
//!
//! This crate is internal to rulebench. Any release may change its interface.

mod conflict;
pub mod control;
mod document;
mod encoding;
mod error;
mod features;
mod folder;
mod graphemes;
mod language;
pub mod limits;
mod lines;
mod markers;
mod normal;
mod order;
mod original;
pub mod parallel;
mod printable;
mod report;
mod script;
mod seeded;
mod span;
pub mod storage;
mod symbol;
mod table;

pub use conflict::MergeConflict;
pub use document::{Decoded, read_text};
pub use encoding::Encoding;
pub use error::{Context, Error, Result};
pub use features::{Clash, FeatureStructure, Unifier, ValueId};
pub use folder::Listing;
pub use graphemes::{graphemes, screen_width};
pub use language::{Languages, guess_language, primary_language};
pub use lines::Lines;
pub use markers::{field_markers, marked_field};
pub use normal::{clusters, composed, decomposed, is_composed};
pub use order::{Order, Ordered};
pub use original::{Hunk, Original};
pub use printable::{printable, printable_json};
pub use report::{Malformed, Report};
pub use script::{
    CharClass, REDUPLICATION_PATTERNS, continues_word, fold_width, is_han, is_punctuation,
    is_unspaced, reduplication_pattern, word_class,
};
pub use span::Span;
pub use symbol::{Symbol, SymbolTable};
pub use table::{Column, Columns, Sheet, Table, cells, is_comment};
