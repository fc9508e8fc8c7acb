//! The translation memory: what is counted, and how it is kept and compiled.

pub mod attestation;
pub mod compilation;
pub mod counter;
pub mod file;
pub mod held_out;
pub mod item;
pub mod lemmatiser;
pub mod rows;
pub mod settings;
pub mod store;
