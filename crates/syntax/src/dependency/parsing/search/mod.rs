//! Searches for the best tree, with no knowledge of where the scores come from.

mod climb;
mod first_order;
mod second_order;

pub use climb::{TreeScore, climb};
pub use first_order::{Grid, best_by_arcs};
pub use second_order::{Part, best_by_parts, family_parts};

/// The best score found for a piece of a tree, and the node or fence at which that piece divides.
#[derive(Clone, Copy, Debug)]
struct Entry {
    score: f32,
    split: u8,
}

impl Entry {
    const IMPOSSIBLE: Self = Self { score: f32::NEG_INFINITY, split: 0 };

    /// The first of the best `options`, each a split and its score.
    #[inline]
    fn best(options: impl Iterator<Item = (usize, f32)>) -> Self {
        options.fold(Self::IMPOSSIBLE, |best, (split, score)| {
            if score > best.score { Self { score, split: split as u8 } } else { best }
        })
    }

    #[inline]
    fn is_possible(self) -> bool {
        self.score > f32::NEG_INFINITY
    }

    #[inline]
    fn plus(self, score: f32) -> Self {
        Self { score: self.score + score, ..self }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::dependency::parsing::set::Set;
    use crate::dependency::parsing::tree::{ROOT, Tree};
    use rulebench_text::storage::fingerprint;

    const WORDS: usize = 5;

    /// The tree with these governors, if they make a projective one.
    fn projective(governors: &[usize]) -> Option<Tree> {
        let mut tree = Tree::unattached(WORDS);
        for (word, &governor) in (1..).zip(governors) {
            if tree.dominates(word, governor) {
                return None;
            }
            tree.link(word, governor);
        }
        let covers = |word: usize| {
            let governor = tree.attachment(word).governor;
            Set::between(word, governor).iter().all(|inner| tree.dominates(governor, inner))
        };
        (tree.dependents(ROOT).len() == 1 && tree.words().all(covers)).then_some(tree)
    }

    fn every_tree() -> impl Iterator<Item = Tree> {
        let choices = (0..WORDS).map(|_| 0..=WORDS).multi_cartesian_product();
        choices.filter_map(|governors| projective(&governors))
    }

    fn total(tree: &Tree, score: impl Fn(Part) -> f32) -> f32 {
        let mut sum = 0.0;
        (0..=WORDS).for_each(|head| family_parts(tree, head, |part| sum += score(part)));
        sum
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(16))]

        #[test]
        fn both_searches_find_what_trying_every_tree_finds(seed: u64) {
            let score = |part: Part| (fingerprint(&(seed, part)) % 1000) as f32;
            let arcs_only = |part| if matches!(part, Part::Arc { .. }) { score(part) } else { 0.0 };
            let grid = Grid::from_fn(WORDS, |word, head| score(Part::Arc { head, word }));
            let first = best_by_arcs(&grid);
            let best = every_tree().map(|tree| total(&tree, arcs_only)).fold(0.0, f32::max);
            prop_assert_eq!(total(&first, arcs_only), best);

            let candidates = (0..=WORDS).map(|word| {
                let kept = (0..=WORDS).filter(|head| !fingerprint(&(seed, word, head)).is_multiple_of(4));
                let kept: Set = kept.chain(first.governor(word)).collect();
                if word == ROOT { Set::EMPTY } else { kept.without(word) }
            }).collect_vec();
            let is_listed = |tree: &Tree| {
                tree.words().all(|word| candidates[word].contains(tree.attachment(word).governor))
            };
            let best = every_tree().filter(is_listed).map(|tree| total(&tree, score)).fold(0.0, f32::max);
            prop_assert_eq!(total(&best_by_parts(&candidates, score), score), best);
        }
    }
}
