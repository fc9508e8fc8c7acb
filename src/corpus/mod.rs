//! Annotated sentences, and the formats that they are read from and written to.

mod collection;
mod fold;
mod sentence;
mod tree;
mod words;

pub use collection::{Case, CaseId, Cases, Corpus};
pub use fold::{Fold, Knowledge, PerKnowledge};
pub use sentence::{Dependency, Origin, Sentence, Tag};
pub use tree::{Node, NodeId, Tree};
pub use words::Words;
