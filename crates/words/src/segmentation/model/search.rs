//! Finds the best paths through a clause's candidates, choosing words and tags together.

use std::ops::Range;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_text::Span;

use super::candidates::Candidate;
use crate::lexical::{Choice, LexicalModel, Order, State};
use crate::segmentation::running::lattice::Lattice;

/// A path is given up where its log probability falls this far below another's.
const BEAM: f32 = 6.0;
/// The paths kept at each gap, for each division that is wanted.
const PATHS_PER_DIVISION: usize = 8;

/// The hidden Markov model, as one sentence uses it.
#[derive(Clone, Copy)]
pub struct Markov<'a> {
    pub model: &'a LexicalModel,
    pub order: Order,
    pub lexicon: &'a Lexicon,
}

/// One way to divide a clause.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The tags are empty where no Markov model chose any.
    pub words: Vec<(Span, Tag)>,
    /// How far its log probability falls below the best one's.
    pub loss: f32,
}

/// How many analyses are wanted, and how far below the best they may fall.
#[derive(Clone, Copy)]
pub struct Truncation {
    pub most: usize,
    pub margin: f32,
}

impl Truncation {
    pub const BEST_ONLY: Self = Self { most: 1, margin: 0.0 };
}

/// A path up to the end of some word.
#[derive(Clone, Copy)]
struct Step {
    score: f32,
    word: Span,
    choice: Choice,
    /// The state before `choice`'s, unless it lies in another clause.
    before: Option<State>,
    /// A hash of the path's boundaries, if several divisions are wanted.
    division: u64,
    previous: u32,
}

pub struct Search<'a> {
    lattice: &'a Lattice,
    clause: Span,
    markov: Option<Markov<'a>>,
    truncation: Truncation,
    steps: Vec<Step>,
    /// The steps that end at each gap of the clause.
    columns: Vec<Range<usize>>,
    choices: Vec<Choice>,
}

impl<'a> Search<'a> {
    pub fn new(
        lattice: &'a Lattice,
        clause: Span,
        markov: Option<Markov<'a>>,
        truncation: Truncation,
    ) -> Self {
        let (steps, columns) = (Vec::with_capacity(3 * clause.len()), vec![0..0; clause.len() + 1]);
        Self { lattice, clause, markov, truncation, steps, columns, choices: Vec::new() }
    }

    /// The best analyses, the best first; none if the candidates leave no path.
    pub fn run(mut self, candidates: Vec<Candidate>) -> Vec<Analysis> {
        self.fill(candidates);
        self.analyses()
    }

    /// The score of the best path, if the candidates leave one.
    pub fn best_score(mut self, candidates: Vec<Candidate>) -> Option<f32> {
        self.fill(candidates);
        self.endings().map(|(score, _)| score).reduce(f32::max)
    }

    fn fill(&mut self, mut candidates: Vec<Candidate>) {
        self.begin();
        candidates.sort_by_key(|candidate| candidate.span.end);
        for ending_together in candidates.chunk_by(|a, b| a.span.end == b.span.end) {
            let first = self.steps.len();
            ending_together.iter().for_each(|candidate| self.extend(candidate, first));
            self.prune(first);
            let column = (ending_together[0].span.end - self.clause.start) as usize;
            self.columns[column] = first..self.steps.len();
        }
    }

    /// A clause starts from the sentence's edge, or from the mark that ends the clause before.
    fn begin(&mut self) {
        let mark = self.clause.start.checked_sub(1).map(|start| Span::at(start as usize));
        if let Some(word) = mark {
            self.offer_choices(&Candidate {
                span: word,
                word: self.lattice.entry(word),
                score: 0.0,
            });
        }
        let choice = self.choices.first().copied().unwrap_or(Choice::EDGE);
        let before = mark.is_none().then_some(State::EDGE);
        self.steps.push(Step {
            score: 0.0,
            word: Span::default(),
            choice,
            before,
            division: 0,
            previous: 0,
        });
        self.columns[0] = 0..1;
    }

    fn offer_choices(&mut self, candidate: &Candidate) {
        self.choices.clear();
        match self.markov {
            Some(Markov { model, lexicon, .. }) => {
                let text = self.lattice.slice(candidate.span);
                model.choices(candidate.word, text, lexicon, &mut self.choices);
            }
            None => self.choices.push(Choice::EDGE),
        }
    }

    #[inline]
    fn transition(&self, from: &Step, next: &Choice) -> f32 {
        let Some(Markov { model, order, .. }) = self.markov else { return 0.0 };
        let (order, before) =
            from.before.map_or((Order::Bigram, State::EDGE), |state| (order, state));
        model.log_step(order, before, &from.choice, next)
    }

    /// Adds the paths that end in `candidate` to the column that begins at step `first`.
    fn extend(&mut self, candidate: &Candidate, first: usize) {
        let sources = self.columns[(candidate.span.start - self.clause.start) as usize].clone();
        if sources.is_empty() {
            return;
        }
        self.offer_choices(candidate);
        let own_first = if self.markov.is_some() { self.steps.len() } else { first };
        let remembers = self.markov.is_some_and(|markov| markov.order == Order::Trigram);
        for (previous, place) in sources.cartesian_product(0..self.choices.len()) {
            let (from, choice) = (self.steps[previous], self.choices[place]);
            let mixed = (from.division.rotate_left(17) ^ u64::from(candidate.span.end))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let step = Step {
                score: from.score + candidate.score + self.transition(&from, &choice),
                word: candidate.span,
                choice,
                before: remembers.then_some(from.choice.state),
                division: if self.truncation.most > 1 { mixed } else { 0 },
                previous: previous as u32,
            };
            let future = |step: &Step| (step.choice.state, step.before, step.division);
            match self.steps[own_first..].iter_mut().find(|rival| future(rival) == future(&step)) {
                Some(rival) if step.score > rival.score => *rival = step,
                Some(_) => {}
                None => self.steps.push(step),
            }
        }
    }

    fn prune(&mut self, first: usize) {
        let column = &mut self.steps[first..];
        column.sort_by(|a, b| b.score.total_cmp(&a.score));
        let near = column.partition_point(|step| {
            column[0].score - step.score <= BEAM.max(self.truncation.margin)
        });
        self.steps
            .truncate(first + near.min(PATHS_PER_DIVISION.saturating_mul(self.truncation.most)));
    }

    /// The last step of each whole path, with the path's score.
    fn endings(&self) -> impl Iterator<Item = (f32, &Step)> {
        let ends_sentence = self.clause.end as usize == self.lattice.len();
        let total = move |step: &Step| {
            step.score + if ends_sentence { self.transition(step, &Choice::EDGE) } else { 0.0 }
        };
        let last = self.steps[self.columns[self.clause.len()].clone()].iter();
        last.map(move |step| (total(step), step))
    }

    fn analyses(&self) -> Vec<Analysis> {
        let ranked = self.endings().sorted_by(|(a, _), (b, _)| b.total_cmp(a));
        let best = ranked.as_slice().first().map_or(0.0, |(score, _)| *score);
        let mut divisions = Vec::new();
        let mut analyses = Vec::new();
        for (score, step) in ranked.take_while(|(score, _)| best - score <= self.truncation.margin)
        {
            if analyses.len() < self.truncation.most && !divisions.contains(&step.division) {
                divisions.push(step.division);
                analyses.push(Analysis { words: self.words_up_to(step), loss: best - score });
            }
        }
        analyses
    }

    fn words_up_to(&self, last: &Step) -> Vec<(Span, Tag)> {
        let earlier =
            |step: &&Step| (step.previous > 0).then(|| &self.steps[step.previous as usize]);
        let steps = std::iter::successors(Some(last), earlier);
        let mut words = steps.map(|step| (step.word, step.choice.tag)).collect_vec();
        words.reverse();
        words
    }
}
