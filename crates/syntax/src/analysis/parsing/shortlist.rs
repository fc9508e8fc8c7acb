//! The rules that one sentence has the words for, found when their head first turns up.

use std::rc::Rc;

use rulebench_text::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::input::Input;
use crate::analysis::rules::grammar::{Grammar, RuleIndex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The head can be the only daughter.
    MayBeUnary,
    Branching,
}

#[derive(Default)]
pub struct Shortlist {
    found: FxHashMap<(Symbol, Shape), Rc<[RuleIndex]>>,
    /// No others are listed, if it is given.
    among: Option<FxHashSet<RuleIndex>>,
}

impl Shortlist {
    pub fn among(rules: FxHashSet<RuleIndex>) -> Self {
        Self { among: Some(rules), ..Self::default() }
    }

    pub fn headed_by(
        &mut self,
        category: Symbol,
        shape: Shape,
        grammar: &Grammar,
        input: &Input<'_>,
    ) -> Rc<[RuleIndex]> {
        let words = input.readings().iter().map(|each| (each.word, each.leaf.label.name));
        let fits = |&index: &RuleIndex| {
            let rule = &grammar[index];
            self.among.as_ref().is_none_or(|rules| rules.contains(&index))
                && rule.may_be_unary() == (shape == Shape::MayBeUnary)
                && rule.may_apply(words.clone())
        };
        let find = || grammar.headed_by(category).filter(fits).collect();
        Rc::clone(self.found.entry((category, shape)).or_insert_with(find))
    }
}
