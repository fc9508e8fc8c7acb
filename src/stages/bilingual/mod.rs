//! The bilingual lexicon, and the memory from which it learns each domain's preferences.
//!
//! Text is counted into the passive memory. Items over the threshold are active, and the active
//! ones are compiled into preference orders, which the glossary offers to translation.

mod attestation;
mod browser;
mod compilation;
mod counter;
mod gloss;
mod glossary;
mod held_out;
mod item;
mod ledger;
mod lemmatiser;
mod memory;
mod memory_file;
mod pictures;
mod preferences;
mod settings;
mod splitter;

pub use browser::{Browser, Count, Headword, Proposal};
pub use counter::{Counter, learn_from_manifest};
pub use glossary::{Glossary, Script};
pub use held_out::{DevCounts, preferences_without_gold};
pub use item::{Pair, Review, Side, State, check_domain};
pub use memory::{Memory, Session};
pub use preferences::{Preference, Preferences};
pub use settings::Settings;
pub use splitter::{Splitter, split_sentences, split_spaced};
