//! Scores the paths through a lattice.

pub mod candidates;
pub mod position;
pub mod ranking;
pub mod search;
pub mod usage;
