//! The bilingual lexicon, and the memory from which it learns each domain's preferences.

mod gloss;
mod glossary;
mod ledger;
mod preferences;
mod settings;
mod splitter;

pub use glossary::{Equivalent, Glossary, Script};
pub use preferences::{Preference, Preferences};
pub use settings::Settings;
pub use splitter::{Splitter, split_spaced};
