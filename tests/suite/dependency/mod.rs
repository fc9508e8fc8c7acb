//! Tests of dependency.
