//! The daughters that a rule's constraints will need, as lists shared between partial phrases.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{BindingId, Chart, ItemId};
use super::phrase::Daughter;

/// A daughter in its slot, and the daughters that were bound before it.
type Binding = (usize, ItemId, Option<BindingId>);

#[derive(Default)]
pub struct Bindings {
    all: Vec<Binding>,
    ids: FxHashMap<Binding, BindingId>,
}

impl Bindings {
    pub fn add(&mut self, slot: usize, daughter: ItemId, earlier: Option<BindingId>) -> BindingId {
        *self.ids.entry((slot, daughter, earlier)).or_insert_with_key(|&binding| {
            self.all.push(binding);
            BindingId(self.all.len() as u32 - 1)
        })
    }

    /// The daughters up to `last`, in the order in which they were bound.
    pub fn daughters(&self, last: Option<BindingId>, chart: &Chart) -> SmallVec<[Daughter; 4]> {
        let binding = |id: BindingId| self.all[id.0 as usize];
        let bound = std::iter::successors(last.map(binding), |(.., earlier)| earlier.map(binding));
        let mut daughters: SmallVec<[Daughter; 4]> = bound
            .filter_map(|(slot, item, _)| Some(Daughter { slot, phrase: *chart.phrase(item)? }))
            .collect();
        daughters.reverse();
        daughters
    }
}
