//! Segmentation rules: their text, their conditions and where they apply.

pub mod context;
pub mod pattern;
pub mod rule;
pub mod sieve;
pub mod sites;
pub mod syntax;
