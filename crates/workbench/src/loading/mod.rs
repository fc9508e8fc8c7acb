//! Makes a rule base, and reads the corpora and lexicons that it names.

pub mod creation;
pub mod excerpts;
pub mod materials;
pub mod shares;
pub mod sources;
pub mod tag_sets;
pub mod unseen;
pub mod watch;
