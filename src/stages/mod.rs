//! The seven stages, and the contract that scoring, learning and the screens rely on.
//!
//! A stage offers candidates, its rules narrow or rewrite them, and a model ranks what is left.

#[cfg(feature = "analysis")]
pub mod analysis;
#[cfg(feature = "bilingual")]
pub mod bilingual;
mod contract;
#[cfg(feature = "dependency")]
pub mod dependency;
mod engine;
mod exercise;
mod firing;
mod kind;
pub mod lexical;
#[cfg(feature = "bilingual")]
pub mod morphology;
mod passage;
pub mod picture;
mod resources;
#[cfg(feature = "translation")]
mod rewriting;
#[cfg(feature = "segmentation")]
pub mod segmentation;
#[cfg(feature = "translation")]
pub mod synthesis;
pub mod tagging;
#[cfg(feature = "translation")]
pub mod transfer;
#[cfg(feature = "translation")]
pub mod translation;

pub use contract::{Measure, Program, Snippet, Stage, Vocabulary};
pub use engine::{Engine, Pipeline, RuleBook};
pub use exercise::{Aim, Candidate, Change, Column, Effect, Exercise, Remedy, Site, Syllabus};
pub use firing::{Checkpoint, Excerpt, Firing, Mistake, Outcome, Overlap, Verdict};
pub use kind::{Model, StageKind};
pub use passage::{Passage, Trace, TraceStep};
pub use resources::{Languages, Resources, Settings};
