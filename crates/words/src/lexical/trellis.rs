//! The likeliest path through the choices of a run of words.

use rulebench_corpus::Tag;

use super::{Choice, LexicalModel, Order};

/// The choices of each word, between two edges on the left and one on the right.
pub struct Trellis<'a> {
    pub(super) model: &'a LexicalModel,
    pub(super) order: Order,
    choices: Vec<Choice>,
    /// Where each column of `choices` starts, and where the last one ends.
    bounds: Vec<u32>,
}

impl<'a> Trellis<'a> {
    pub(super) const LEFT_EDGES: usize = 2;

    /// `fill` appends the choices of the word at an index, at least one.
    pub fn new(
        model: &'a LexicalModel,
        order: Order,
        words: std::ops::Range<usize>,
        mut fill: impl FnMut(usize, &mut Vec<Choice>),
    ) -> Self {
        let mut choices = Vec::with_capacity(3 * words.len() + 3);
        choices.extend([Choice::EDGE; Self::LEFT_EDGES]);
        let mut bounds = Vec::with_capacity(words.len() + 4);
        bounds.extend(0..=Self::LEFT_EDGES as u32);
        for word in words {
            fill(word, &mut choices);
            bounds.push(choices.len() as u32);
        }
        choices.push(Choice::EDGE);
        bounds.push(choices.len() as u32);
        Self { model, order, choices, bounds }
    }

    pub(super) fn columns(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(super) fn column(&self, index: usize) -> &[Choice] {
        &self.choices[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    /// Writes the best path's tags to `tags`, by Viterbi's algorithm over pairs of choices.
    ///
    /// Each column is scaled so that its best score is exactly 1. Two unambiguous words in a row
    /// therefore cut the sentence: the part between two such cuts decodes alone as in the whole.
    pub fn best_path(&self, tags: &mut [Tag]) {
        let (mut scores, mut next_scores) = (vec![1.0f32], Vec::new());
        let mut pointers: Vec<u32> = Vec::with_capacity(3 * self.choices.len());
        for index in Self::LEFT_EDGES..self.columns() {
            let [befores, lasts, nexts] = [index - 2, index - 1, index].map(|at| self.column(at));
            let first = pointers.len();
            pointers.resize(first + lasts.len() * nexts.len(), 0);
            next_scores.clear();
            next_scores.resize(lasts.len() * nexts.len(), 0.0f32);
            let cells = next_scores.chunks_mut(nexts.len());
            let rows = cells.zip(pointers[first..].chunks_mut(nexts.len()));
            for ((place, last), (cells, pointers)) in lasts.iter().enumerate().zip(rows) {
                for (from, before) in befores.iter().enumerate() {
                    let score = scores[from * lasts.len() + place];
                    let transitions = self.model.transitions(self.order, before.state, last.state);
                    for ((cell, pointer), next) in cells.iter_mut().zip(&mut *pointers).zip(nexts) {
                        let extended = score * transitions[next.state.index()];
                        if extended > *cell {
                            (*cell, *pointer) = (extended, from as u32);
                        }
                    }
                }
                cells.iter_mut().zip(nexts).for_each(|(cell, next)| {
                    *cell = (*cell * self.model.link(last, next)).max(f32::MIN_POSITIVE);
                });
            }
            let best = next_scores.iter().copied().fold(0.0, f32::max);
            next_scores.iter_mut().for_each(|score| *score /= best);
            std::mem::swap(&mut scores, &mut next_scores);
        }
        let (mut last, mut next) = (scores.iter().position(|&score| score >= 1.0).unwrap_or(0), 0);
        let mut end = pointers.len();
        for index in (Self::LEFT_EDGES + 1..self.columns()).rev() {
            let (lasts, width) = (self.column(index - 1), self.column(index).len());
            tags[index - 1 - Self::LEFT_EDGES] = lasts[last].tag;
            end -= lasts.len() * width;
            (last, next) = (pointers[end + last * width + next] as usize, last);
        }
    }
}
