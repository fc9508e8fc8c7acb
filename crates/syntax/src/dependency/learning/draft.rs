//! The ways in which drafted rules find a governor, and how such rules are spelled.

use std::borrow::Cow;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_rules::literal;
use rulebench_text::Symbol;

use crate::dependency::parsing::tree::{ROOT, Side};
use crate::dependency::rules::context::{Role, Situation};
use crate::dependency::rules::rule::Place;
use crate::dependency::rules::syntax::{AS, TO};

/// A way from a word to its governor. The simpler ones come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Way {
    /// The governor that the word has now.
    Stay,
    Neighbour(Side),
    Root,
    Grand,
    NearestChild,
    NearestSibling,
    Nearest(Side, Tag),
}

impl Way {
    /// The ways that lead from `word` to `governor`.
    pub fn all_to(situation: &Situation<'_>, word: usize, governor: usize) -> Vec<Self> {
        if governor > situation.stretch.len() {
            return Vec::new();
        }
        if situation.tree.governor(word) == Some(governor) {
            return if governor == ROOT { Vec::new() } else { vec![Self::Stay] };
        }
        let side = Side::of(governor, word);
        let ways = [
            Self::Neighbour(side),
            Self::Root,
            Self::Grand,
            Self::NearestChild,
            Self::NearestSibling,
            Self::Nearest(side, situation.stretch.tag(governor)),
        ];
        ways.into_iter().filter(|way| way.governor(situation, word) == Some(governor)).collect()
    }

    /// The governor that a rule drafted this way would choose.
    pub fn governor(self, situation: &Situation<'_>, word: usize) -> Option<usize> {
        let stretch = situation.stretch;
        let nearest = |role| Place::Held(role).nodes(situation, word).nearest_first(word).next();
        let on = |side: Side| {
            (side.nodes(word) & Place::ANYWHERE.nodes(situation, word)).nearest_first(word)
        };
        match self {
            Self::Stay => situation.tree.governor(word),
            Self::Neighbour(side) => on(side).next(),
            Self::Root => Some(ROOT),
            Self::Grand => nearest(Role::Grand),
            Self::NearestChild => nearest(Role::Child),
            Self::NearestSibling => nearest(Role::Sibling),
            Self::Nearest(side, tag) => on(side).find(|&other| stretch.tag(other) == tag),
        }
    }

    /// The rule that starts with `opening`, goes this way and has `tests` as its condition.
    pub fn spell(self, opening: &str, relation: Option<Symbol>, tests: &str) -> String {
        let place = match self {
            Self::Stay => "",
            Self::Neighbour(Side::Left) => " TO [-1]",
            Self::Neighbour(Side::Right) => " TO [+1]",
            Self::Root => " TO ROOT",
            Self::Grand => " TO grand",
            Self::NearestChild => " TO child",
            Self::NearestSibling => " TO sibling",
            Self::Nearest(Side::Left, _) => " TO [..-1]",
            Self::Nearest(Side::Right, _) => " TO [+1..]",
        };
        let governor = match self {
            Self::Nearest(_, tag) => format!("gov.pos={}", literal(tag.as_str())),
            _ => String::new(),
        };
        let relation =
            relation.map(|name| format!(" AS {}", spell_relation(name))).unwrap_or_default();
        let tests =
            [governor.as_str(), tests].into_iter().filter(|test| !test.is_empty()).join(", ");
        let condition = if tests.is_empty() { tests } else { format!(" IF {tests}") };
        format!("{opening}{place}{relation}{condition}")
    }
}

/// `nsubj:pass` needs no quotes, but a relation that is spelled like a keyword does.
pub fn spell_relation(relation: Symbol) -> Cow<'static, str> {
    let name = relation.as_str();
    if [TO, AS].iter().any(|keyword| keyword.eq_ignore_ascii_case(name)) {
        return format!("\"{name}\"").into();
    }
    if name.split(':').all(|part| literal(part) == part) { name.into() } else { literal(name) }
}
