//! What the learner needs to propose dependency rules.

pub mod draft;
pub mod proposals;
pub mod training_set;
