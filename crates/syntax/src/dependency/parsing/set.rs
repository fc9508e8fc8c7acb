//! Small sets of words or relations, as bits.

use std::ops::{BitAnd, BitOr, Range, Sub};

/// A set of numbers below [`Set::CAPACITY`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set(u128);

impl Set {
    pub const CAPACITY: usize = u128::BITS as usize;
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(u128::MAX);

    /// The set of `member` alone, or the empty set if it is too large.
    #[inline]
    pub fn of(member: usize) -> Self {
        if member < Self::CAPACITY { Self(1 << member) } else { Self::EMPTY }
    }

    #[inline]
    pub fn range(range: Range<usize>) -> Self {
        let below = |end: usize| Self(Self::of(end).0.wrapping_sub(1));
        below(range.end) - below(range.start)
    }

    /// The numbers strictly between two others, given in either order.
    #[inline]
    pub fn between(one: usize, other: usize) -> Self {
        Self::range(one.min(other) + 1..one.max(other))
    }

    #[inline]
    pub fn contains(self, member: usize) -> bool {
        self.meets(Self::of(member))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    pub fn insert(&mut self, member: usize) {
        *self = *self | Self::of(member);
    }

    #[inline]
    pub fn without(self, member: usize) -> Self {
        self - Self::of(member)
    }

    #[inline]
    pub fn first(self) -> Option<usize> {
        (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)
    }

    #[inline]
    pub fn last(self) -> Option<usize> {
        self.0.checked_ilog2().map(|member| member as usize)
    }

    /// In ascending order.
    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let member = self.first()?;
            self.0 &= self.0 - 1;
            Some(member)
        })
    }

    /// Outwards from `centre`; of two that are as near, the later comes first.
    #[inline]
    pub fn nearest_first(mut self, centre: usize) -> impl Iterator<Item = usize> {
        let before = Self::range(0..centre);
        std::iter::from_fn(move || {
            let nearest = [(self - before).first(), (self & before).last()].into_iter().flatten();
            let member = nearest.min_by_key(|member| member.abs_diff(centre))?;
            self = self.without(member);
            Some(member)
        })
    }
}

impl BitOr for Set {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Set {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Set {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<usize> for Set {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        members.into_iter().fold(Self::EMPTY, |set, member| set | Self::of(member))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_reach_both_ends_of_the_capacity() {
        assert_eq!(Set::range(0..1000).len(), Set::CAPACITY);
        assert_eq!(Set::between(127, 124).iter().collect::<Vec<_>>(), [125, 126]);
        assert!(Set::between(3, 3).is_empty() && !Set::range(0..128).contains(usize::MAX));
    }

    #[test]
    fn the_nearest_member_comes_first() {
        let set = Set::from_iter([1, 4, 6, 8]);
        assert_eq!(set.nearest_first(5).collect::<Vec<_>>(), [6, 4, 8, 1]);
    }
}
