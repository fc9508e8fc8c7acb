//! From judged firings to scores, flags, offending sentences and differences, for any stage.

mod conflicts;
mod estimate;
mod evidence;
mod fitted_golds;
mod headline;
mod revision;
mod score;
mod scorer;
mod setup;
mod weighed;

pub use conflicts::{Conflict, ConflictKind};
pub use estimate::Estimate;
use estimate::Optimism;

pub use evidence::{Confusion, Differences, Evidence, Finding, worse_in};
pub use fitted_golds::{FittedGolds, GoldSample, SeenShares};
pub use headline::{Comparison, Headline};
pub use revision::Preview;
pub use score::{Counts, Criteria, Ordering, Rating, RuleScore, Status};
pub use scorer::Scorer;
pub use setup::StageSetup;
