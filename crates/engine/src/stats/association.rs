//! How strongly two things go together.

/// The log-likelihood ratio G² for two events that happen `first` and `second` times out of `all`,
/// and `both` times together. It is negative where they avoid each other.
pub fn log_likelihood(both: f64, first: f64, second: f64, all: f64) -> f64 {
    let cells = [
        (both, first * second),
        (first - both, first * (all - second)),
        (second - both, (all - first) * second),
        (all - first - second + both, (all - first) * (all - second)),
    ];
    let terms = cells.into_iter().filter(|&(seen, _)| seen > 0.0);
    let strength =
        2.0 * terms.map(|(seen, margins)| seen * (seen * all / margins).ln()).sum::<f64>();
    if both * all < first * second { -strength } else { strength }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn log_likelihood_measures_attraction_and_avoidance() {
        let perfect = 2.0 * 20.0 * 2f64.ln();
        assert!((log_likelihood(10.0, 10.0, 10.0, 20.0) - perfect).abs() < 1e-9);
        assert!(log_likelihood(5.0, 10.0, 10.0, 20.0).abs() < 1e-9);
        assert!(log_likelihood(1.0, 10.0, 10.0, 20.0) < 0.0);
    }
}
