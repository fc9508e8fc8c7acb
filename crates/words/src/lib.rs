//! Segmentation and tagging, with the model that they share, and Constraint Grammar.
//!
//! This crate is internal to rulebench. Any release may change its interface.

pub mod constraint_grammar;
pub mod lexical;
mod readings;
pub mod segmentation;
pub mod tagging;
