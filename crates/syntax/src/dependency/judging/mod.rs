//! Trees against the gold arcs.

pub mod judge;
pub mod measures;
