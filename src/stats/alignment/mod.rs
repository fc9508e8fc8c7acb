//! Sentence and word alignment.
