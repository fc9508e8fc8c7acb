//! A dependency tree over one stretch, whole or in the making.

use rulebench_text::Symbol;
use strum::Display;

use super::set::Set;

/// The node that the sentence's governor depends on.
pub const ROOT: usize = 0;

/// Where another word lies, seen from the one in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display)]
#[strum(serialize_all = "lowercase")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The side of `word` on which `other` lies.
    #[inline]
    pub fn of(other: usize, word: usize) -> Self {
        if other < word { Self::Left } else { Self::Right }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// The nodes on this side of `word`.
    #[inline]
    pub fn nodes(self, word: usize) -> Set {
        match self {
            Self::Left => Set::range(0..word),
            Self::Right => Set::range(word + 1..Set::CAPACITY),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment {
    pub governor: usize,
    /// Empty until one is chosen.
    pub relation: Symbol,
}

/// Arcs among the nodes of a stretch. They never form a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    governors: Vec<Option<u8>>,
    relations: Vec<Symbol>,
    dependents: Vec<Set>,
}

impl Tree {
    pub fn unattached(words: usize) -> Self {
        Self {
            governors: vec![None; words + 1],
            relations: vec![Symbol::EMPTY; words + 1],
            dependents: vec![Set::EMPTY; words + 1],
        }
    }

    pub fn words(&self) -> std::ops::Range<usize> {
        1..self.governors.len()
    }

    #[inline]
    pub fn governor(&self, node: usize) -> Option<usize> {
        self.governors[node].map(usize::from)
    }

    #[inline]
    pub fn relation(&self, node: usize) -> Symbol {
        self.relations[node]
    }

    /// The word's relation, or nothing if it has none yet.
    #[inline]
    pub fn relation_slice(&self, word: usize) -> &[Symbol] {
        &self.relations[word..word + usize::from(!self.relations[word].is_empty())]
    }

    /// A word that is not yet attached counts as hanging from the root.
    #[inline]
    pub fn attachment(&self, word: usize) -> Attachment {
        Attachment { governor: self.governor(word).unwrap_or(ROOT), relation: self.relation(word) }
    }

    #[inline]
    pub fn dependents(&self, node: usize) -> Set {
        self.dependents[node]
    }

    /// `node`, its governor, and so on upwards.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.governor(node))
    }

    /// Whether `node` is `word` or lies below it.
    pub fn dominates(&self, word: usize, node: usize) -> bool {
        self.lineage(node).any(|above| above == word)
    }

    /// The word at the edge of the phrase that `word` heads.
    pub fn edge(&self, word: usize, side: Side) -> usize {
        let outermost = |&word: &usize| {
            let dependents = self.dependents(word) & side.nodes(word);
            if side == Side::Left { dependents.first() } else { dependents.last() }
        };
        std::iter::successors(Some(word), outermost).last().unwrap_or(word)
    }

    /// `word` must not dominate its new governor.
    #[inline]
    pub fn attach(&mut self, word: usize, attachment: Attachment) {
        if let Some(former) = self.governor(word) {
            self.dependents[former] = self.dependents[former].without(word);
        }
        self.governors[word] = Some(attachment.governor as u8);
        self.relations[word] = attachment.relation;
        self.dependents[attachment.governor].insert(word);
    }

    /// Attaches `word` and leaves its relation to be chosen.
    pub fn link(&mut self, word: usize, governor: usize) {
        self.attach(word, Attachment { governor, relation: Symbol::EMPTY });
    }

    pub fn relabel(&mut self, word: usize, relation: Symbol) {
        self.relations[word] = relation;
    }

    /// Moves `word` under `governor` in a whole tree, which stays one. A governor from within the
    /// word's own phrase first rises to the word's place, along with whichever of the words above
    /// it are in `fixed`. A new governor of the sentence takes the former one as its dependent.
    pub fn reattach(&mut self, word: usize, governor: usize, fixed: Set) {
        let former = self.attachment(word);
        let mut relation = former.relation;
        if governor == ROOT {
            if let Some(deposed) = self.dependents(ROOT).without(word).first() {
                relation = self.relation(deposed);
                self.attach(deposed, Attachment { governor: word, ..former });
            }
        } else if self.dominates(word, governor) {
            let mut below = self.lineage(governor).take_while(|&node| node != word);
            let risen = below.find(|&node| !fixed.contains(node)).unwrap_or(governor);
            drop(below);
            relation = self.relation(risen);
            self.attach(risen, former);
        }
        self.attach(word, Attachment { governor, relation });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn reattaching_keeps_one_root_and_no_cycle(
            moves in prop::collection::vec((1..=6usize, 0..=6usize), 1..30),
        ) {
            let mut tree = Tree::unattached(6);
            tree.words().for_each(|word| tree.link(word, word - 1));
            for (word, governor) in moves.into_iter().filter(|(word, governor)| word != governor) {
                tree.reattach(word, governor, Set::EMPTY);
                prop_assert_eq!(tree.governor(word), Some(governor));
                prop_assert_eq!(tree.dependents(ROOT).len(), 1);
                for word in tree.words() {
                    prop_assert!(tree.lineage(word).take(7).any(|node| node == ROOT));
                }
            }
        }
    }
}
