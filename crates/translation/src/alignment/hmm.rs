//! The hidden Markov model of word order: each word of one sentence (observed) comes from a word
//! of the other (hidden), usually from near where the last one came from, or else from none.

/// The most hidden words in a sentence that the model can take.
pub(super) const LONGEST: usize = 160;
/// The chance that a word has no counterpart.
const UNLINKED: f32 = 0.2;
/// Jumps longer than this share one probability.
const NEAR: usize = 7;
const JUMP_SMOOTHING: f32 = 0.1;

/// The probability of each jump, and the jumps seen since they were last estimated.
pub(super) struct Jumps {
    /// Indexed by the jump plus [`LONGEST`].
    weights: Vec<f32>,
    mirrored: Vec<f32>,
    /// Still to be multiplied by `weights`.
    seen: Vec<f32>,
}

impl Jumps {
    /// Before anything is counted, the next word is the likeliest.
    pub(super) fn new() -> Self {
        let weight = |index: usize| 1.0 / (1 + index.abs_diff(LONGEST + 1).min(NEAR)) as f32;
        Self::with((0..=2 * LONGEST).map(weight).collect())
    }

    fn with(weights: Vec<f32>) -> Self {
        let mirrored = weights.iter().rev().copied().collect();
        Self { seen: vec![0.0; weights.len()], weights, mirrored }
    }

    pub(super) fn reestimate(&mut self) {
        let counts: Vec<f32> = self.seen.iter().zip(&self.weights).map(|(a, b)| a * b).collect();
        let total = counts.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let weight = |index: usize| {
            let count = counts[index.clamp(LONGEST - NEAR, LONGEST + NEAR)];
            count / total + JUMP_SMOOTHING / (2 * NEAR) as f32
        };
        *self = Self::with((0..=2 * LONGEST).map(weight).collect());
    }
}

/// The lattice of one sentence pair, kept between pairs for its memory. A position is a hidden
/// word counted from 1; position 0 is the start. An unlinked word leaves the position as it was.
#[derive(Default)]
pub(super) struct Trellis {
    hidden: usize,
    /// By observed word, then hidden word: first the emission probabilities, then the posteriors.
    pub links: Vec<f32>,
    /// By observed word, for having no counterpart; likewise.
    pub unlinked: Vec<f32>,
    /// By step, then position.
    forward: Vec<f32>,
    /// The part of `forward` in which the step's word is linked, laid out like `links`.
    arrivals: Vec<f32>,
    scales: Vec<f32>,
    /// For each position, what makes the jumps from it a distribution.
    departures: Vec<f32>,
}

impl Trellis {
    pub(super) fn reset(&mut self, hidden: usize, observed: usize) {
        self.hidden = hidden;
        refill(&mut self.links, hidden * observed);
        refill(&mut self.unlinked, observed);
    }

    /// Turns emissions into posteriors with no regard to order, as IBM Model 1 does.
    pub(super) fn infer_unordered(&mut self) {
        let odds = UNLINKED / (1.0 - UNLINKED) * self.hidden as f32;
        for (row, unlinked) in self.links.chunks_mut(self.hidden).zip(&mut self.unlinked) {
            let total = row.iter().sum::<f32>() + *unlinked * odds;
            row.iter_mut().for_each(|link| *link /= total);
            *unlinked *= odds / total;
        }
    }

    /// Turns emissions into posteriors by the forward-backward algorithm, and counts the jumps.
    pub(super) fn infer(&mut self, jumps: &mut Jumps) {
        let hidden = self.hidden;
        self.departures.clear();
        self.departures.extend((0..=hidden).map(|from| {
            (1.0 - UNLINKED) / jumps.weights[LONGEST + 1 - from..][..hidden].iter().sum::<f32>()
        }));
        self.run_forward(jumps);
        self.run_backward(jumps);
    }

    fn run_forward(&mut self, jumps: &Jumps) {
        let (hidden, width, steps) = (self.hidden, self.hidden + 1, self.unlinked.len());
        refill(&mut self.forward, width * (steps + 1));
        refill(&mut self.arrivals, hidden * steps);
        refill(&mut self.scales, steps);
        self.forward[0] = 1.0;
        for step in 0..steps {
            let (before, after) = self.forward[step * width..][..2 * width].split_at_mut(width);
            let arrivals = &mut self.arrivals[step * hidden..][..hidden];
            for (from, (&mass, &departure)) in before.iter().zip(&self.departures).enumerate() {
                add_scaled(arrivals, mass * departure, &jumps.weights[LONGEST + 1 - from..]);
            }
            let emissions = &self.links[step * hidden..];
            arrivals.iter_mut().zip(emissions).for_each(|(mass, emission)| *mass *= emission);
            let stay = UNLINKED * self.unlinked[step];
            let scale = 1.0 / (arrivals.iter().sum::<f32>() + stay);
            arrivals.iter_mut().for_each(|mass| *mass *= scale);
            after[1..].copy_from_slice(arrivals);
            add_scaled(after, stay * scale, before);
            after.iter_mut().for_each(flush);
            self.scales[step] = scale;
        }
    }

    fn run_backward(&mut self, jumps: &mut Jumps) {
        let (hidden, width) = (self.hidden, self.hidden + 1);
        let (mut later, mut earlier) = (vec![1.0; width], vec![0.0; width]);
        let mut onward = vec![0.0; hidden];
        for step in (0..self.unlinked.len()).rev() {
            let scale = self.scales[step];
            let links = &mut self.links[step * hidden..][..hidden];
            earlier.fill(0.0);
            for (word, link) in links.iter_mut().enumerate() {
                onward[word] = *link * later[word + 1] * scale;
                *link = self.arrivals[step * hidden + word] * later[word + 1];
                add_scaled(&mut earlier, onward[word], &jumps.mirrored[LONGEST - 1 - word..]);
            }
            let stay = UNLINKED * self.unlinked[step] * scale;
            for from in 0..width {
                let (mass, departure) = (self.forward[step * width + from], self.departures[from]);
                add_scaled(&mut jumps.seen[LONGEST + 1 - from..], mass * departure, &onward);
                earlier[from] = earlier[from] * departure + stay * later[from];
            }
            earlier.iter_mut().for_each(flush);
            self.unlinked[step] = (1.0 - links.iter().sum::<f32>()).max(0.0);
            std::mem::swap(&mut later, &mut earlier);
        }
    }
}

fn refill(values: &mut Vec<f32>, length: usize) {
    values.clear();
    values.resize(length, 0.0);
}

/// Arithmetic on subnormal numbers is many times slower.
fn flush(value: &mut f32) {
    if *value < 1e-15 {
        *value = 0.0;
    }
}

#[inline]
fn add_scaled(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn posteriors_equal_those_summed_over_every_path() {
        let (links, unlinked) = ([0.5, 0.1, 0.2, 0.3, 0.05, 0.6], [0.1, 0.4, 0.02]);
        let mut jumps = Jumps::new();
        let (mut expected, mut total) = ([0.0; 6], 0.0);
        for path in std::iter::repeat_n([None, Some(0), Some(1)], 3).multi_cartesian_product() {
            let (mut position, mut chance) = (0, 1.0);
            for (step, choice) in path.iter().enumerate() {
                let from = &jumps.weights[LONGEST + 1 - position..];
                chance *= choice.map_or(UNLINKED * unlinked[step], |word: usize| {
                    position = word + 1;
                    (1.0 - UNLINKED) * from[word] / (from[0] + from[1]) * links[step * 2 + word]
                });
            }
            total += chance;
            for (step, word) in path.iter().enumerate() {
                word.iter().for_each(|word| expected[step * 2 + word] += chance);
            }
        }
        let mut trellis = Trellis::default();
        trellis.reset(2, 3);
        trellis.links.copy_from_slice(&links);
        trellis.unlinked.copy_from_slice(&unlinked);
        trellis.infer(&mut jumps);
        for (got, expected) in trellis.links.iter().zip(expected) {
            assert!((got - expected / total).abs() < 1e-5, "{got} against {}", expected / total);
        }
    }
}
