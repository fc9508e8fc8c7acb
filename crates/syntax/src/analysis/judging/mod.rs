//! Parses against the gold trees.

pub mod evalb;
pub mod judge;
pub mod measures;
pub mod replay;
