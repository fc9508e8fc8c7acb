//! Tests of tagging.
