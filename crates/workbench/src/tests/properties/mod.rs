//! Seeded property tests and fuzzers for every parser.
//!
//! `RULEBENCH_FUZZ_ROUNDS` sets how many inputs each one tries, and `RULEBENCH_FUZZ_SEED` which.

mod corpora;
mod lexicons;
mod mutation;
mod notations;
mod rules;
mod specimens;
mod stored;
