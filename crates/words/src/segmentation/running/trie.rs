//! Finds the lexicon's words in running text.

use rulebench_text::Symbol;
use rustc_hash::FxHashMap;

type NodeId = u32;
const ROOT: NodeId = 0;

/// The spellings of a lexicon's words, sharing their beginnings.
#[derive(Debug)]
pub struct Trie {
    branches: FxHashMap<(NodeId, char), NodeId>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// Empty where no word ends.
    word: Symbol,
    continues: bool,
}

impl Trie {
    pub fn new(words: &[Symbol]) -> Self {
        let mut trie = Self { branches: FxHashMap::default(), nodes: vec![Node::default()] };
        for &word in words {
            let mut node = ROOT;
            for character in word.as_str().chars() {
                trie.nodes[node as usize].continues = true;
                node = *trie.branches.entry((node, character)).or_insert_with(|| {
                    trie.nodes.push(Node::default());
                    trie.nodes.len() as NodeId - 1
                });
            }
            trie.nodes[node as usize].word = word;
        }
        trie
    }

    /// Visits each word that `characters` start with, and its length, the shortest first.
    #[inline]
    pub fn prefixes(
        &self,
        characters: impl Iterator<Item = char>,
        mut visit: impl FnMut(Symbol, usize),
    ) {
        let mut id = ROOT;
        for (index, character) in characters.enumerate() {
            let Some(&next) = self.branches.get(&(id, character)) else { return };
            id = next;
            let node = self.nodes[id as usize];
            if !node.word.is_empty() {
                visit(node.word, index + 1);
            }
            if !node.continues {
                return;
            }
        }
    }
}
