//! The knowledge base of word frames, and the parser over it.

mod affinity;
mod base;
mod matrix;
mod parser;
mod pictures;

pub use affinity::Affinities;
pub use base::{Frame, Frames, Slot};
pub use parser::FrameParser;
pub use pictures::frame_pictures;
