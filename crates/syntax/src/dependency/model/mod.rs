//! The models that score trees, and all else that is counted in the treebank.

pub mod collocations;
pub mod frames;
pub mod perceptron;
pub mod ranker;
pub mod treebank;
