//! What the treebank says of phrases. It knows nothing of the rules.

pub mod bracketing;
pub mod outline;
pub mod step_scorer;
pub mod treebank;
