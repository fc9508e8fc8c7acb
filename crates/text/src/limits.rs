//! Bounds on input, far above real use. Past one, work is refused with the limit's name.

/// A bound, and what it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("over the limit of {most} {counts}")]
pub struct Limit {
    pub most: usize,
    pub counts: &'static str,
}

impl Limit {
    /// Refuses a `count` past the limit.
    pub fn admit(self, count: usize) -> Result<(), Self> {
        if count <= self.most { Ok(()) } else { Err(self) }
    }
}

pub const SENTENCE_BYTES: Limit = Limit { most: 16 << 20, counts: "bytes in a sentence" };
pub const TREE_DEPTH: Limit = Limit { most: 500, counts: "nested brackets in a tree" };
pub const CONDITION_DEPTH: Limit = Limit { most: 64, counts: "nested brackets in a condition" };
pub const DAUGHTERS: Limit = Limit { most: 200, counts: "daughters in a rule" };
pub const RULE_TOKENS: Limit = Limit { most: 100_000, counts: "words and signs in a rule" };
pub const WINDOW_NODES: Limit = Limit { most: 250, counts: "nodes in a scan window" };
pub const WINDOW_TRIALS: Limit =
    Limit { most: 1_000_000, counts: "ways to lay a window at one node" };
pub const NODES_PER_WORD: Limit = Limit { most: 500, counts: "target nodes for each source word" };
pub const REWRITING_STEPS: Limit = Limit { most: 1_000, counts: "rewriting steps on one phrase" };
pub const QUERY_ELEMENTS: Limit = Limit { most: 8, counts: "elements in a query" };
pub const QUERY_REPEATS: Limit = Limit { most: 2, counts: "repeated elements in a query" };
pub const CONTEXT_TESTS: Limit = Limit { most: 12, counts: "tests and brackets in a context" };
pub const PATTERN_PIECES: Limit = Limit { most: 24, counts: "pieces in a segmentation pattern" };
pub const PATTERN_VARIABLES: Limit = Limit { most: 4, counts: "variables in a pattern" };
pub const DOWNLOAD_BYTES: Limit = Limit { most: 1 << 30, counts: "bytes in a download" };
