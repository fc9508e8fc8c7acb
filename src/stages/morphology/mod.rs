//! The morphology stage.
