//! Runs the rules around the model, on the cohorts of one sentence.

pub mod agenda;
pub mod cascade;
pub mod chooser;
pub mod cohorts;
pub mod tagger;
pub mod weighing;
