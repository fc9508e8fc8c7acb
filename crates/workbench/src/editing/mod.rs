//! Unsaved edits: making, undoing, keeping and saving them.

pub mod drafts;
pub mod editor_copies;
pub mod edits;
pub mod equivalents;
pub mod history;
pub mod saving;
pub mod splice;
