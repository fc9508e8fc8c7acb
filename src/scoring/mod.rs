//! From judged firings to scores, flags, offending sentences and differences, for any stage.

mod conflicts;
mod evidence;
mod revision;
mod score;
mod scorer;

pub use conflicts::{Conflict, ConflictKind};
pub use evidence::{Confusion, Differences, Evidence, Finding};
pub use revision::Preview;
pub use score::{Counts, Criteria, Idleness, Ordering, RuleScore, Status};
pub use scorer::Scorer;

#[cfg(test)]
mod tests;
