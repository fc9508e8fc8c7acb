//! Word choice: which translations each source word has, and how likely each is where it stands.

mod bitext;
mod choice;
mod context;
mod counts;
mod domain;

pub use bitext::{Pair, align};
pub use choice::{Chooser, Settings};
pub use context::{Analysed, Relation};
pub use counts::Counts;
pub use domain::Domains;
