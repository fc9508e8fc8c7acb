//! Tagging rules: their text, and what they do at one word.

pub mod rule;
pub mod sieve;
pub mod syntax;
