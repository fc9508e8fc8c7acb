//! Annotated sentences, and the formats that they are read from and written to.
//!
//! This crate is internal to rulebench. Any release may change its interface.

mod amendment;
mod cases;
mod collection;
mod fold;
mod formats;
mod heads;
pub mod lexicon;
mod options;
mod output;
mod pairing;
mod reader;
mod readings;
mod repeats;
mod sentence;
mod spacing;
mod tree;
mod words;

pub use amendment::{Amendment, Gap};
pub use cases::{Case, CaseId, Cases};
pub use collection::Corpus;
pub use fold::{Fold, Knowledge, PerKnowledge};
pub use formats::{Editor, Format, bracketed, has_signs};
pub use options::{ReadOptions, TagColumn};
pub use output::Output;
pub use pairing::pair_up;
pub use reader::{Reader, Record, read, read_bytes};
pub use readings::{Features, Readings};
pub use repeats::set_aside;
pub use sentence::{Dependency, Origin, Sentence, Tag};
pub use spacing::has_invented_spacing;
pub use tree::{Node, NodeId, ROOT, Tree};
pub use words::Words;
