//! The settings of every crate's property tests.

/// A `proptest` configuration that tries the same `rounds` inputs on every run.
/// `RULEBENCH_FUZZ_ROUNDS` sets how many inputs are tried, and `RULEBENCH_FUZZ_SEED` which.
///
/// A macro, so that only the tests depend on `proptest`.
#[macro_export]
macro_rules! seeded {
    ($rounds:expr) => {{
        use proptest::test_runner::{Config, RngSeed};
        let variable = |name| std::env::var(name).ok().and_then(|value| value.parse().ok());
        Config {
            cases: variable("RULEBENCH_FUZZ_ROUNDS").unwrap_or($rounds),
            rng_seed: RngSeed::Fixed(variable("RULEBENCH_FUZZ_SEED").unwrap_or(1).into()),
            failure_persistence: None,
            ..Config::default()
        }
    }};
}
