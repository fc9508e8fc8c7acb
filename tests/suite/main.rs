//! Tests that drive the real binary. Those on real data are ignored unless asked for.

mod analysis;
mod bilingual;
mod commands;
mod dependency;
mod formats;
mod import;
mod keeping;
mod leaks;
mod query;
mod segmentation;
mod support;
mod tagging;
mod terminal;
mod text;
mod translation;
mod weighing;
