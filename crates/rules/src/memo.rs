//! Remembers which words a far-reaching test has passed over, so that trying it at every word of a
//! long sentence takes time in proportion to the sentence's length.

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// A search over no more words than this is quicker than remembering it.
pub const NEAR: u32 = 32;

/// Tells one test from all others: its predicate's number, and its own address.
pub type TestId = (u64, usize);

/// Positions at which a test is known to find nothing.
#[derive(Clone, Debug)]
struct Passed {
    positions: RangeInclusive<i32>,
    /// How far from a position the test reads tags, if it reads any.
    reach: Option<u32>,
}

/// One sentence's last long search by each test, forwards and backwards.
#[derive(Debug, Default)]
pub struct ScanMemo(Mutex<FxHashMap<(TestId, bool), Passed>>);

/// A copy of a sentence goes its own way, so it starts with nothing remembered.
impl Clone for ScanMemo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl ScanMemo {
    /// The memo, if a sentence of this `length` is the quicker for it.
    #[inline]
    pub fn for_length(&self, length: usize) -> Option<&Self> {
        (length > 4 * NEAR as usize).then_some(self)
    }

    /// The first position from `from` to `to`, in either direction, at which `test` `stops`.
    /// That must depend only on the position and the tags within `reach` of it, and a search must
    /// stop at whatever edge it may not pass.
    pub fn search(
        &self,
        test: TestId,
        (from, to): (i32, i32),
        reach: Option<u32>,
        mut stops: impl FnMut(i32) -> bool,
    ) -> Option<i32> {
        let (key, step) = ((test, from <= to), if from <= to { 1 } else { -1 });
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries().get(&key).map(|passed| passed.positions.clone());
        let (mut position, within) = (from, from.min(to)..=from.max(to));
        let found = loop {
            if !within.contains(&position) {
                break None;
            }
            if stops(position) {
                break Some(position);
            }
            if let Some(known) = known.as_ref().filter(|known| known.contains(&position)) {
                position = if step > 0 { *known.end() } else { *known.start() };
            }
            position += step;
        };
        if position != from {
            let positions = from.min(position - step)..=from.max(position - step);
            entries().insert(key, Passed { positions, reach });
        }
        found
    }

    /// Forgets what depended on the tags at `position`.
    #[inline]
    pub fn note_change(&mut self, position: i32) {
        for passed in self.0.get_mut().unwrap_or_else(PoisonError::into_inner).values_mut() {
            let Some(reach) = passed.reach else { continue };
            let (start, end) = passed.positions.clone().into_inner();
            let before = end.min(position.saturating_sub_unsigned(reach).saturating_sub(1));
            let after = start.max(position.saturating_add_unsigned(reach).saturating_add(1));
            let is_first_longer = before.saturating_sub(start) >= end.saturating_sub(after);
            passed.positions = if is_first_longer { start..=before } else { after..=end };
        }
    }
}
