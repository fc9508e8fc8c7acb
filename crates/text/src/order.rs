//! Stable sorting that is compiled once.
//!
//! The standard library compiles its whole sort for each type and each comparison. These sort places
//! through one function and then move the items. Inner loops keep the standard sort, which is faster.

use std::cmp::Ordering;
use std::vec::IntoIter;

/// The places below `count` in their sorted order.
fn sorted_places(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_by(|&one, &other| compare(one, other));
    places
}

/// Moves the item at `places[index]` to each `index`, by following the cycles of the permutation.
fn rearrange(mut places: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..places.len() {
        let mut index = start;
        while places[index] != start {
            let source = std::mem::replace(&mut places[index], index);
            swap(index, source);
            index = source;
        }
        places[index] = index;
    }
}

/// Sorts a slice. Equal items stay in the order that they had.
pub trait Order<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Works each key out once.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let places = sorted_places(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            rearrange(places, &mut |a, b| self.swap(a, b));
        }
    }

    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys: Vec<K> = self.iter().map(key).collect();
            let places = sorted_places(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]));
            rearrange(places, &mut |a, b| self.swap(a, b));
        }
    }
}

/// Sorts an iterator's items, as [`Order`] does.
pub trait Ordered: Iterator + Sized {
    fn ordered(self) -> IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        self.ordered_by(Ord::cmp)
    }

    fn ordered_by(
        self,
        compare: impl FnMut(&Self::Item, &Self::Item) -> Ordering,
    ) -> IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        items.order_by(compare);
        items.into_iter()
    }

    fn ordered_by_key<K: Ord>(self, key: impl FnMut(&Self::Item) -> K) -> IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        items.order_by_key(key);
        items.into_iter()
    }
}

impl<I: Iterator> Ordered for I {}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded!(256))]

        #[test]
        fn the_order_is_that_of_the_standard_stable_sort(items: Vec<(u8, u32)>) {
            let key = |item: &(u8, u32)| item.0 % 8;
            let mut expected = items.clone();
            expected.sort_by_key(key);
            let by_key: Vec<_> = items.iter().copied().ordered_by_key(key).collect();
            let by: Vec<_> = items.into_iter().ordered_by(|a, b| key(a).cmp(&key(b))).collect();
            prop_assert_eq!((&by_key, &by), (&expected, &expected));
        }
    }
}
