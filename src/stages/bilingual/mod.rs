//! The bilingual stage.
