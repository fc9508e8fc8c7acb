//! A sentence while it is tagged: each word with the tags that it still has.

use std::ops::Range;
use std::sync::Arc;

use rulebench_corpus::lexicon::Lexicon;
use rulebench_corpus::{Tag, Words};
use rulebench_rules::{Anchor, MatchContext, RuleId, ScanMemo};
use rulebench_text::{Span, Symbol};
use smallvec::SmallVec;

pub type Tags = SmallVec<[Tag; 4]>;

/// What has become of one word.
#[derive(Clone, Copy, Debug)]
pub struct Cohort {
    /// Where its tags lie in [`Cohorts::pool`].
    tags: Span,
    /// The first of the tags that it had before any rule of this phase.
    pub origin: Tag,
    /// The last rule that changed the tags, or else the first that confirmed them.
    pub decided_by: Option<RuleId>,
}

impl Cohort {
    /// Whether a rule has left the word one tag, which no selection can then change.
    #[inline]
    pub fn is_decided(&self) -> bool {
        self.decided_by.is_some() && self.tags.len() == 1
    }
}

/// What a rule does to a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ActKind {
    Leave(Tags),
    /// Nothing yet: a weighed rule speaks for these tags.
    Favour(Tags),
    /// Nothing, and no firing: a weighed correction finds its tag there already, in place of
    /// those that it would change.
    Confirm(Tag, Arc<[Tag]>),
    /// Nothing, since this earlier rule decided otherwise.
    Shadowed(RuleId),
}

impl ActKind {
    pub fn is_firing(&self) -> bool {
        !matches!(self, Self::Confirm(..))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Act {
    pub rule: RuleId,
    pub word: u32,
    pub kind: ActKind,
    /// How many of the word's tags it takes away.
    pub removed: u16,
}

/// What an act turned out to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActEffect {
    Nothing,
    /// The word lost tags, or was decided on for the first time.
    Narrowed,
    GainedTag,
}

#[derive(Clone)]
pub struct Cohorts<'a> {
    pub words: &'a Words,
    pub lexicon: &'a Lexicon,
    pub all: Vec<Cohort>,
    pool: Vec<Tag>,
    memo: ScanMemo,
}

impl<'a> Cohorts<'a> {
    /// Each word with all the tags that the lexicon allows it.
    pub fn offered(words: &'a Words, lexicon: &'a Lexicon) -> Self {
        let mut pool = Vec::with_capacity(3 * words.len());
        let cohort = |&word: &Symbol| {
            let start = pool.len();
            match lexicon.tags(word) {
                [] => pool.push(lexicon.unknown_tag()),
                &[tag] => pool.push(tag),
                tags => pool.extend_from_slice(tags),
            }
            Cohort { tags: Span::new(start, pool.len()), origin: pool[start], decided_by: None }
        };
        Self {
            words,
            lexicon,
            all: words.symbols().iter().map(cohort).collect(),
            pool,
            memo: ScanMemo::default(),
        }
    }

    /// Each word with the one tag chosen for it.
    pub fn chosen(words: &'a Words, lexicon: &'a Lexicon, tags: &[Tag]) -> Self {
        let cohort = |(word, &origin)| Cohort { tags: Span::at(word), origin, decided_by: None };
        Self {
            words,
            lexicon,
            all: tags.iter().enumerate().map(cohort).collect(),
            pool: tags.into(),
            memo: ScanMemo::default(),
        }
    }

    /// The word's tags, the lexicon's most frequent first. Never empty.
    #[inline]
    pub fn tags(&self, word: usize) -> &[Tag] {
        &self.pool[self.all[word].tags.range()]
    }

    pub fn each_word_tags(&self) -> impl Iterator<Item = &[Tag]> {
        (0..self.all.len()).map(|word| self.tags(word))
    }

    /// What performing `act` would do.
    #[inline]
    pub fn effect_of(&self, act: &Act) -> ActEffect {
        let (ActKind::Leave(tags), word) = (&act.kind, act.word as usize) else {
            return ActEffect::Nothing;
        };
        let had = self.tags(word);
        if tags.iter().any(|tag| !had.contains(tag)) {
            ActEffect::GainedTag
        } else if tags.len() < had.len() || self.all[word].decided_by.is_none() {
            ActEffect::Narrowed
        } else {
            ActEffect::Nothing
        }
    }

    #[inline]
    pub fn perform(&mut self, act: &Act) -> ActEffect {
        let effect = self.effect_of(act);
        if let (ActKind::Leave(tags), ActEffect::Narrowed | ActEffect::GainedTag) =
            (&act.kind, effect)
        {
            let cohort = &mut self.all[act.word as usize];
            cohort.tags = Span::new(self.pool.len(), self.pool.len() + tags.len());
            cohort.decided_by = Some(act.rule);
            self.pool.extend_from_slice(tags);
            self.memo.note_change(act.word as i32);
        }
        effect
    }

    pub fn after<'b>(mut self, acts: impl IntoIterator<Item = &'b Act>) -> Self {
        for act in acts {
            self.perform(act);
        }
        self
    }

    pub fn first_tags(&self) -> Vec<Tag> {
        self.each_word_tags().map(|tags| tags[0]).collect()
    }

    #[inline]
    pub fn around(&self, focus: usize) -> CohortContext<'_> {
        CohortContext { cohorts: self, focus, window: 0..self.all.len() }
    }

    /// The words from the one after a delimiter to the next delimiter, as seen from `focus`.
    pub fn within(&self, focus: usize, delimiters: &[Symbol]) -> CohortContext<'_> {
        let delimits = |word: usize| delimiters.contains(&self.words.symbols()[word]);
        let nearest = |from: usize, to: usize| match self.memo.for_length(self.all.len()) {
            Some(memo) => {
                let (test, run) = ((0, delimiters.as_ptr().addr()), (from as i32, to as i32));
                memo.search(test, run, None, |it| delimits(it as usize)).map(|it| it as usize)
            }
            None if from <= to => (from..=to).find(|&word| delimits(word)),
            None => (to..=from).rfind(|&word| delimits(word)),
        };
        let start =
            focus.checked_sub(1).and_then(|word| nearest(word, 0)).map_or(0, |word| word + 1);
        let end = nearest(focus, self.all.len() - 1).map_or(self.all.len(), |word| word + 1);
        CohortContext { cohorts: self, focus, window: start..end }
    }
}

/// The sentence as a rule sees it from one word.
pub struct CohortContext<'a> {
    cohorts: &'a Cohorts<'a>,
    focus: usize,
    window: Range<usize>,
}

impl MatchContext for CohortContext<'_> {
    type Place = usize;

    /// Every anchor of a tagging rule names the word that it applies at.
    #[inline]
    fn place(&self, _: Anchor, offset: i32) -> Option<usize> {
        let place = self.focus.checked_add_signed(offset as isize)?;
        self.window.contains(&place).then_some(place)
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
        self.cohorts.tags(place)
    }

    #[inline]
    fn lexicon(&self) -> &Lexicon {
        self.cohorts.lexicon
    }

    #[inline]
    fn memo(&self) -> Option<(&ScanMemo, i32)> {
        Some((self.cohorts.memo.for_length(self.window.len())?, self.focus as i32))
    }
}
