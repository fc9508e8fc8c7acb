//! The words that a clause could have under the selections, each scored out of context.

use rulebench_text::{Span, Symbol};

use super::position::{Position, PositionModel, Scores};
use super::usage::Usage;
use crate::segmentation::running::lattice::{Gap, Lattice, inner_gaps};
use crate::segmentation::running::selection::Constrained;

/// How much the character-position model counts beside the hidden Markov model.
const POSITION_WEIGHT: f32 = 1.5;
/// How much a new word's spelling counts, since the position model has judged it already.
const SPELLING_WEIGHT: f32 = 0.92;
/// A new word is offered if its characters' positions lose less than this against their best.
const NEW_WORD_MARGIN: f32 = 3.5;
/// The same for a word of the lexicon.
const LISTED_WORD_MARGIN: f32 = 11.0;
const LONGEST_NEW_WORD: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub span: Span,
    /// Empty for a word that the lexicon lacks.
    pub word: Symbol,
    pub score: f32,
}

/// The shortest word that can start at `start`, and then the lexicon's longer ones.
fn listed_words(gaps: Constrained<'_>, start: usize) -> impl Iterator<Item = (Span, Symbol)> {
    let lattice = gaps.lattice;
    let end = (start + 1..lattice.len()).find(|&gap| gaps.may_cut(gap)).unwrap_or(lattice.len());
    let shortest = Span::new(start, end);
    let edges = lattice.edges(start).iter().filter(move |edge| edge.end as usize > end);
    let longer = edges.map(move |edge| (Span::new(start, edge.end as usize), edge.word));
    let allowed = longer.filter(move |(span, _)| {
        gaps.may_cut(span.end as usize) && !inner_gaps(*span).any(|gap| gaps.must_cut(gap))
    });
    [(shortest, lattice.entry(shortest))].into_iter().chain(allowed)
}

fn starts(gaps: Constrained<'_>, clause: Span) -> impl Iterator<Item = usize> {
    clause.range().filter(move |&start| gaps.may_cut(start))
}

/// With no model: the lexicon's words by their frequency.
pub fn by_frequency(gaps: Constrained<'_>, clause: Span, usage: &Usage) -> Vec<Candidate> {
    let listed = starts(gaps, clause).flat_map(|start| listed_words(gaps, start));
    listed.map(|(span, word)| with_frequency(span, word, usage)).collect()
}

pub fn with_frequency(span: Span, word: Symbol, usage: &Usage) -> Candidate {
    Candidate { span, word, score: usage.score(word).unwrap_or(usage.unlisted()) }
}

/// A clause as the character-position model sees it.
pub struct Spelling<'a> {
    gaps: Constrained<'a>,
    clause: Span,
    usage: &'a Usage,
    /// For each character, what each position loses against the best that the gaps allow.
    losses: Vec<Scores>,
}

impl<'a> Spelling<'a> {
    pub fn new(
        gaps: Constrained<'a>,
        clause: Span,
        usage: &'a Usage,
        model: &PositionModel,
    ) -> Self {
        let mut losses = model.scores(gaps.lattice, clause);
        let allows =
            |gap: usize, cut: bool| if cut { gaps.may_cut(gap) } else { !gaps.must_cut(gap) };
        for (at, scores) in clause.range().zip(&mut losses) {
            let allowed = Position::ALL.into_iter().filter(|position| {
                allows(at, position.starts_word()) && allows(at + 1, position.ends_word())
            });
            let best = allowed.map(|position| scores[position as usize]).fold(f32::MIN, f32::max);
            *scores = scores.map(|score| best - score);
        }
        Self { gaps, clause, usage, losses }
    }

    /// The likely words, listed or new.
    pub fn likely_words(&self) -> Vec<Candidate> {
        self.words_within(LISTED_WORD_MARGIN)
    }

    /// Those and every listed word, which is enough to be sure of a path.
    pub fn all_words(&self) -> Vec<Candidate> {
        self.words_within(f32::INFINITY)
    }

    /// The word at `span`, however unlikely.
    pub fn word(&self, span: Span) -> Candidate {
        self.candidate(span, self.gaps.lattice.entry(span), self.loss(span))
    }

    fn words_within(&self, listed_margin: f32) -> Vec<Candidate> {
        let mut candidates = Vec::with_capacity(2 * self.clause.len());
        for start in starts(self.gaps, self.clause) {
            let mut shortest_end = usize::MAX;
            for (span, word) in listed_words(self.gaps, start) {
                shortest_end = shortest_end.min(span.end as usize);
                let loss = self.loss(span);
                if loss < listed_margin {
                    candidates.push(self.candidate(span, word, loss));
                }
            }
            self.add_new_words(Span::new(start, shortest_end), &mut candidates);
        }
        candidates
    }

    fn add_new_words(&self, shortest: Span, candidates: &mut Vec<Candidate>) {
        let (start, lattice) = (shortest.start as usize, self.gaps.lattice);
        let mut open_loss = self.loss_at(start, Position::First);
        for last in start + 1..(self.clause.end as usize).min(start + LONGEST_NEW_WORD) {
            if open_loss >= NEW_WORD_MARGIN || self.gaps.must_cut(last) {
                return;
            }
            let (span, loss) =
                (Span::new(start, last + 1), open_loss + self.loss_at(last, Position::Last));
            let is_new = span.end > shortest.end && lattice.listed(span).is_none();
            if loss < NEW_WORD_MARGIN && is_new && self.gaps.may_cut(last + 1) {
                candidates.push(self.candidate(span, Symbol::EMPTY, loss));
            }
            open_loss += self.loss_at(last, Position::Middle);
        }
    }

    #[inline]
    fn loss_at(&self, at: usize, position: Position) -> f32 {
        self.losses[at - self.clause.start as usize][position as usize]
    }

    #[inline]
    fn loss(&self, word: Span) -> f32 {
        positions(word).map(|(at, position)| self.loss_at(at, position)).sum()
    }

    fn candidate(&self, span: Span, word: Symbol, loss: f32) -> Candidate {
        let prior =
            self.usage.score(word).unwrap_or_else(|| self.new_word_score(self.gaps.lattice, span));
        Candidate { span, word, score: prior - POSITION_WEIGHT * loss }
    }

    fn new_word_score(&self, lattice: &Lattice, word: Span) -> f32 {
        // A rule vouches for the spelling of the word that it formed.
        let is_formed = inner_gaps(word).any(|gap| self.gaps.gaps[gap] == Gap::Joined);
        if is_formed && !inner_gaps(word).any(|gap| self.gaps.may_cut(gap)) {
            return self.usage.rarity();
        }
        // A run of letters or digits is as likely as one character.
        let units =
            positions(word).filter(|&(at, _)| at == word.start as usize || self.gaps.may_cut(at));
        let spelling =
            units.map(|(at, position)| self.usage.spelling(lattice.character(at), position));
        self.usage.rarity() + SPELLING_WEIGHT * spelling.sum::<f32>()
    }
}

#[inline]
fn positions(word: Span) -> impl Iterator<Item = (usize, Position)> {
    word.range().enumerate().map(move |(index, at)| (at, Position::of(index, word.len())))
}
