//! From judged firings to scores, flags, offending sentences and differences, for any stage.

mod conflicts;
mod end_to_end;
mod evidence;
mod revision;
mod score;
mod scorer;

pub use conflicts::{Conflict, ConflictKind};
pub use end_to_end::end_to_end;
pub use evidence::{Confusion, Differences, Evidence, Finding, worse_in};
pub use revision::Preview;
pub use score::{Counts, Criteria, Ordering, RuleScore, Status};
pub use scorer::Scorer;

#[cfg(test)]
mod tests;
