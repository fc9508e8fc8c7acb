//! A compiled tagging rule, and what it does at one word.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_rules::{Anchor, Attribute, MatchContext, Need, Offsets, Predicate, RuleId};
use rulebench_text::Symbol;
use smallvec::smallvec;

use crate::tagging::running::cohorts::{Act, ActKind, Cohort, CohortContext, Cohorts, Tags};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Before the model, on each word's candidates.
    Selection,
    /// On the model's first choice, which the weighed rules may then overturn.
    WeighedCorrection,
    /// After the model, on each word's one tag.
    Correction,
}

#[derive(Clone, Debug)]
pub struct TaggingRule {
    pub id: RuleId,
    pub guard: Predicate,
    pub condition: Predicate,
    pub form: Form,
    pub cg: CgOptions,
    pub weighed: bool,
}

/// The ways of Constraint Grammar, which a selection that only takes tags away can ask for.
#[derive(Clone, Debug, Default)]
pub struct CgOptions {
    /// Whether it goes from left to right and sees its own changes.
    pub sweeps: bool,
    /// Its level, if it runs again at the end of that level and of later ones.
    pub repeats_from: Option<i32>,
    /// The words that end the windows which its conditions cannot see out of.
    pub delimiters: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub enum Form {
    Selection(Selection),
    Correction(Correction),
}

#[derive(Clone, Debug)]
pub struct Selection {
    /// The words that it applies at; any word if there are none.
    pub words: Vec<Symbol>,
    /// The tags that the lexicon must allow the word.
    pub ambiguity: Vec<Tag>,
    pub then: Narrowing,
    pub otherwise: Option<Narrowing>,
}

#[derive(Clone, Debug)]
pub enum Narrowing {
    /// These tags, even if the lexicon lacks them.
    Choose(Tags),
    /// Those of these tags that the word has.
    Keep(Tags),
    Remove(Tags),
}

#[derive(Clone, Debug)]
pub struct Correction {
    /// The tags that it changes; any tag if there are none.
    pub from: Vec<Tag>,
    pub to: Tag,
    /// Its firings' decision: the new tag after [`Correction::MARK`].
    pub label: Symbol,
}

impl TaggingRule {
    pub fn phase(&self) -> Phase {
        match self.form {
            Form::Selection(_) => Phase::Selection,
            Form::Correction(_) if self.weighed => Phase::WeighedCorrection,
            Form::Correction(_) => Phase::Correction,
        }
    }

    #[inline]
    pub fn holds(&self, context: &impl MatchContext) -> bool {
        self.condition.holds(context) && self.guard.holds(context)
    }

    /// The sentence as the rule sees it from `word`.
    #[inline]
    pub fn context<'a>(&self, cohorts: &'a Cohorts<'_>, word: usize) -> CohortContext<'a> {
        match &self.cg.delimiters[..] {
            [] => cohorts.around(word),
            delimiters => cohorts.within(word, delimiters),
        }
    }

    /// What the rule does at `word`, if it matches there.
    #[inline]
    pub fn act(&self, cohorts: &Cohorts<'_>, word: usize) -> Option<Act> {
        let (cohort, tags) = (&cohorts.all[word], cohorts.tags(word));
        let context = self.context(cohorts, word);
        let (kind, removed) = match &self.form {
            Form::Correction(correction) => {
                if self.weighed && tags[0] == correction.to {
                    let kind = || ActKind::Confirm(correction.to, correction.from[..].into());
                    (self.holds(&context).then(kind)?, 0)
                } else {
                    let kind = correction.kind(cohort, tags[0])?;
                    (self.holds(&context).then_some(kind)?, 0)
                }
            }
            Form::Selection(selection) => {
                let symbol = cohorts.words.symbols()[word];
                let offered = cohorts.lexicon.tags(symbol);
                if !selection.applies_at(symbol, offered) {
                    return None;
                }
                let narrowing = match self.condition.holds(&context) {
                    true => &selection.then,
                    false => selection.otherwise.as_ref()?,
                };
                self.guard.holds(&context).then(|| narrowing.kind(cohort, tags, offered))??
            }
        };
        let kind = match kind {
            ActKind::Leave(tags) if self.weighed => ActKind::Favour(tags),
            kind => kind,
        };
        Some(Act { rule: self.id, word: word as u32, kind, removed })
    }

    /// The places among `words` where the rule may match, whatever tags they have.
    pub fn sites(&self, words: &[Symbol], lexicon: &Lexicon) -> impl Iterator<Item = usize> {
        let mut named = self.needs().into_iter().filter(|need| need.attribute == Attribute::Word);
        let has_its_words = named.all(|need| need.values.iter().any(|word| words.contains(word)));
        let open = if has_its_words { words } else { &[] };
        open.iter().positions(move |&word| match &self.form {
            Form::Selection(selection) => selection.applies_at(word, lexicon.tags(word)),
            Form::Correction(_) => true,
        })
    }

    /// Tests that pass wherever the rule matches. A correction's own `pos` may be the word's origin.
    pub fn needs(&self) -> Vec<Need<'_>> {
        let own = |attribute, values| Need {
            anchor: Anchor::FOCUS,
            offsets: Offsets::single(0),
            attribute,
            values,
        };
        let mut needs = Vec::new();
        match &self.form {
            Form::Correction(_) if self.weighed => {}
            Form::Correction(correction) => needs.push(own(Attribute::Pos, &correction.from[..])),
            Form::Selection(selection) => {
                needs.push(own(Attribute::Word, &selection.words[..]));
                needs.extend(selection.ambiguity.chunks(1).map(|tag| own(Attribute::Tags, tag)));
            }
        }
        needs.retain(|need| !need.values.is_empty());
        if !matches!(&self.form, Form::Selection(Selection { otherwise: Some(_), .. })) {
            needs.extend(self.condition.needs());
        }
        needs.extend(self.guard.needs());
        needs
    }

    pub fn specificity(&self) -> usize {
        let target = match &self.form {
            Form::Selection(selection) if !selection.words.is_empty() => 3,
            Form::Selection(selection) => selection.ambiguity.len(),
            Form::Correction(correction) => 2 * usize::from(!correction.from.is_empty()),
        };
        target + self.condition.specificity() + self.guard.specificity()
    }
}

impl Selection {
    #[inline]
    fn applies_at(&self, word: Symbol, offered: &[Tag]) -> bool {
        offered.len() >= self.ambiguity.len()
            && (self.words.is_empty() || self.words.contains(&word))
            && self.ambiguity.iter().all(|tag| offered.contains(tag))
    }
}

impl Narrowing {
    /// The kind and how many tags it removes. `offered` holds the lexicon's tags for the word.
    fn kind(&self, cohort: &Cohort, had: &[Tag], offered: &[Tag]) -> Option<(ActKind, u16)> {
        let spares = |tag: &Tag| match self {
            Self::Choose(tags) | Self::Keep(tags) => tags.contains(tag),
            Self::Remove(tags) => !tags.contains(tag),
        };
        let mut left = Tags::new();
        had.iter().copied().filter(spares).for_each(|tag| left.push(tag));
        let removed = (had.len() - left.len()) as u16;
        match (self, cohort.decided_by) {
            (Self::Choose(tags), None) => {
                left.extend(tags.iter().copied().filter(|tag| !had.contains(tag)));
            }
            (Self::Choose(_), Some(earlier)) if left.is_empty() => {
                return Some((ActKind::Shadowed(earlier), 0));
            }
            (Self::Choose(_), Some(_)) => {}
            (_, earlier) if left.is_empty() => {
                let earlier = earlier.filter(|_| offered.iter().any(spares))?;
                return Some((ActKind::Shadowed(earlier), 0));
            }
            _ if removed == 0 => return None,
            _ => {}
        }
        Some((ActKind::Leave(left), removed))
    }
}

impl Correction {
    /// Tells its firings from those of a selection that leaves the same tag.
    pub const MARK: &str = "-> ";

    #[inline]
    pub fn changes(&self, tag: Tag) -> bool {
        tag != self.to && (self.from.is_empty() || self.from.contains(&tag))
    }

    #[inline]
    fn kind(&self, cohort: &Cohort, current: Tag) -> Option<ActKind> {
        if self.changes(current) {
            return Some(ActKind::Leave(smallvec![self.to]));
        }
        cohort.decided_by.filter(|_| self.changes(cohort.origin)).map(ActKind::Shadowed)
    }
}
