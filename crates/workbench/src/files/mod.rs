//! The files of a rule base besides its rules, and the user's own.

pub mod builtin;
pub mod dev_share;
pub mod fitted;
pub mod manifest;
pub mod outputs;
pub mod paths;
pub mod review;
pub mod templates;
pub mod user;
pub mod user_lexicon;
