//! New rules, repairs and rule probabilities.

pub mod facts;
pub mod proposals;
pub mod reestimation;
