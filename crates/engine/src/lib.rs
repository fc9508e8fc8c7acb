//! The contract that every stage meets, and the scoring and learning that are written over it.
//!
//! A stage offers candidates, its rules narrow or rewrite them, and a model ranks what is left.
//! Nothing here can name a stage: they lie in the crates above.
//!
//! This crate is internal to rulebench. Any release may change its interface.

pub mod body;
mod candidate;
mod contract;
mod declaration;
mod engine;
mod firing;
mod gold;
mod layer;
pub mod learning;
mod measure;
mod model;
mod passage;
pub mod picture;
mod resources;
mod rule_book;
pub mod scoring;
pub mod sieve;
mod stage;
pub mod stats;
mod training_set;
mod vocabulary;
pub mod weighing;

pub use candidate::{Candidate, CandidateExample};
pub use contract::{Explain, Judge, Learn, Program, Rules, Run, Shortcuts};
pub use declaration::{Declaration, StageId, route};
pub use engine::Engine;
pub use firing::{Checkpoint, Excerpt, Firing, Mistake, Outcome, Overlap, Verdict};
pub use gold::Gold;
pub use layer::{Layer, PerLayer};
pub use measure::{Evaluation, Measure};
pub use model::Model;
pub use passage::{Passage, RunError, Trace, TraceStep};
pub use resources::Resources;
pub use rule_book::RuleBook;
pub use stage::{Pipeline, PipelineTo, Stage};
pub use training_set::{
    Aim, Change, Column, Effect, LEAST_GAIN_SHARE, LearnOptions, LearnedTest, Remedy, Site,
    TrainingSet,
};
pub use vocabulary::{Snippet, Vocabulary, attributes};
