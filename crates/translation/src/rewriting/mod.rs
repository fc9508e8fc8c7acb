//! The tree rewriting that transfer and synthesis rules share: a scan window over sister nodes,
//! and what takes its place. It knows nothing of models or of any language.

mod action;
mod cascade;
mod context;
mod matcher;
mod rule;
mod source;
mod syntax;
mod tree;

pub use cascade::{Cascade, Journal, Observer, Runaway, Use};
pub use context::{Background, OWN_ATTRIBUTES, Side, WindowContext};
pub use rule::{Names, Reach, Rewrite};
pub use source::SourceWords;
pub use syntax::KEYWORDS;
pub use tree::{Id, Provenance, Rendering, Shape, TargetTree};
