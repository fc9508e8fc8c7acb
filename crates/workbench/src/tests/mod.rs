//! Tests that need several stages, or a rule base on disk.

mod analysis;
mod editing;
mod properties;
mod scoring;
mod translation;
