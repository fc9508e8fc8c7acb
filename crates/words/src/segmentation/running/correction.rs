//! Correcting rules, which join and split the words that the model chose.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_text::Span;

use super::division::Division;
use super::lattice::{Lattice, words_of};
use crate::segmentation::rules::context::{Boundaries, Surroundings};
use crate::segmentation::rules::pattern::{Cuts, Frame};
use crate::segmentation::rules::rule::{Act, Action, SegmentationRule};
use crate::segmentation::rules::sieve::{CorrectionSieve, REACH, Requirement};

/// A variable that is only part of a word is tried at this many lengths.
pub const LONGEST_PART: usize = 24;

/// One sentence while the correcting rules run.
#[derive(Clone)]
pub struct Correction<'a> {
    pub lattice: Arc<Lattice>,
    pub lexicon: &'a Lexicon,
    pub division: Division,
}

impl Correction<'_> {
    pub fn surroundings(&self) -> Surroundings<'_> {
        let boundaries = Boundaries::Chosen(&self.division);
        Surroundings { lattice: &self.lattice, lexicon: self.lexicon, boundaries }
    }

    /// What `rule` does at the words that begin with `word`, if anything.
    pub fn decide(&self, rule: &SegmentationRule, word: Span) -> Option<Act> {
        let joins = if let Action::Join(cuts) = rule.action { cuts } else { Cuts::default() };
        let frame = WholeWords { division: &self.division, joins, pieces: rule.pattern.len() };
        let mut found = Vec::new();
        rule.pattern.match_at(&self.lattice, word.start as usize, &frame, &mut found);
        found.iter().find_map(|bounds| rule.decide(self.surroundings(), bounds))
    }

    /// What `rule`, which has these `requirements`, does in the whole sentence.
    pub fn decide_everywhere(
        &self,
        rule: &SegmentationRule,
        requirements: &[Requirement],
    ) -> Vec<Act> {
        let passes = |word: &Span| requirements.iter().all(|needed| needed.is_met(self, *word));
        self.division.words().filter(passes).filter_map(|word| self.decide(rule, word)).collect()
    }

    /// Carries out one rule's `acts`, and gives the stretches whose words have changed.
    pub fn carry_out(&mut self, acts: &[Act]) -> Vec<Span> {
        let mut changed: Vec<Span> = Vec::new();
        for act in acts.iter().filter(|act| !act.weighed) {
            act.gaps().for_each(|gap| self.division.set_boundary(gap, act.cuts_at(gap)));
            match changed.last_mut().filter(|last| last.overlaps(act.span())) {
                Some(last) => *last = last.cover(act.span()),
                None => changed.push(act.span()),
            }
        }
        for &span in &changed {
            self.division.retag(span, |word| likeliest_tag(&self.lattice, self.lexicon, word));
        }
        changed
    }

    /// Carries out the recorded `acts` of several rules.
    pub fn replay(&mut self, acts: &[Act]) {
        for of_one_rule in acts.chunk_by(|a, b| a.rule == b.rule) {
            self.carry_out(of_one_rule);
        }
    }

    /// The words of `span`, and those near enough for the sieve to see them.
    fn words_around(&self, span: Span) -> impl Iterator<Item = Span> {
        let farthest = |step: i32| {
            let beyond = |word: &Span| self.division.neighbour(*word, step);
            std::iter::successors(Some(span), beyond).take(REACH + 1).last().unwrap_or(span)
        };
        words_of(farthest(-1).cover(farthest(1)), |gap| self.division.is_boundary(gap))
    }
}

pub fn likeliest_tag(lattice: &Lattice, lexicon: &Lexicon, word: Span) -> Tag {
    lexicon.tags(lattice.entry(word)).first().copied().unwrap_or_default()
}

/// The parts between the `joins` are whole words of the division.
struct WholeWords<'a> {
    division: &'a Division,
    joins: Cuts,
    pieces: usize,
}

impl WholeWords<'_> {
    /// The end of the word that `piece` lies in, and whether the piece must reach it.
    #[inline]
    fn limit(&self, bounds: &[u32], piece: usize) -> (usize, bool) {
        let word = self.division.word_at(bounds[piece] as usize);
        (word.end as usize, piece + 1 == self.pieces || self.joins.has(piece + 1))
    }
}

impl Frame for WholeWords<'_> {
    #[inline]
    fn ends(&self, bounds: &[u32]) -> RangeInclusive<usize> {
        let start = bounds[bounds.len() - 1] as usize;
        match self.limit(bounds, bounds.len() - 1) {
            (end, true) => end..=end,
            (end, false) => (start + 1).max(end.saturating_sub(LONGEST_PART))..=end - 1,
        }
    }

    #[inline]
    fn admits(&self, bounds: &[u32]) -> bool {
        let (end, reaches) = self.limit(bounds, bounds.len() - 2);
        let reached = bounds[bounds.len() - 1] as usize;
        if reaches { reached == end } else { reached < end }
    }
}

/// The correcting rules in running order, indexed.
pub struct Corrections {
    pub rules: Vec<SegmentationRule>,
    pub requirements: Vec<Vec<Requirement>>,
    sieve: CorrectionSieve,
}

impl Corrections {
    pub fn new(rules: Vec<SegmentationRule>) -> Self {
        let requirements: Vec<_> = rules.iter().map(Requirement::all_of).collect();
        Self { sieve: CorrectionSieve::new(&requirements), rules, requirements }
    }

    /// Runs the `wanted` rules, each only at the words where the sieve lets it through.
    pub fn run(
        &self,
        sentence: &mut Correction<'_>,
        wanted: impl Fn(&SegmentationRule) -> bool,
        acts: &mut Vec<Act>,
    ) {
        if !self.rules.iter().any(&wanted) {
            return;
        }
        let mut agenda = BinaryHeap::new();
        let words: Vec<Span> = sentence.division.words().collect();
        self.sieve.sift(sentence, &words, |rule, word| agenda.push(Reverse((rule, word))));
        while let Some(&Reverse((index, _))) = agenda.peek() {
            let (rule, first) = (&self.rules[index], acts.len());
            let mut previous = None;
            while let Some(&Reverse((_, word))) = agenda.peek().filter(|next| next.0.0 == index) {
                agenda.pop();
                let fresh = previous.replace(word) != Some(word);
                if fresh && wanted(rule) && sentence.division.has_word(word) {
                    acts.extend(sentence.decide(rule, word));
                }
            }
            for changed in sentence.carry_out(&acts[first..]) {
                let words: Vec<Span> = sentence.words_around(changed).collect();
                self.sieve.sift(sentence, &words, |later, word| {
                    agenda.extend((later > index).then_some(Reverse((later, word))));
                });
            }
        }
    }
}
