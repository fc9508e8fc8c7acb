//! Tests of bilingual.
