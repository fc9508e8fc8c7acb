//! Compares trees by the conventions of evalb with its usual parameter file.

use std::sync::LazyLock;

use rulebench_corpus::{NodeId, ROOT, Sentence, Tree};
use rulebench_engine::stats::Tally;
use rulebench_text::{Span, Symbol};

/// Words with these gold tags do not count towards a span.
static PUNCTUATION: LazyLock<[Symbol; 5]> =
    LazyLock::new(|| [",", ":", "``", "''", "."].map(Symbol::new));

/// A phrase as it is counted.
type Bracket = (Symbol, Span);

/// The brackets of one gold tree.
pub struct GoldBrackets {
    /// For each position, how many words before it count.
    counted: Vec<u32>,
    brackets: Vec<(NodeId, Bracket)>,
}

/// How a tree and the gold's differ. A phrase that is not counted is in none of the lists.
#[derive(Debug, Default)]
pub struct Agreement {
    pub right: Vec<NodeId>,
    pub wrong: Vec<NodeId>,
    /// Nodes of the gold's tree.
    pub missed: Vec<NodeId>,
}

impl Agreement {
    pub fn tally(&self) -> Tally {
        let [right, wrong, missed] =
            [&self.right, &self.wrong, &self.missed].map(|nodes| nodes.len() as u64);
        Tally { right, given: right + wrong, expected: right + missed }
    }

    pub fn is_exact(&self) -> bool {
        self.wrong.is_empty() && self.missed.is_empty()
    }
}

impl GoldBrackets {
    pub fn of(gold: &Sentence) -> Self {
        let mut counted = vec![0];
        for index in 0..gold.words.len() {
            counted.push(
                counted[index]
                    + u32::from(gold.tags.get(index).is_none_or(|tag| !PUNCTUATION.contains(tag))),
            );
        }
        let mut this = Self { counted, brackets: Vec::new() };
        this.brackets = gold.tree.iter().flat_map(|tree| this.brackets_of(tree)).collect();
        this
    }

    /// Each gold bracket matches once, so a repeated phrase is right only once.
    pub fn compare(&self, tree: &Tree) -> Agreement {
        let mut unmatched = self.brackets.clone();
        let mut agreement = Agreement::default();
        for (node, bracket) in self.brackets_of(tree) {
            match unmatched.iter().position(|(_, gold)| *gold == bracket) {
                Some(place) => {
                    unmatched.remove(place);
                    agreement.right.push(node);
                }
                None => agreement.wrong.push(node),
            }
        }
        Agreement { missed: unmatched.into_iter().map(|(node, _)| node).collect(), ..agreement }
    }

    fn brackets_of<'a>(&'a self, tree: &'a Tree) -> impl Iterator<Item = (NodeId, Bracket)> {
        tree.nodes().filter(|(_, node)| !node.is_word()).filter_map(|(id, node)| {
            let [start, end] = [node.span.start, node.span.end].map(|at| self.counted[at as usize]);
            let label = match node.label.as_str() {
                ROOT | "TOP" => return None,
                "PRT" => Symbol::new("ADVP"),
                _ => node.label,
            };
            (start < end).then_some((id, (label, Span { start, end })))
        })
    }
}
