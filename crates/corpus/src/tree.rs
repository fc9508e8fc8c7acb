//! Phrase-structure trees.

use rulebench_text::{Span, Symbol};

/// The label of the node that holds fragments together. It is not a phrase.
pub const ROOT: &str = "ROOT";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A phrase, or a word under its tag.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// The category without function tags or indices; for a word, its tag.
    pub label: Symbol,
    /// The words covered.
    pub span: Span,
    /// Empty for a word.
    pub daughters: Vec<NodeId>,
    /// The head's place among the daughters, where the treebank or the rule marks one.
    pub head: Option<usize>,
    /// The function tag or semantic role.
    pub role: Option<Symbol>,
    /// Features that the grammar gave the node, as `(dotted path, value)`.
    pub features: Vec<(Symbol, Symbol)>,
    /// The name of the rule that built the node.
    pub rule: Option<Symbol>,
}

impl Node {
    pub fn is_word(&self) -> bool {
        self.daughters.is_empty()
    }
}

/// Nodes stored daughters first, so the last one is the root. A treebank's unlabelled or `ROOT`
/// wrapper is kept, as `ROOT`, only where it has several daughters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    /// Adds the word at `index` of the sentence.
    pub fn add_word(&mut self, tag: Symbol, index: usize) -> NodeId {
        self.add(Node { label: tag, span: Span::at(index), ..Node::default() })
    }

    /// Adds a phrase over `daughters`, which are in order.
    pub fn add_phrase(&mut self, label: Symbol, daughters: Vec<NodeId>) -> NodeId {
        let spans = daughters.iter().map(|&daughter| self[daughter].span);
        let span = spans.reduce(Span::cover).unwrap_or_default();
        self.add(Node { label, span, daughters, ..Node::default() })
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn root(&self) -> Option<NodeId> {
        self.nodes.len().checked_sub(1).map(|last| NodeId(last as u32))
    }

    /// All nodes, each after its daughters.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Node)> + ExactSizeIterator {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId(index as u32), node))
    }

    pub fn phrases(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(|node| !node.is_word())
    }
}

impl std::ops::Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl std::ops::IndexMut<NodeId> for Tree {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}
