//! The rules that may match in a sentence and where, in running order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A rule's index and a word's, packed so that they sort as one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry(u64);

impl Entry {
    #[inline]
    pub fn new(rule: usize, word: usize) -> Self {
        Self((rule as u64) << u32::BITS | word as u64)
    }

    pub fn rule(self) -> usize {
        (self.0 >> u32::BITS) as usize
    }

    fn word(self) -> usize {
        self.0 as u32 as usize
    }
}

/// A sorted plan, which several runs can share, and what one run has added to it.
pub struct Agenda<'a> {
    planned: &'a [Entry],
    added: BinaryHeap<Reverse<Entry>>,
}

impl<'a> Agenda<'a> {
    pub fn new(planned: &'a [Entry]) -> Self {
        Self { planned, added: BinaryHeap::new() }
    }

    /// The part of a plan that follows the rule at this index.
    pub fn after(planned: &'a [Entry], rule: usize) -> Self {
        Self::new(&planned[planned.partition_point(|entry| entry.rule() <= rule)..])
    }

    pub fn add(&mut self, entry: Entry) {
        self.added.push(Reverse(entry));
    }

    /// Takes the earliest rule before `end` off the agenda, and leaves its words in `words`, in order.
    #[inline]
    pub fn next_rule(&mut self, end: usize, words: &mut Vec<usize>) -> Option<usize> {
        let added = self.added.peek().map(|Reverse(entry)| entry);
        let earliest = self.planned.first().into_iter().chain(added).min()?;
        let rule = Some(earliest.rule()).filter(|&rule| rule < end)?;
        let count = self.planned.iter().take_while(|entry| entry.rule() == rule).count();
        words.clear();
        words.extend(self.planned[..count].iter().map(|entry| entry.word()));
        self.planned = &self.planned[count..];
        while self.added.peek().is_some_and(|Reverse(entry)| entry.rule() == rule) {
            words.extend(self.added.pop().map(|Reverse(entry)| entry.word()));
        }
        if words.len() > count {
            words.sort_unstable();
            words.dedup();
        }
        Some(rule)
    }
}
