//! Transfer, synthesis and morphology, with alignment and the bilingual lexicon.
//!
//! This crate is internal to rulebench. Any release may change its interface.

pub mod alignment;
pub mod bilingual;
pub mod chain;
pub mod morphology;
pub mod overlap;
mod resources;
mod rewriting;
pub mod synthesis;
pub mod transfer;

pub use resources::TranslationResources;
