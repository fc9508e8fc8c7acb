//! What is known about words: from lexicon files, and counted from the gold.

mod counted;
mod dictionary;

pub use counted::{Lexicon, Reading};
pub use dictionary::{Dictionary, Entry};
