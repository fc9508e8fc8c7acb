//! Runs the rules around the model, and searches for the best tree.

pub mod axioms;
pub mod parser;
pub mod search;
pub mod selection;
pub mod set;
pub mod stretch;
pub mod tree;
pub mod weighing;
