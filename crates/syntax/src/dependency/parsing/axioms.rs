//! The five axioms of dependency grammar: Robinson's four, and a fifth from practice in Chinese.
//!
//! I. One word governs the sentence. II. Every other word depends on a word of the sentence.
//! III. No word depends on two. IV. Arcs do not cross. V. No arc spans the sentence's governor.
//! The first three make a tree, and the last two make it projective.

use itertools::Itertools;
use rulebench_corpus::Sentence;
use rulebench_text::Order;
use serde::{Deserialize, Serialize};

use super::set::Set;
use super::stretch::word_name;
use super::tree::{ROOT, Tree};

/// An axiom that can be given up while every output stays a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Relaxation {
    #[serde(rename = "IV")]
    Crossing,
    #[serde(rename = "V")]
    Spanning,
}

/// The axioms that the search keeps to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Axioms {
    allow_crossing: bool,
    allow_spanning: bool,
}

impl Axioms {
    pub fn without(relaxed: &[Relaxation]) -> Self {
        Self {
            allow_crossing: relaxed.contains(&Relaxation::Crossing),
            allow_spanning: relaxed.contains(&Relaxation::Spanning),
        }
    }

    pub fn are_relaxed(self) -> bool {
        self.allow_crossing || self.allow_spanning
    }

    /// Whether `word` may move under `governor`, with the rest of `tree` as it is.
    pub fn admit(self, tree: &Tree, word: usize, governor: usize) -> bool {
        if (governor == ROOT) != (tree.governor(word) == Some(ROOT)) {
            return false;
        }
        if governor == ROOT {
            return true;
        }
        let inside = Set::between(word, governor);
        let covered = inside | Set::from_iter([word, governor, ROOT]);
        let leaves = |inner: usize| {
            !covered.contains(tree.attachment(inner).governor)
                || !(tree.dependents(inner) - covered).is_empty()
        };
        (self.allow_spanning || !inside.meets(tree.dependents(ROOT)))
            && (self.allow_crossing || !inside.iter().any(leaves))
            && !tree.dominates(word, governor)
    }

    /// How a gold sentence breaks each axiom that is kept. One that breaks the second or third is
    /// no graph of words and heads at all, and its reader has reported it.
    pub fn breaches(self, sentence: &Sentence) -> Vec<String> {
        let crossing = (!self.allow_crossing).then(|| crossing(sentence)).flatten();
        let spanning = (!self.allow_spanning).then(|| spanning(sentence)).flatten();
        let found = [("I", governors(sentence)), ("IV", crossing), ("V", spanning)];
        let remark =
            |(axiom, how): (&str, Option<String>)| Some(format!("breaks axiom {axiom}: {}", how?));
        found.into_iter().filter_map(remark).collect()
    }
}

fn roots(sentence: &Sentence) -> impl Iterator<Item = usize> {
    sentence.dependencies.iter().positions(|arc| arc.governor.is_none())
}

/// Each arc between two words, as its left and right end.
fn arcs(sentence: &Sentence) -> impl Iterator<Item = (usize, usize)> {
    sentence.dependencies.iter().enumerate().filter_map(|(word, arc)| {
        let governor = arc.governor? as usize;
        Some((word.min(governor), word.max(governor)))
    })
}

fn arc_name(sentence: &Sentence, (left, right): (usize, usize)) -> String {
    format!("{}–{}", word_name(&sentence.words, left), word_name(&sentence.words, right))
}

fn governors(sentence: &Sentence) -> Option<String> {
    let (first, second) =
        roots(sentence).map(|word| word_name(&sentence.words, word)).next_tuple()?;
    Some(format!("both {first} and {second} govern the sentence"))
}

fn crossing(sentence: &Sentence) -> Option<String> {
    let mut arcs: Vec<_> = arcs(sentence).collect();
    arcs.order_by_key(|&(left, right)| (left, std::cmp::Reverse(right)));
    let mut open: Vec<(usize, usize)> = Vec::new();
    for arc in arcs {
        while open.pop_if(|outer| outer.1 <= arc.0).is_some() {}
        if let Some(&outer) = open.last().filter(|outer| outer.1 < arc.1) {
            let [outer, arc] = [outer, arc].map(|arc| arc_name(sentence, arc));
            return Some(format!("{outer} crosses {arc}"));
        }
        open.push(arc);
    }
    None
}

fn spanning(sentence: &Sentence) -> Option<String> {
    let root = roots(sentence).next()?;
    let arc = arcs(sentence).find(|&(left, right)| left < root && root < right)?;
    Some(format!(
        "{} spans the governor {}",
        arc_name(sentence, arc),
        word_name(&sentence.words, root)
    ))
}
