//! The synthesis stage.
