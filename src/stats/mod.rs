//! Estimates and measures, with no knowledge of rules or stages.

#[cfg(feature = "bilingual")]
pub mod alignment;
mod association;
mod interval;
mod katz;
#[cfg(feature = "translation")]
pub mod overlap;
mod tally;

pub use association::log_likelihood;
pub use interval::{Interval, wilson_interval};
pub use katz::{Katz, KatzCounts};
pub use tally::{Ranking, Tally, ratio};
