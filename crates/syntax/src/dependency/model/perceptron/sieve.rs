//! A quick model of each word's governor, which leaves the search a few candidates.

use rulebench_engine::stats::perceptron::{Weights, shuffled};
use serde::{Deserialize, Serialize};

use super::Example;
use super::features::of_rough_arc;
use super::tokens::Tokens;
use crate::dependency::parsing::search::{Grid, best_by_arcs};
use crate::dependency::parsing::set::Set;
use crate::dependency::rules::decision::Demands;

const MOST_CANDIDATES: usize = 8;
/// A candidate must be at least this likely, compared with the likeliest.
const LEAST_SHARE: f32 = 0.01;
const PASSES: usize = 2;
const LEARNING_RATE: f32 = 0.06;
/// Smaller errors are not worth the time that an update takes.
const LEAST_ERROR: f32 = 0.01;

/// A softmax over the governors of each word.
#[derive(Debug, Serialize, Deserialize)]
pub struct Sieve(Weights);

impl Sieve {
    pub fn train(examples: &[Example], words: usize) -> Self {
        let mut sieve = Self(Weights::zero(words * 4));
        for pass in 0..PASSES {
            let rate = LEARNING_RATE / (1 + 2 * pass) as f32;
            for Example { tokens, tree } in shuffled(examples, pass) {
                tree.words().for_each(|word| {
                    sieve.learn(tokens, word, tree.attachment(word).governor, rate)
                });
            }
        }
        Self(sieve.0.rounded())
    }

    fn learn(&mut self, tokens: &Tokens, word: usize, governor: usize, rate: f32) {
        let mut chances = [0.0; Set::CAPACITY];
        let chances = &mut chances[..=tokens.len()];
        self.weigh(tokens, word, chances);
        for (head, chance) in chances.iter().enumerate() {
            let error = f32::from(head == governor) - chance;
            if error.abs() > LEAST_ERROR {
                of_rough_arc(tokens, head, word, |feature| {
                    self.0.add(self.0.slot(feature), rate * error)
                });
            }
        }
    }

    /// Fills in the probability that each node governs `word`.
    fn weigh(&self, tokens: &Tokens, word: usize, chances: &mut [f32]) {
        for (head, score) in chances.iter_mut().enumerate() {
            let mut sum = 0.0;
            of_rough_arc(tokens, head, word, |feature| sum += self.0.get(feature));
            *score = if head == word { f32::NEG_INFINITY } else { sum };
        }
        let best = chances.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        chances.iter_mut().for_each(|score| *score = (*score - best).exp());
        let sum: f32 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= sum);
    }

    pub fn chances(&self, tokens: &Tokens) -> Grid<f32> {
        let mut grid = Grid::filled(tokens.len(), 0.0);
        grid.words().for_each(|word| self.weigh(tokens, word, grid.row_mut(word)));
        grid
    }
}

/// The likeliest governors of each node among those that `demands` allow. They always hold a tree.
pub fn candidates(chances: &Grid<f32>, demands: &Demands<'_>) -> Vec<Set> {
    let scores = Grid::from_fn(chances.words().len(), |word, head| {
        chances[(word, head)].max(f32::MIN_POSITIVE).ln() - demands.arc_penalty(word, head)
    });
    let tree = best_by_arcs(&scores);
    let of_word = |word: usize| {
        let row = scores.row(word);
        let mut heads: Vec<usize> = (0..row.len()).filter(|&head| head != word).collect();
        heads.sort_by(|&one, &other| row[other].total_cmp(&row[one]));
        let floor = row[heads[0]] + LEAST_SHARE.ln();
        let likely = heads.into_iter().take(MOST_CANDIDATES).take_while(|&head| row[head] > floor);
        likely.chain(tree.governor(word)).collect()
    };
    [Set::EMPTY].into_iter().chain(scores.words().map(of_word)).collect()
}
