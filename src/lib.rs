//! rulebench scores linguistic rules against gold corpora.
//!
//! The public interface is the `rulebench` command and its files. This crate holds the command
//! and the screen; `docs/architecture.md` describes the crates below it.

mod builtin;
mod cli;
mod tui;

pub use cli::run;
