//! A sentence while it is tagged: each word with the tags that it still has.

use smallvec::{SmallVec, smallvec};

use crate::corpus::{Tag, Words};
use crate::lexicon::Lexicon;
use crate::rules::{Anchor, RuleId, Scene};
use crate::text::Symbol;

pub(super) type Tags = SmallVec<[Tag; 4]>;

/// One word's tags, the lexicon's most frequent first. Never empty.
#[derive(Clone, Debug)]
pub(super) struct Cohort {
    pub tags: Tags,
    /// The first of the tags that it had before any rule of this phase.
    pub origin: Tag,
    /// The last rule that changed the tags, or else the first that confirmed them.
    pub decided_by: Option<RuleId>,
}

/// What a rule does to a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Deed {
    Leave(Tags),
    /// Nothing, since this earlier rule decided otherwise.
    Yield(RuleId),
}

#[derive(Clone, Debug)]
pub(super) struct Act {
    pub rule: RuleId,
    pub word: u32,
    pub deed: Deed,
    /// How many of the word's tags it takes away.
    pub removed: u16,
}

#[derive(Clone)]
pub(super) struct Cohorts<'a> {
    pub words: &'a Words,
    pub lexicon: &'a Lexicon,
    pub all: Vec<Cohort>,
}

impl<'a> Cohorts<'a> {
    /// Each word with all the tags that the lexicon allows it.
    pub(super) fn offered(words: &'a Words, lexicon: &'a Lexicon) -> Self {
        let cohort = |&word: &Symbol| {
            let tags = match lexicon.tags(word) {
                [] => smallvec![lexicon.unknown_tag()],
                tags => Tags::from_slice(tags),
            };
            Cohort { origin: tags[0], tags, decided_by: None }
        };
        Self { words, lexicon, all: words.symbols().iter().map(cohort).collect() }
    }

    /// Each word with the one tag chosen for it.
    pub(super) fn chosen(words: &'a Words, lexicon: &'a Lexicon, tags: &[Tag]) -> Self {
        let cohort = |&tag: &Tag| Cohort {
            tags: Tags::from_buf_and_len([tag; 4], 1),
            origin: tag,
            decided_by: None,
        };
        Self { words, lexicon, all: tags.iter().map(cohort).collect() }
    }

    /// Carries out `act`, and says whether the word gained a tag.
    pub(super) fn perform(&mut self, act: &Act) -> bool {
        let Deed::Leave(tags) = &act.deed else { return false };
        let cohort = &mut self.all[act.word as usize];
        let gained = tags.iter().any(|tag| !cohort.tags.contains(tag));
        if cohort.tags != *tags || cohort.decided_by.is_none() {
            cohort.tags.clone_from(tags);
            cohort.decided_by = Some(act.rule);
        }
        gained
    }

    pub(super) fn after<'b>(mut self, acts: impl IntoIterator<Item = &'b Act>) -> Self {
        for act in acts {
            self.perform(act);
        }
        self
    }

    pub(super) fn first_tags(&self) -> Vec<Tag> {
        self.all.iter().map(|cohort| cohort.tags[0]).collect()
    }

    #[inline]
    pub(super) fn around(&self, focus: usize) -> Around<'_> {
        Around { cohorts: self, focus }
    }
}

/// The sentence as a rule sees it from one word.
pub(super) struct Around<'a> {
    cohorts: &'a Cohorts<'a>,
    focus: usize,
}

impl Scene for Around<'_> {
    type Place = usize;

    /// Every anchor of a tagging rule names the word that it applies at.
    #[inline]
    fn place(&self, _: Anchor, offset: i32) -> Option<usize> {
        let place = self.focus.checked_add_signed(offset as isize)?;
        (place < self.cohorts.all.len()).then_some(place)
    }

    #[inline]
    fn word(&self, place: usize) -> Symbol {
        self.cohorts.words.symbols()[place]
    }

    fn text(&self, place: usize) -> &str {
        self.cohorts.words.get(place)
    }

    #[inline]
    fn tags(&self, place: usize) -> &[Tag] {
        &self.cohorts.all[place].tags
    }

    #[inline]
    fn lexicon(&self) -> &Lexicon {
        self.cohorts.lexicon
    }
}
