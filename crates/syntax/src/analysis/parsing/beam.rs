//! Packs the items that compete in one span, and truncates them by score.

use rustc_hash::FxHashMap;

use super::chart::{Chart, Content, Edge, Inside, ItemId};

/// How narrow effort can make the beam.
const NARROWEST: usize = 3;

/// Which ways of building an item the chart holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Best,
    All,
}

struct Entry {
    content: Content,
    inside: Inside,
    edge: Edge,
    /// Added to the score to compare unlike items.
    outlook: f32,
}

impl Entry {
    fn merit(&self) -> f32 {
        self.inside.score + self.outlook
    }
}

/// What the items of one kind in one span have used up.
#[derive(Clone, Copy, Debug)]
pub struct BeamState {
    best: f32,
    admitted: usize,
}

impl Default for BeamState {
    fn default() -> Self {
        Self { best: f32::NEG_INFINITY, admitted: 0 }
    }
}

impl BeamState {
    /// As demanding, but with all its places free.
    pub fn with_room(self) -> Self {
        Self { admitted: 0, ..self }
    }

    pub fn include(&mut self, other: Self) {
        self.admitted = self.admitted.max(other.admitted);
    }
}

pub struct Beam {
    keep: Keep,
    /// How far below the best an item may fall. `None` where scores say too little for that.
    margin: Option<f32>,
    widest: usize,
    width: usize,
    offers: usize,
    places: FxHashMap<Content, usize>,
    entries: Vec<Entry>,
    /// The edges that are not the best of their entry.
    others: Vec<(usize, Edge)>,
    order: Vec<usize>,
}

impl Beam {
    pub fn new(keep: Keep, margin: Option<f32>, width: usize) -> Self {
        let (places, entries, others, order) = Default::default();
        let width = width.max(1);
        Self { keep, margin, widest: width, width, offers: 0, places, entries, others, order }
    }

    /// Narrows the beam while more than `allowance` edges have been tried, and widens it otherwise.
    pub fn pace(&mut self, allowance: usize, states: &[BeamState]) {
        let used = states.iter().map(|state| state.admitted).max().unwrap_or(0);
        if self.offers <= allowance {
            self.width = self.widest.min(self.width + 1);
        } else if used > NARROWEST {
            self.width = (self.width.min(used) * 2 / 3).max(NARROWEST);
        }
    }

    #[inline]
    pub fn offer(&mut self, content: Content, inside: Inside, edge: Edge, outlook: f32) {
        self.offers += 1;
        let place = *self.places.entry(content).or_insert(self.entries.len());
        let Some(entry) = self.entries.get_mut(place) else {
            return self.entries.push(Entry { content, inside, edge, outlook });
        };
        let mut lesser = edge;
        if inside.beats(&entry.inside) {
            entry.inside = inside;
            lesser = std::mem::replace(&mut entry.edge, edge);
        }
        if self.keep == Keep::All {
            self.others.push((place, lesser));
        }
    }

    /// Moves the best of what was offered into `chart`. Once the span is full, only `spare` more fit.
    pub fn admit(
        &mut self,
        chart: &mut Chart,
        state: &mut BeamState,
        spare: usize,
    ) -> impl Iterator<Item = ItemId> + Clone + use<> {
        let first = chart.items.len() as u32;
        if !self.entries.is_empty() {
            self.choose(state, spare);
            chart.is_truncated |= self.order.len() < self.entries.len();
            self.others.sort_by_key(|&(place, _)| place);
            for &place in &self.order {
                let Entry { content, inside, edge, .. } = self.entries[place];
                let others = &self.others[self.others.partition_point(|&(of, _)| of < place)..];
                let others =
                    others.iter().take_while(|&&(of, _)| of == place).map(|&(_, edge)| edge);
                chart.add(content, inside, [edge].into_iter().chain(others));
            }
            self.places.clear();
            self.entries.clear();
            self.others.clear();
        }
        (first..chart.items.len() as u32).map(ItemId)
    }

    fn choose(&mut self, state: &mut BeamState, spare: usize) {
        let Self { entries, order, .. } = self;
        state.best = entries.iter().map(Entry::merit).fold(state.best, f32::max);
        let floor = self.margin.map_or(f32::NEG_INFINITY, |margin| state.best - margin);
        order.clear();
        order.extend((0..entries.len()).filter(|&place| entries[place].merit() >= floor));
        let room = self.width.saturating_sub(state.admitted).max(spare);
        if order.len() > room {
            order.sort_by(|&a, &b| entries[b].merit().total_cmp(&entries[a].merit()));
            if self.margin.is_none() {
                put_variety_first(order, entries);
            }
            order.truncate(room);
        }
        state.admitted += order.len();
    }
}

/// The best of each category or rule goes before the second best of any, or a tie could leave
/// nothing that the rest of the sentence can use.
fn put_variety_first(order: &mut [usize], entries: &[Entry]) {
    let mut met = FxHashMap::default();
    let mut rounds = vec![0; entries.len()];
    for &place in order.iter() {
        let kind = match entries[place].content {
            Content::Phrase { phrase, .. } => (Some(phrase.label), None),
            Content::Partial(partial) => (None, Some((partial.rule, partial.state))),
            Content::Top => (None, None),
        };
        rounds[place] = *met.entry(kind).and_modify(|round| *round += 1).or_insert(0);
    }
    order.sort_by_key(|&place| rounds[place]);
}
