//! The dependency stage.
