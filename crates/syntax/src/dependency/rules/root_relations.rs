//! Which relations belong to the governor of a sentence, and which to other words. Rules keep to
//! this, so that `root`, or whatever the treebank calls it, marks the governor and nothing else.

use rulebench_corpus::Sentence;
use rulebench_text::Symbol;
use rustc_hash::FxHashSet;

use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::stretch::unspecified;
use crate::dependency::parsing::tree::ROOT;

#[derive(Debug, Default)]
pub struct RootRelations {
    at_root: FxHashSet<Symbol>,
    below: FxHashSet<Symbol>,
}

impl RootRelations {
    pub fn of<'a>(gold: impl Iterator<Item = &'a Sentence> + Clone) -> Self {
        let mut relations = Self::default();
        for arc in gold.flat_map(|sentence| &sentence.dependencies) {
            let seen =
                if arc.governor.is_none() { &mut relations.at_root } else { &mut relations.below };
            seen.insert(arc.relation);
        }
        if relations.at_root.is_empty() {
            relations.at_root.insert(unspecified(ROOT));
        }
        relations
    }

    /// The nodes that can govern a word by `relation`.
    pub fn governors(&self, relation: Symbol) -> Set {
        match (self.at_root.contains(&relation), self.below.contains(&relation)) {
            (true, true) => Set::ALL,
            (true, false) => Set::of(ROOT),
            (false, _) => Set::ALL.without(ROOT),
        }
    }

    /// Whether having one of `relations` is the same as governing the sentence.
    pub fn mean_root(&self, relations: &[Symbol]) -> bool {
        self.at_root.iter().all(|relation| relations.contains(relation))
            && relations.iter().all(|&relation| self.governors(relation) == Set::of(ROOT))
    }
}
