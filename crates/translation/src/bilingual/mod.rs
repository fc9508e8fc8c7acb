//! The bilingual lexicon, and the memory from which it learns each domain's preferences.
//!
//! Text is counted into the passive memory. Items over the threshold are active, and the active
//! ones are compiled into preference orders, which the glossary offers to translation.

mod browser;
mod gloss;
mod glossary;
mod memory;
mod pictures;
mod preferences;
mod splitter;

pub use browser::{Browser, Count, Headword, Proposal};
pub use glossary::{Glossary, Script};
pub use memory::counter::{Counter, learn_from_manifest};
pub use memory::held_out::{DevCounts, preferences_without_gold};
pub use memory::item::{Pair, Review, Side, State, check_domain};
pub use memory::settings::Settings;
pub use memory::store::{Memory, Session};
pub use preferences::{Preference, Preferences};
pub use splitter::{Splitter, split_sentences, split_spaced};
