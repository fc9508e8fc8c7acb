//! Finds the few rules, out of hundreds, that may match at a word, without trying each.
//!
//! Each mesh stands for one question, such as what the word to the left is, and lets through the
//! rules that accept the answer or do not ask. A rule is tried only if it passes every mesh.

use std::collections::BTreeMap;

use rulebench_text::Symbol;

const BITS: usize = u64::BITS as usize;

/// An answer, as a number that is small enough to index a table.
pub trait Answer: Copy {
    fn index(self) -> usize;
}

impl Answer for Symbol {
    #[inline]
    fn index(self) -> usize {
        self.number() as usize
    }
}

impl Answer for u32 {
    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

#[derive(Debug)]
pub struct Sieve<Question> {
    /// One bit for each rule.
    everything: Vec<u64>,
    /// In the order of the questions, which should put the most telling first.
    meshes: Vec<(Question, Mesh)>,
}

#[derive(Debug)]
pub struct Mesh {
    /// Where each answer's row starts. The first row, for all other answers, has the rules that do
    /// not ask.
    starts: Vec<u32>,
    rows: Vec<u64>,
}

impl<Question: Copy + Ord> Sieve<Question> {
    /// Each of `rules` is the questions that it asks, with the answers that it accepts.
    pub fn new<'a, A: Answer + 'a>(
        rules: impl ExactSizeIterator<Item = impl Iterator<Item = (Question, &'a [A])>>,
    ) -> Self {
        let mut everything = vec![0; rules.len().div_ceil(BITS)];
        let mut asked = BTreeMap::<Question, Vec<(usize, &[A])>>::new();
        for (rule, questions) in rules.enumerate() {
            everything[rule / BITS] |= 1 << (rule % BITS);
            for (question, accepted) in questions {
                let askers = asked.entry(question).or_default();
                if askers.last().is_none_or(|(asker, _)| *asker != rule) {
                    askers.push((rule, accepted));
                }
            }
        }
        let meshes =
            asked.iter().map(|(&question, askers)| (question, Mesh::new(&everything, askers)));
        Self { meshes: meshes.collect(), everything }
    }

    /// Visits, in order, the index of each rule that passes every mesh. `ask` gives the answers to
    /// its question to [`Mesh::pass`]. `passed` is scratch space.
    #[inline]
    pub fn sift(
        &self,
        passed: &mut Vec<u64>,
        mut ask: impl FnMut(Question, &Mesh, &mut [u64]) -> bool,
        mut visit: impl FnMut(usize),
    ) {
        passed.clone_from(&self.everything);
        for (question, mesh) in &self.meshes {
            if !ask(*question, mesh, passed) {
                return;
            }
        }
        for (block, &(mut bits)) in passed.iter().enumerate() {
            while bits != 0 {
                visit(block * BITS + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

impl Mesh {
    fn new<A: Answer>(everything: &[u64], askers: &[(usize, &[A])]) -> Self {
        let answers = askers.iter().flat_map(|(_, accepted)| *accepted);
        let mut starts = vec![0; answers.map(|answer| answer.index() + 1).max().unwrap_or(0)];
        let mut rows = everything.to_vec();
        for (rule, _) in askers {
            rows[rule / BITS] &= !(1 << (rule % BITS));
        }
        for &(rule, accepted) in askers {
            for answer in accepted {
                let start = &mut starts[answer.index()];
                if *start == 0 {
                    *start = rows.len() as u32;
                    rows.extend_from_within(..everything.len());
                }
                rows[*start as usize + rule / BITS] |= 1 << (rule % BITS);
            }
        }
        Self { starts, rows }
    }

    /// Keeps in `passed` the rules that accept one of `answers`, and says whether any is left.
    #[inline]
    pub fn pass<A: Answer>(&self, answers: &[A], passed: &mut [u64]) -> bool {
        let start = |answer: &A| *self.starts.get(answer.index()).unwrap_or(&0) as usize;
        let mut left = 0;
        if let [answer] = answers {
            for (bits, accepting) in passed.iter_mut().zip(&self.rows[start(answer)..]) {
                *bits &= accepting;
                left |= *bits;
            }
        } else {
            for (block, bits) in passed.iter_mut().enumerate().filter(|(_, bits)| **bits != 0) {
                let accepting = answers.iter().map(|answer| self.rows[start(answer) + block]);
                *bits &= accepting.fold(self.rows[block], |all, one| all | one);
                left |= *bits;
            }
        }
        left != 0
    }
}
