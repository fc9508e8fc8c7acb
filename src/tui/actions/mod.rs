//! What commands do to the rule base, with the dialogs that they need on the way.

mod annotation;
pub mod entries;
pub mod files;
pub mod gold;
pub mod mending;
pub mod repairing;
pub mod rules;
pub mod sentences;
