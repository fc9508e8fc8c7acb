//! rulebench scores linguistic rules against gold corpora.
//!
//! The public interface is the `rulebench` command and its files. See `docs/architecture.md` for
//! the modules, each of which uses only those listed before it there.

mod cli;
mod control;
mod corpus;
mod import;
mod learning;
mod lexicon;
mod limits;
#[cfg(test)]
mod properties;
mod query;
mod rules;
mod scoring;
mod stages;
mod stats;
mod storage;
mod text;
mod tui;
mod workspace;

pub use cli::run;
