//! Logistic regression with sparse features and a normal prior on each coefficient.

const MOST_SWEEPS: usize = 100;
/// Fitting ends when no coefficient moves by more than this in a sweep.
const TOLERANCE: f64 = 1e-3;
/// No step changes an observation's log odds by more than this many times its feature, which keeps
/// Newton's method from overshooting.
const LONGEST_STEP: f64 = 0.5;

/// What a coefficient is taken to be before any observation.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    pub mean: f64,
    pub deviation: f64,
    /// It is never fitted below this.
    pub least: f64,
}

#[derive(Debug)]
pub struct Regression {
    priors: Vec<Prior>,
    /// For each feature, the observations that have it, with its value there.
    columns: Vec<Vec<(usize, f64)>>,
    /// For each observation, its successes and its trials.
    counts: Vec<(f64, f64)>,
}

impl Regression {
    /// Features are numbered as their `priors` are.
    pub fn new(priors: impl IntoIterator<Item = Prior>) -> Self {
        let priors: Vec<Prior> = priors.into_iter().collect();
        Self { columns: vec![Vec::new(); priors.len()], priors, counts: Vec::new() }
    }

    pub fn observe(
        &mut self,
        features: impl IntoIterator<Item = (usize, f64)>,
        successes: u32,
        failures: u32,
    ) {
        for (feature, value) in features {
            self.columns[feature].push((self.counts.len(), value));
        }
        self.counts.push((successes.into(), (successes + failures).into()));
    }

    /// The likeliest coefficients, by Newton steps in one at a time.
    pub fn fit(&self) -> Vec<f64> {
        let mut coefficients: Vec<f64> = vec![0.0; self.priors.len()];
        let mut log_odds = vec![0.0; self.counts.len()];
        let mut reaches = vec![LONGEST_STEP; self.priors.len()];
        for _ in 0..MOST_SWEEPS {
            let mut largest: f64 = 0.0;
            for (feature, coefficient) in coefficients.iter_mut().enumerate() {
                let (slope, curvature) = self.derivatives(feature, *coefficient, &log_odds);
                let reach = &mut reaches[feature];
                let step = (slope / curvature).clamp(-*reach, *reach);
                let step = step.max(self.priors[feature].least - *coefficient);
                *reach = (2.0 * step.abs()).max(*reach / 2.0).min(LONGEST_STEP);
                *coefficient += step;
                self.columns[feature]
                    .iter()
                    .for_each(|&(row, value)| log_odds[row] += step * value);
                largest = largest.max(step.abs());
            }
            if largest < TOLERANCE {
                break;
            }
        }
        coefficients
    }

    /// How uncertain the coefficient of `feature` is, if the other `coefficients` are right.
    pub fn standard_error(&self, coefficients: &[f64], feature: usize) -> f64 {
        let mut log_odds = vec![0.0; self.counts.len()];
        for (column, coefficient) in self.columns.iter().zip(coefficients) {
            column.iter().for_each(|&(row, value)| log_odds[row] += coefficient * value);
        }
        self.derivatives(feature, coefficients[feature], &log_odds).1.sqrt().recip()
    }

    /// The slope of the log posterior along one coefficient, and how sharply it curves down.
    fn derivatives(&self, feature: usize, coefficient: f64, log_odds: &[f64]) -> (f64, f64) {
        let Prior { mean, deviation, .. } = self.priors[feature];
        let precision = deviation.powi(-2);
        let (mut slope, mut curvature) = (precision * (mean - coefficient), precision);
        for &(row, value) in &self.columns[feature] {
            let (successes, trials) = self.counts[row];
            let chance = 1.0 / (1.0 + (-log_odds[row]).exp());
            slope += value * (successes - trials * chance);
            curvature += value * value * trials * chance * (1.0 - chance);
        }
        (slope, curvature)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VAGUE: Prior = Prior { mean: 0.0, deviation: 100.0, least: f64::NEG_INFINITY };

    #[test]
    fn coefficients_add_up_to_the_observed_log_odds() {
        let mut regression = Regression::new([VAGUE; 2]);
        regression.observe([(0, 1.0)], 300, 100);
        regression.observe([(0, 1.0), (1, 2.0)], 100, 300);
        let fitted = regression.fit();
        let expected = 3f64.ln();
        assert!((fitted[0] - expected).abs() < 0.01 && (fitted[1] + expected).abs() < 0.01);
        // 400 trials at a chance of 1/4 and a value of 2 give a curvature of 300.
        assert!((regression.standard_error(&fitted, 1) - 300f64.powf(-0.5)).abs() < 0.001);
    }

    #[test]
    fn a_coefficient_keeps_to_its_prior() {
        let priors = [Prior { mean: 1.0, ..VAGUE }, Prior { least: 0.5, ..VAGUE }];
        let mut regression = Regression::new(priors);
        regression.observe([(1, 1.0)], 1, 99);
        assert_eq!(regression.fit(), [1.0, 0.5]);
    }
}
