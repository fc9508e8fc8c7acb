//! A CG-3 set, for readings that are a word with one tag.

use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_rules::literal;

use super::formula::Formula;

const POS: &str = "pos";

/// For each tag, what must hold of the word for its reading with that tag to be a member.
#[derive(Clone, Debug)]
pub(super) struct Set {
    /// Only those that differ from `others`.
    tags: BTreeMap<Tag, Formula>,
    others: Formula,
    /// Whether it has the one reading of the cohort `>>>`, which stands before the first word.
    pub has_start: bool,
}

/// A set as the target of a rule: at some words, these tags or else all but these.
pub(super) struct Target {
    pub condition: Formula,
    pub tags: Vec<String>,
    pub is_inverted: bool,
}

impl Set {
    pub const START: Self = Self { tags: BTreeMap::new(), others: Formula::FALSE, has_start: true };

    /// Every reading of the words that meet `condition`.
    pub fn of_words(condition: Formula) -> Self {
        Self { tags: BTreeMap::new(), has_start: condition == Formula::TRUE, others: condition }
    }

    pub fn of_tags(tags: impl IntoIterator<Item = Tag>) -> Self {
        let tags = tags.into_iter().map(|tag| (tag, Formula::TRUE)).collect();
        Self { tags, others: Formula::FALSE, has_start: false }
    }

    pub fn union(sets: &[Self]) -> Self {
        Self::combine(sets, Formula::any, sets.iter().any(|set| set.has_start))
    }

    pub fn intersection(sets: &[Self]) -> Self {
        Self::combine(sets, Formula::all, sets.iter().all(|set| set.has_start))
    }

    fn combine(sets: &[Self], join: fn(Vec<Formula>) -> Formula, has_start: bool) -> Self {
        let others = join(sets.iter().map(|set| set.others.clone()).collect());
        let under = |tag: Tag| {
            join(sets.iter().map(|set| set.tags.get(&tag).unwrap_or(&set.others).clone()).collect())
        };
        let named = sets.iter().flat_map(|set| set.tags.keys().copied()).unique();
        let tags = named.map(|tag| (tag, under(tag))).filter(|(_, own)| *own != others).collect();
        Self { tags, others, has_start }
    }

    pub fn complement(&self) -> Self {
        Self {
            tags: self.tags.iter().map(|(&tag, own)| (tag, own.clone().negated())).collect(),
            others: self.others.clone().negated(),
            has_start: !self.has_start,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tags.is_empty() && self.others == Formula::FALSE && !self.has_start
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.tags.values().chain([&self.others])
    }

    /// The tags that share each condition.
    fn groups(&self) -> Vec<(&Formula, Vec<String>)> {
        let mut groups: Vec<(&Formula, Vec<String>)> = Vec::new();
        for (tag, condition) in &self.tags {
            let tag = literal(tag.as_str()).into_owned();
            match groups.iter_mut().find(|(shared, _)| *shared == condition) {
                Some((_, tags)) => tags.push(tag),
                None => groups.push((condition, vec![tag])),
            }
        }
        groups
    }

    /// One of the word's readings is a member.
    pub fn matches(&self) -> Formula {
        let only_adds = self.tags.values().all(|own| *own == Formula::TRUE);
        let named = self.tags.keys().map(|tag| literal(tag.as_str()).into_owned()).collect();
        let has_other_tag =
            if only_adds { Formula::TRUE } else { Formula::has_only(POS, named).negated() };
        let groups = self.groups().into_iter();
        let by_tag = groups.map(|(own, tags)| Formula::all([Formula::has(POS, tags), own.clone()]));
        Formula::any(by_tag.chain([Formula::all([has_other_tag, self.others.clone()])]))
    }

    /// All of the word's readings are members.
    pub fn matches_carefully(&self) -> Formula {
        self.complement().matches().negated()
    }

    pub fn as_target(&self) -> Result<Target, &'static str> {
        let (condition, tags, is_inverted) = match &self.groups()[..] {
            [] => return Err("its target names no tag, and a word's readings differ in tag alone"),
            [(own, tags)] if self.others == Formula::FALSE => (*own, tags.clone(), false),
            [(Formula::Constant(false), tags)] => (&self.others, tags.clone(), true),
            _ => return Err("its target has other tags for other words; write a rule for each"),
        };
        Ok(Target { condition: condition.clone(), tags, is_inverted })
    }
}

impl Target {
    /// Where the rule has anything to do.
    pub fn is_present(&self) -> Formula {
        Formula::all([Formula::has(POS, self.tags.clone()), self.condition.clone()])
    }
}
