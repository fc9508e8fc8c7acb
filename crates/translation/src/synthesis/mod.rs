//! From a target tree to a word string: the forms that each word can take, the n-gram model that
//! ranks them, and spacing.

mod forms;
mod inflections;
mod ngram;
mod ranking;
mod reference;
mod surface;

pub use inflections::Inflections;
pub use ngram::LanguageModel;
pub use ranking::{Ranker, Settings};
pub use reference::{Respellings, read_references};
pub use surface::Surface;
