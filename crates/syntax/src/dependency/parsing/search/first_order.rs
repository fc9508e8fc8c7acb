//! Eisner's search for the projective tree whose arcs score most.

use std::ops::{Index, IndexMut, Range};

use super::Entry;
use crate::dependency::parsing::tree::{ROOT, Tree};

/// A value for each pair of nodes: for arcs, by word and then governor.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid<T> {
    nodes: usize,
    values: Vec<T>,
}

impl<T: Clone> Grid<T> {
    pub fn filled(words: usize, value: T) -> Self {
        Self { nodes: words + 1, values: vec![value; (words + 1).pow(2)] }
    }

    /// Calls `value` with each word and each other node.
    pub fn from_fn(words: usize, mut value: impl FnMut(usize, usize) -> T) -> Self
    where
        T: Default,
    {
        let mut grid = Self::filled(words, T::default());
        for word in 1..=words {
            for governor in (0..=words).filter(|&governor| governor != word) {
                grid[(word, governor)] = value(word, governor);
            }
        }
        grid
    }

    pub fn words(&self) -> Range<usize> {
        1..self.nodes
    }

    pub fn row(&self, word: usize) -> &[T] {
        &self.values[word * self.nodes..][..self.nodes]
    }

    pub fn row_mut(&mut self, word: usize) -> &mut [T] {
        &mut self.values[word * self.nodes..][..self.nodes]
    }
}

impl<T> Index<(usize, usize)> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.values[row * self.nodes + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.values[row * self.nodes + column]
    }
}

/// Both tables go by head and then by the other end.
struct Chart {
    /// A head with all its dependents on one side.
    complete: Grid<Entry>,
    /// An arc with everything between its ends.
    open: Grid<Entry>,
}

/// The best tree under all five axioms, with no relations. `scores` must be finite.
pub fn best_by_arcs(scores: &Grid<f32>) -> Tree {
    let last = scores.words().len();
    let empty = Grid::filled(last, Entry { score: 0.0, split: 0 });
    let mut chart = Chart { complete: empty.clone(), open: empty };
    for width in 1..last {
        (1..=last - width).for_each(|left| chart.fill(scores, left, left + width));
    }
    let whole = |word: usize| {
        scores[(word, ROOT)] + chart.complete[(word, 1)].score + chart.complete[(word, last)].score
    };
    let top = usize::from(Entry::best(scores.words().map(|word| (word, whole(word)))).split);
    let mut tree = Tree::unattached(last);
    tree.link(top, ROOT);
    chart.unfold(top, 1, &mut tree);
    chart.unfold(top, last, &mut tree);
    tree
}

impl Chart {
    fn fill(&mut self, scores: &Grid<f32>, left: usize, right: usize) {
        let (from_left, from_right) = (self.complete.row(left), self.complete.row(right));
        let inside = Entry::best(
            (left..right)
                .map(|split| (split, from_left[split].score + from_right[split + 1].score)),
        );
        for (head, end, splits) in [(left, right, left + 1..right + 1), (right, left, left..right)]
        {
            self.open[(head, end)] = inside.plus(scores[(end, head)]);
            let through = |word| self.open[(head, word)].score + self.complete[(word, end)].score;
            self.complete[(head, end)] = Entry::best(splits.map(|word| (word, through(word))));
        }
    }

    fn unfold(&self, head: usize, end: usize, tree: &mut Tree) {
        if head == end {
            return;
        }
        let word = usize::from(self.complete[(head, end)].split);
        let split = usize::from(self.open[(head, word)].split);
        tree.link(word, head);
        self.unfold(word, end, tree);
        self.unfold(head.min(word), split, tree);
        self.unfold(head.max(word), split + 1, tree);
    }
}
