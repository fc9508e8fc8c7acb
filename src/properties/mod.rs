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

use proptest::test_runner::{Config, RngSeed};

pub fn config(rounds: u32) -> Config {
    let variable = |name| std::env::var(name).ok().and_then(|value| value.parse().ok());
    Config {
        cases: variable("RULEBENCH_FUZZ_ROUNDS").unwrap_or(rounds),
        rng_seed: RngSeed::Fixed(variable("RULEBENCH_FUZZ_SEED").unwrap_or(1).into()),
        failure_persistence: None,
        ..Config::default()
    }
}
