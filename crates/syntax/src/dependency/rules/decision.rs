//! What a rule decides about one word, and how decisions bind the search.

use rulebench_text::Symbol;
use smallvec::SmallVec;
use strum::{EnumIter, IntoStaticStr};

use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::{Attachment, ROOT};

/// Far more than any model's scores differ by, so that the search breaks as few rules as it can.
const PENALTY: f32 = 1e4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "UPPERCASE")]
pub enum Verb {
    Attach,
    Forbid,
    Reattach,
    Relabel,
}

impl Verb {
    /// Whether it acts before the model, rather than on the model's tree.
    pub fn selects(self) -> bool {
        matches!(self, Self::Attach | Self::Forbid)
    }
}

pub type Relations = SmallVec<[Symbol; 4]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub verb: Verb,
    pub word: usize,
    /// The governors forbidden, or else the one chosen.
    pub governors: Set,
    /// The relations forbidden, or else the one chosen. Empty if the rule names none.
    pub relations: Relations,
}

impl Decision {
    /// The governor chosen, or the nearest one forbidden.
    pub fn governor(&self) -> usize {
        self.governors.without(ROOT).nearest_first(self.word).next().unwrap_or(ROOT)
    }

    pub fn relation(&self) -> Option<Symbol> {
        self.relations.first().copied()
    }

    /// Whether the word can have `attachment` under this decision.
    pub fn agrees_with(&self, attachment: Attachment) -> bool {
        let governor = self.governors.contains(attachment.governor);
        let relation = self.relations.is_empty() || self.relations.contains(&attachment.relation);
        match self.verb {
            Verb::Attach | Verb::Reattach => governor && relation,
            Verb::Forbid => !(governor && relation),
            Verb::Relabel => relation,
        }
    }

    /// Whether the search must look further than `attachment`. A chosen relation can simply be
    /// written on the arc afterwards.
    pub fn rules_out(&self, attachment: Attachment) -> bool {
        match self.verb {
            Verb::Forbid => !self.agrees_with(attachment),
            _ => !self.governors.contains(attachment.governor),
        }
    }

    /// Whether no attachment can meet both of two selections at one word.
    pub fn contradicts(&self, other: &Self) -> bool {
        match (self.verb, other.verb) {
            (Verb::Forbid, Verb::Forbid) => false,
            (Verb::Forbid, _) => other.contradicts(self),
            (_, Verb::Forbid) => other.rules_out(Attachment {
                governor: self.governor(),
                relation: self.relation().unwrap_or_default(),
            }),
            _ => {
                let relations = self.relation().zip(other.relation());
                self.governors != other.governors || relations.is_some_and(|(a, b)| a != b)
            }
        }
    }
}

/// The selections that one search must respect, by word.
#[derive(Debug)]
pub struct Demands<'a>(Vec<SmallVec<[&'a Decision; 2]>>);

impl<'a> Demands<'a> {
    pub fn new(words: usize, decisions: impl IntoIterator<Item = &'a Decision>) -> Self {
        let mut by_word = vec![SmallVec::new(); words + 1];
        decisions.into_iter().for_each(|decision| by_word[decision.word].push(decision));
        Self(by_word)
    }

    /// What it costs `word` to have `attachment`. With an empty relation, what the arc itself costs.
    #[inline]
    pub fn penalty(&self, word: usize, attachment: Attachment) -> f32 {
        if self.0[word].iter().any(|decision| decision.rules_out(attachment)) {
            PENALTY
        } else {
            0.0
        }
    }

    #[inline]
    pub fn arc_penalty(&self, word: usize, governor: usize) -> f32 {
        self.penalty(word, Attachment { governor, relation: Symbol::EMPTY })
    }
}
