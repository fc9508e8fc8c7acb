//! Dependency rules: their text, their conditions and what they decide.

pub mod context;
pub mod decision;
pub mod root_relations;
pub mod rule;
pub mod syntax;
