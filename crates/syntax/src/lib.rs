//! Phrase-structure analysis and dependency parsing.
//!
//! This crate is internal to rulebench. Any release may change its interface.

pub mod analysis;
pub mod dependency;
