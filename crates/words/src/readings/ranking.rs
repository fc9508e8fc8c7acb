//! Chooses among a word's candidates, by an averaged perceptron.

use rulebench_engine::stats::perceptron::{Atom, Averaging, Weights, combine, shuffled};
use smallvec::SmallVec;

const PASSES: usize = 6;
/// By how much the right candidate has to win in training.
const MARGIN: f32 = 15.0;

pub type Atoms = SmallVec<[Atom; 8]>;

/// What the weights can tell of one candidate.
pub struct Description {
    /// What it is made of. Each part is weighed against each atom of the context.
    pub parts: Atoms,
    /// Features of its own, such as how it was found.
    pub evidence: Vec<u64>,
}

/// A word's surroundings and its candidates, of which there is at least one.
pub struct Question {
    pub context: Vec<Atom>,
    pub candidates: Vec<Description>,
}

impl Question {
    /// The first of the best candidates, with `bias` added to each one's score.
    pub fn best(&self, weights: &Weights, bias: impl Fn(usize) -> f32) -> usize {
        // Candidates share most of their parts.
        let mut known = SmallVec::<[(Atom, f32); 64]>::new();
        let mut of_part = |part: Atom| {
            known.iter().find(|it| it.0 == part).map(|it| it.1).unwrap_or_else(|| {
                let score = self.context.iter().map(|&it| weights.get(combine(it, [part]))).sum();
                known.push((part, score));
                score
            })
        };
        let mut best = (0, f32::NEG_INFINITY);
        for (index, Description { parts, evidence }) in self.candidates.iter().enumerate() {
            let own: f32 = evidence.iter().map(|&feature| weights.get(feature)).sum();
            let score = own + parts.iter().map(|&part| of_part(part)).sum::<f32>() + bias(index);
            if score > best.1 {
                best = (index, score);
            }
        }
        best.0
    }

    fn features(&self, candidate: usize) -> impl Iterator<Item = u64> {
        let Description { parts, evidence } = &self.candidates[candidate];
        let paired = |&part: &Atom| self.context.iter().map(move |&it| combine(it, [part]));
        parts.iter().flat_map(paired).chain(evidence.iter().copied())
    }
}

/// Each example has the place of its right candidate.
pub fn train(examples: &[(Question, usize)]) -> Weights {
    let mut weights = Averaging::new(examples.len() * 48);
    for (question, right) in (0..PASSES).flat_map(|pass| shuffled(examples, pass)) {
        let bias = |candidate| if candidate == *right { -MARGIN } else { 0.0 };
        let found = question.best(&weights.current, bias);
        for (candidate, step) in
            [(*right, 1.0), (found, -1.0)].into_iter().filter(|_| found != *right)
        {
            for feature in question.features(candidate) {
                weights.add(weights.current.slot(feature), step);
            }
        }
        weights.step();
    }
    weights.mean()
}
