//! Finds what translates what in two texts: sentences first, then the words within them.

mod affinity;
mod aligner;
mod anchors;
mod beads;
mod hmm;
mod sentences;
mod vocabulary;

pub use aligner::{Aligner, WordLink};
pub use beads::Bead;
pub use sentences::SentenceAligner;
