//! What is known about words: from lexicon files, and counted from the gold.

mod counted;
mod dictionary;
mod formats;

pub use counted::Lexicon;
pub use dictionary::{Dictionary, Entry};
pub use formats::{LexiconFormat, LexiconOptions, LoadedLexicon, Table, read};
