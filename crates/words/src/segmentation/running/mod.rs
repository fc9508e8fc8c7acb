//! Runs the rules around the model, on the lattice of one sentence.

pub mod correction;
pub mod division;
pub mod lattice;
pub mod segmenter;
pub mod selection;
pub mod trie;
pub mod weighing;
