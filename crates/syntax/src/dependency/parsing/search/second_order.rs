//! The best projective tree when an arc's worth depends on its sibling, on its governor's governor
//! and on where phrases end. Each word has only a few candidate governors, which keeps it quick.
//!
//! A *fence* is the gap after the word of the same number, so fence 0 comes before the first word.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Entry, Grid};
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::{ROOT, Side, Tree};

/// A piece of a tree that is scored by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Arc {
        head: usize,
        word: usize,
    },
    /// `inner` is the dependent of `head` next inwards from `word`, or `head` if there is none.
    Sibling {
        head: usize,
        inner: usize,
        word: usize,
    },
    Grandchild {
        grand: usize,
        head: usize,
        word: usize,
    },
    /// The phrase of `head` reaches as far as the word `end` on this side.
    Edge {
        head: usize,
        side: Side,
        end: usize,
    },
}

/// Visits the parts that have `head` as their head. Over all nodes, these are the tree's parts.
pub fn family_parts(tree: &Tree, head: usize, mut visit: impl FnMut(Part)) {
    tree.dependents(head).iter().for_each(|word| visit(Part::Arc { head, word }));
    let Some(grand) = tree.governor(head) else { return };
    for side in Side::BOTH {
        let mut inner = head;
        for word in (tree.dependents(head) & side.nodes(head)).nearest_first(head) {
            visit(Part::Sibling { head, inner, word });
            visit(Part::Grandchild { grand, head, word });
            inner = word;
        }
        visit(Part::Edge { head, side, end: tree.edge(head, side) });
    }
}

/// The best tree, with no relations, among those in which each word has one of its `candidates`
/// as governor. There must be such a tree.
pub fn best_by_parts(candidates: &[Set], score: impl Fn(Part) -> f32) -> Tree {
    let mut chart = Chart::new(candidates);
    let last = chart.nodes - 1;
    for width in 0..last {
        for left in 1..=last - width {
            chart.fill(left, Side::Right, left + width, &score);
            chart.fill(left + width, Side::Left, left, &score);
        }
    }
    let whole = |word: usize| {
        let phrase = chart.complete(chart.arc(ROOT, word));
        phrase[0].score + phrase[last].score + score(Part::Arc { head: ROOT, word })
    };
    let top = Entry::best(chart.dependents[ROOT].iter().map(|word| (word, whole(word))));
    let mut tree = Tree::unattached(last);
    chart.unfold(ROOT, top.split.into(), [0, last], &mut tree);
    tree
}

fn fence(side: Side, end: usize) -> usize {
    if side == Side::Left { end - 1 } else { end }
}

/// Both tables have a row for each candidate arc, which is about the arc's dependent as a head.
struct Chart {
    nodes: usize,
    /// Each arc's governor. The arcs of one word are numbered together.
    governors: Vec<usize>,
    arcs_of: Vec<Range<usize>>,
    numbers: Grid<u16>,
    dependents: Vec<Set>,
    /// By fence: the head's phrase up to there. It splits at the outermost dependent.
    complete: Vec<Entry>,
    /// By word: the head's phrase up to that dependent. It splits at the one next inwards.
    open: Vec<Entry>,
}

impl Chart {
    fn new(candidates: &[Set]) -> Self {
        let nodes = candidates.len();
        let (mut governors, mut arcs_of) = (Vec::new(), Vec::new());
        let mut numbers = Grid::filled(nodes - 1, 0);
        let mut dependents = vec![Set::EMPTY; nodes];
        for (word, heads) in candidates.iter().enumerate() {
            arcs_of.push(governors.len()..governors.len() + heads.len());
            for head in heads.iter() {
                numbers[(head, word)] = governors.len() as u16;
                governors.push(head);
                dependents[head].insert(word);
            }
        }
        let open = vec![Entry::IMPOSSIBLE; governors.len() * nodes];
        Self { nodes, governors, arcs_of, numbers, dependents, complete: open.clone(), open }
    }

    #[inline]
    fn arc(&self, head: usize, word: usize) -> usize {
        self.numbers[(head, word)].into()
    }

    #[inline]
    fn complete(&self, arc: usize) -> &[Entry] {
        &self.complete[arc * self.nodes..][..self.nodes]
    }

    #[inline]
    fn open(&self, arc: usize, word: usize) -> Entry {
        self.open[arc * self.nodes + word]
    }

    /// The best fence between the phrases of two neighbouring dependents of `head`.
    #[inline]
    fn meeting(&self, head: usize, inner: usize, word: usize) -> Entry {
        let [one, other] = [inner, word].map(|word| self.complete(self.arc(head, word)));
        let fences = inner.min(word)..inner.max(word);
        Entry::best(fences.map(|fence| (fence, one[fence].score + other[fence].score)))
    }

    fn fill(&mut self, head: usize, side: Side, end: usize, score: &impl Fn(Part) -> f32) {
        let covered = head.min(end)..=head.max(end);
        let arcs =
            self.arcs_of[head].clone().filter(|&arc| !covered.contains(&self.governors[arc]));
        let arcs: SmallVec<[usize; 16]> = arcs.collect();
        if self.dependents[head].contains(end) && !arcs.is_empty() {
            self.fill_open(head, end, &arcs, score);
        }
        let fence = fence(side, end);
        let outermost = self.dependents[head] & (Set::between(head, end) | Set::of(end));
        let rest = |word: usize| (word, self.complete(self.arc(head, word))[fence].score);
        let rests: SmallVec<[(usize, f32); 16]> =
            outermost.iter().map(rest).filter(|(_, rest)| rest.is_finite()).collect();
        let mut edge = None;
        for arc in arcs {
            let options =
                rests.iter().map(|&(word, rest)| (word, self.open(arc, word).score + rest));
            let bare = (head == end).then_some((head, 0.0));
            let best = Entry::best(options.chain(bare));
            if best.is_possible() {
                let edge = *edge.get_or_insert_with(|| score(Part::Edge { head, side, end }));
                self.complete[arc * self.nodes + fence] = best.plus(edge);
            }
        }
    }

    fn fill_open(
        &mut self,
        head: usize,
        word: usize,
        arcs: &[usize],
        score: &impl Fn(Part) -> f32,
    ) {
        let with_sibling = |inner: usize, inside: Entry| {
            inside
                .is_possible()
                .then(|| (inner, inside.score + score(Part::Sibling { head, inner, word })))
        };
        let beside_head = fence(Side::of(word, head), head);
        let first = with_sibling(head, self.complete(self.arc(head, word))[beside_head]);
        let inner = (self.dependents[head] & Set::between(head, word)).iter();
        let inner: SmallVec<[(usize, f32); 16]> = inner
            .filter_map(|inner| with_sibling(inner, self.meeting(head, inner, word)))
            .collect();
        let mut own = None;
        for &arc in arcs {
            let later =
                inner.iter().map(|&(inner, rest)| (inner, self.open(arc, inner).score + rest));
            let best = Entry::best(later.chain(first));
            if best.is_possible() {
                let own = *own.get_or_insert_with(|| score(Part::Arc { head, word }));
                let above = score(Part::Grandchild { grand: self.governors[arc], head, word });
                self.open[arc * self.nodes + word] = best.plus(own + above);
            }
        }
    }

    /// Adds the phrase of `head`, which depends on `grand` and lies between `fences`.
    fn unfold(&self, grand: usize, head: usize, fences: [usize; 2], tree: &mut Tree) {
        tree.link(head, grand);
        let arc = self.arc(grand, head);
        for (side, mut outer) in Side::BOTH.into_iter().zip(fences) {
            let mut word = usize::from(self.complete(arc)[outer].split);
            while word != head {
                let inner = usize::from(self.open(arc, word).split);
                let between = match inner == head {
                    true => fence(side, head),
                    false => self.meeting(head, inner, word).split.into(),
                };
                self.unfold(head, word, [between.min(outer), between.max(outer)], tree);
                (word, outer) = (inner, between);
            }
        }
    }
}
