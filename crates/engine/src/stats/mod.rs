//! Estimates and measures, with no knowledge of rules or stages.

mod association;
mod frequency;
mod interval;
mod katz;
pub mod logistic;
pub mod perceptron;
mod tally;

pub use association::log_likelihood;
pub use frequency::commonest_first;
pub use interval::{Interval, wilson_interval};
pub use katz::{Katz, KatzCounts};
pub use tally::{Ranking, Tally, ratio};
