//! Looks through whole corpora: for a user's query, for annotations that disagree, and for gold
//! that has leaked into a lexicon or a dev corpus.
//!
//! This crate is internal to rulebench. Any release may change its interface.

pub mod leaks;
pub mod query;
pub mod suspects;

pub mod totals;
