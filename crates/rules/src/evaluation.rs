//! Tests a compiled condition at one place, without doing the same search twice.

use rustc_hash::FxHashMap;

use crate::memo::NEAR;
use crate::predicate::{Base, Logic, Window};
use crate::{Attribute, MatchContext, Offsets};

pub(super) struct Evaluation<'a, S> {
    context: &'a S,
    predicate: u64,
    /// How many scans are under way.
    depth: u32,
    /// The answers of scans inside scans, whose cost would otherwise multiply with each level.
    nested: Option<FxHashMap<(usize, Base), bool>>,
}

impl<'a, S: MatchContext> Evaluation<'a, S> {
    #[inline]
    pub fn new(context: &'a S, predicate: u64) -> Self {
        Self { context, predicate, depth: 0, nested: None }
    }

    pub fn holds(&mut self, logic: &Logic, base: Base) -> bool {
        let context = self.context;
        match logic {
            Logic::All(parts) => parts.iter().all(|part| self.holds(part, base)),
            Logic::Any(options) => options.iter().any(|option| self.holds(option, base)),
            Logic::Not(inner) => !self.holds(inner, base),
            Logic::Check(check) => self.walk(logic, check.window, base, |_, place, _| {
                check.holds_at(context, place, base).then_some(true)
            }),
            Logic::Scan { window, sought, barrier } => {
                // The second level meets each word once, so only deeper ones come back to it.
                let key = (self.depth > 1).then(|| (address(logic), window.start(base)));
                if let Some(&answer) = key.and_then(|key| self.nested.as_ref()?.get(&key)) {
                    return answer;
                }
                self.depth += 1;
                let answer = self.walk(logic, *window, base, |own, place, here| {
                    place?;
                    if own.holds(sought, here) {
                        return Some(true);
                    }
                    barrier.as_ref().is_some_and(|it| own.holds(it, here)).then_some(false)
                });
                self.depth -= 1;
                if let Some(key) = key {
                    self.nested.get_or_insert_default().insert(key, answer);
                }
                answer
            }
        }
    }

    /// As [`Window::walk`], but past the words that `logic` is remembered to have passed over.
    #[inline]
    fn walk(
        &mut self,
        logic: &Logic,
        window: Window,
        base: Base,
        mut visit: impl FnMut(&mut Self, Option<S::Place>, Base) -> Option<bool>,
    ) -> bool {
        let (context, Offsets { first, last }) = (self.context, window.offsets);
        let memo = context.memo().filter(|_| first.abs_diff(last) > NEAR);
        let Some(((memo, focus), reads)) = memo.and_then(|it| Some((it, logic.reads_at_word()?)))
        else {
            return window.walk(context, base, |place, here| visit(self, place, here));
        };
        let (Base(anchor, origin), test) = (window.start(base), (self.predicate, address(logic)));
        let position = |distance: i32| focus.saturating_add(origin).saturating_add(distance);
        window.runs().any(|(from, to)| {
            let mut answer = None;
            memo.search(test, (position(from), position(to)), reads.tags_within, |position| {
                let place = context.place(anchor, position - focus);
                answer = visit(self, place, Base(anchor, position - focus));
                answer.is_some() || place.is_none()
            });
            answer == Some(true)
        })
    }
}

fn address(logic: &Logic) -> usize {
    std::ptr::from_ref(logic).addr()
}

/// What a test reads around the word that it is tried at.
#[derive(Clone, Copy, Default)]
struct Reads {
    /// `None` if it reads no tags, which are all that rules change.
    tags_within: Option<u32>,
}

impl Logic {
    /// What this test or scan reads at each word of its window. `None` if that is not all that
    /// its answer there depends on.
    fn reads_at_word(&self) -> Option<Reads> {
        match self {
            Self::Check(check) => {
                let reads_tags = matches!(check.attribute, Attribute::Pos | Attribute::Own(_));
                let tags_within = reads_tags.then_some(0);
                check.accepted.others.is_empty().then_some(Reads { tags_within })
            }
            Self::Scan { sought, barrier, .. } => {
                Self::all_reads([sought].into_iter().chain(barrier).map(|it| &**it))
            }
            _ => None,
        }
    }

    fn reads(&self) -> Option<Reads> {
        let window = match self {
            Self::All(parts) | Self::Any(parts) => return Self::all_reads(parts.iter()),
            Self::Not(inner) => return inner.reads(),
            Self::Check(check) => check.window,
            Self::Scan { window, .. } => *window,
        };
        let inner = self.reads_at_word().filter(|_| window.anchor.is_none())?.tags_within;
        Some(Reads { tags_within: inner.map(|it| it.saturating_add(window.offsets.reach())) })
    }

    fn all_reads<'a>(mut parts: impl Iterator<Item = &'a Self>) -> Option<Reads> {
        parts.try_fold(Reads::default(), |all, part| {
            Some(Reads { tags_within: all.tags_within.max(part.reads()?.tags_within) })
        })
    }
}
