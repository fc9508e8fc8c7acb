//! The seven stages, and the contract that scoring, learning and the screens rely on.
//!
//! A stage offers candidates, its rules narrow or rewrite them, and a model ranks what is left.

pub mod analysis;
pub mod bilingual;
mod candidate;
mod contract;
pub mod dependency;
mod engine;
mod exercise;
mod firing;
mod kind;
pub mod lexical;
pub mod morphology;
mod passage;
pub mod picture;
mod resources;
mod rewriting;
pub mod segmentation;
mod sieve;
mod syntax;
pub mod synthesis;
pub mod tagging;
pub mod transfer;
pub mod translation;
pub mod weighing;

pub use candidate::{Candidate, CandidateExample};
pub use contract::{Measure, Program, Snippet, Stage, Vocabulary};
pub use engine::{Engine, Pipeline, RuleBook};
pub use exercise::{Aim, Change, Column, Effect, Exercise, LearnedTest, Remedy, Site, Syllabus};
pub use firing::{Checkpoint, Excerpt, Firing, Mistake, Outcome, Overlap, Verdict};
pub use kind::{Model, StageKind};
pub use passage::{Passage, Trace, TraceStep};
pub use resources::{Resources, Settings};
