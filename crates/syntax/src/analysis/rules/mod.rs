//! From the text of phrase-structure rules to a grammar, and its constraints.

pub mod compiler;
pub mod constraint;
pub mod context;
pub mod frames;
pub mod grammar;
pub mod resolver;
pub mod syntax;
pub mod trie;
