//! The sentence's matrix of possible links, and the pruning of the impossible ones.

use itertools::Itertools;

use super::base::{Frame, Frames};
use crate::dependency::parsing::search::Grid;
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::{ROOT, Side};

/// What a word's frame allows it. The sets hold the numbers of relations.
#[derive(Clone, Debug, Default)]
struct Potential {
    /// By the governor's side and the word's own relation: the relations of its governors.
    links: [Vec<Set>; 2],
    /// By the governor's side: the word's own relations.
    attachments: [Set; 2],
    /// Its relations as the governor of the sentence.
    as_governor: Set,
    /// By side: the relations of its dependents.
    slots: [Set; 2],
}

impl Potential {
    fn new(frames: &Frames, frame: &Frame) -> Self {
        let none = vec![Set::EMPTY; frames.relations().len()];
        let mut potential = Self { links: [none.clone(), none], ..Self::default() };
        for link in frame.links.keys() {
            let Some(own) = frames.number(link.own.relation) else { continue };
            if link.governor_relation.is_empty() {
                potential.as_governor.insert(own);
            } else if let Some(above) = frames.number(link.governor_relation) {
                potential.links[link.own.side as usize][own].insert(above);
                potential.attachments[link.own.side as usize].insert(own);
            }
        }
        potential.slots = Side::BOTH.map(|side| {
            let slots = frame.slots.keys().filter(|slot| slot.side == side);
            slots.filter_map(|slot| frames.number(slot.relation)).collect()
        });
        potential
    }

    fn relations(&self) -> Set {
        self.attachments[0] | self.attachments[1] | self.as_governor
    }

    /// Those of `relations` by which the word can depend on a word with one of `above`.
    fn linking(&self, relations: Set, side: Side, above: Set) -> Set {
        relations.iter().filter(|&own| self.links[side as usize][own].meets(above)).collect()
    }
}

/// For each word and governor, the numbers of the relations that can link them.
#[derive(Clone, Debug)]
pub struct Matrix {
    potentials: Vec<Potential>,
    pub cells: Grid<Set>,
}

impl Matrix {
    /// Links each word to each word that can have the relation that one of its links expects above
    /// it. A word seen fewer than `rare` times backs off to its tag's frame.
    pub fn build(frames: &Frames, stretch: Stretch<'_>, rare: u32) -> Self {
        let potential = |word: usize| {
            let own = frames.of_word(stretch.symbol(word), stretch.tag(word));
            let frame = own.filter(|frame| frame.count >= rare);
            Potential::new(frames, frame.unwrap_or_else(|| frames.of_tag(stretch.tag(word))))
        };
        let potentials: Vec<Potential> =
            [Potential::default()].into_iter().chain(stretch.words().map(potential)).collect();
        let cells = Grid::from_fn(stretch.len(), |word, governor| {
            let (own, side) = (&potentials[word], Side::of(governor, word));
            match governor {
                ROOT => own.as_governor,
                _ => own.linking(
                    own.attachments[side as usize],
                    side,
                    potentials[governor].relations(),
                ),
            }
        });
        Self { potentials, cells }
    }

    /// Removes each link whose relation is in none of its governor's patterns.
    pub fn prune_by_patterns(&mut self) {
        for word in self.cells.words() {
            self.narrow(word, |matrix, governor| match governor {
                ROOT => matrix.cells[(word, ROOT)],
                _ => matrix.potentials[governor].slots[Side::of(word, governor) as usize],
            });
        }
    }

    /// Removes the governors and links that axioms I and II rule out, until no more can be.
    pub fn prune_by_axioms(&mut self) {
        loop {
            let before = self.cells.clone();
            self.drop_unsupported_links();
            for word in self.cells.words() {
                match self.only_governor(word) {
                    Some(ROOT) => self.enthrone(word),
                    Some(governor) => self.oblige(governor, word),
                    None => {}
                }
            }
            if self.cells == before {
                return;
            }
        }
    }

    /// Keeps in each of the word's cells what `allowed` gives for its governor, unless that would
    /// leave the word nothing: in open text the frames can be wrong about what is impossible.
    fn narrow(&mut self, word: usize, allowed: impl Fn(&Self, usize) -> Set) {
        let narrowed = |(governor, &cell): (usize, &Set)| {
            if cell.is_empty() { cell } else { cell & allowed(self, governor) }
        };
        let row: Vec<Set> = self.cells.row(word).iter().enumerate().map(narrowed).collect();
        if row.iter().any(|cell| !cell.is_empty()) {
            self.cells.row_mut(word).copy_from_slice(&row);
        }
    }

    /// A link needs its governor still to have the relation that it expects.
    fn drop_unsupported_links(&mut self) {
        let union =
            |node: usize| self.cells.row(node).iter().fold(Set::EMPTY, |all, &cell| all | cell);
        let relations: Vec<Set> = (0..self.potentials.len()).map(union).collect();
        for word in self.cells.words() {
            self.narrow(word, |matrix, governor| {
                let (cell, side) = (matrix.cells[(word, governor)], Side::of(governor, word));
                match governor {
                    ROOT => cell,
                    _ => matrix.potentials[word].linking(cell, side, relations[governor]),
                }
            });
        }
    }

    fn only_governor(&self, word: usize) -> Option<usize> {
        let governors = self.cells.row(word).iter().positions(|cell| !cell.is_empty());
        governors.exactly_one().ok()
    }

    /// `word` can depend on no other, so no other can govern the sentence.
    fn enthrone(&mut self, word: usize) {
        for other in self.cells.words().filter(|&other| other != word) {
            self.narrow(other, |matrix, governor| match governor {
                ROOT => Set::EMPTY,
                _ => matrix.cells[(other, governor)],
            });
        }
    }

    /// `word` can depend on `governor` alone, which must have a relation that the word expects.
    fn oblige(&mut self, governor: usize, word: usize) {
        let links = &self.potentials[word].links[Side::of(governor, word) as usize];
        let expected =
            self.cells[(word, governor)].iter().fold(Set::EMPTY, |all, own| all | links[own]);
        self.narrow(governor, |_, above| if above == word { Set::EMPTY } else { expected });
    }
}
