//! Finds what translates what in two texts: sentences first, then the words within them.

mod affinity;
mod aligner;
mod hmm;
mod vocabulary;

pub use aligner::{Aligner, WordLink};
