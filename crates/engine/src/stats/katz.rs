//! Conditional probabilities smoothed by Katz back-off.
//!
//! A context is a list of numbers, most telling first: backing off drops them from the end.

use rustc_hash::FxHashMap;

/// Counts above this are trusted as they stand.
const RELIABLE: usize = 5;

type ContextId = u32;
const NO_CONTEXT: ContextId = 0;

#[derive(Clone, Copy, Debug, Default)]
struct Context {
    shorter: ContextId,
    length: usize,
    total: u64,
}

#[derive(Clone, Copy, Debug)]
struct Sighting {
    context: ContextId,
    event: u32,
    count: u64,
}

/// Events counted under every prefix of their contexts.
#[derive(Clone, Debug)]
pub struct KatzCounts {
    contexts: Vec<Context>,
    longer: FxHashMap<(ContextId, u32), ContextId>,
    places: FxHashMap<(ContextId, u32), u32>,
    /// In order of first appearance, so that sums do not depend on how symbols are numbered.
    events: Vec<Sighting>,
}

impl Default for KatzCounts {
    fn default() -> Self {
        Self {
            contexts: vec![Context::default()],
            longer: FxHashMap::default(),
            places: FxHashMap::default(),
            events: Vec::new(),
        }
    }
}

impl KatzCounts {
    pub fn add(&mut self, context: &[u32], event: u32, count: u32) {
        if count == 0 {
            return;
        }
        let mut id = NO_CONTEXT;
        self.add_under(id, event, count);
        for (index, &item) in context.iter().enumerate() {
            let shorter = id;
            id = *self.longer.entry((shorter, item)).or_insert_with(|| {
                self.contexts.push(Context { shorter, length: index + 1, total: 0 });
                self.contexts.len() as ContextId - 1
            });
            self.add_under(id, event, count);
        }
    }

    fn add_under(&mut self, context: ContextId, event: u32, count: u32) {
        let place = *self.places.entry((context, event)).or_insert_with(|| {
            self.events.push(Sighting { context, event, count: 0 });
            self.events.len() as u32 - 1
        });
        self.events[place as usize].count += u64::from(count);
        self.contexts[context as usize].total += u64::from(count);
    }

    /// Estimates the model. `possible_events` is how many events there are, seen or not.
    pub fn estimate(self, possible_events: usize) -> Katz {
        let discounts = self.discounts();
        let uniform = 1.0 / possible_events.max(1) as f64;
        let discounted = |&Sighting { context, count, .. }: &Sighting| {
            let length = self.contexts[context as usize].length;
            count as f64 * discounts[length].get(count as usize).unwrap_or(&1.0)
        };
        let mut kept = vec![0.0; self.contexts.len()];
        for event in &self.events {
            kept[event.context as usize] += discounted(event);
        }
        // Where every count is reliable nothing is set aside, so one more sighting is imagined.
        let totals: Vec<f64> = (self.contexts.iter().zip(&kept))
            .map(|(context, &kept)| context.total as f64 + f64::from(kept >= context.total as f64))
            .collect();
        let seen: Vec<f64> = self
            .events
            .iter()
            .map(|event| discounted(event) / totals[event.context as usize])
            .collect();
        let mut covered = vec![0.0; self.contexts.len()];
        for &Sighting { context, event, .. } in &self.events {
            covered[context as usize] += match context {
                NO_CONTEXT => uniform,
                _ => seen[self.places[&(self.contexts[context as usize].shorter, event)] as usize],
            };
        }
        let weights = (0..self.contexts.len())
            .map(|id| ((1.0 - kept[id] / totals[id]) / (1.0 - covered[id]).max(1e-12)) as f32)
            .collect();
        self.into_model(&seen, weights, uniform)
    }

    /// Like [`KatzCounts::estimate`], for long and sparse contexts, where plain back-off misleads
    /// in two ways. Here the events that a context has seen never lose probability to those it has
    /// not, and it needs `doubt` sightings of each kind of event to be half trusted.
    pub fn estimate_cautiously(self, possible_events: usize, doubt: f64) -> Katz {
        let discounts = self.discounts();
        let uniform = 1.0 / possible_events.max(1) as f64;
        let mut members = vec![Vec::new(); self.contexts.len()];
        for (place, &Sighting { context, .. }) in self.events.iter().enumerate() {
            members[context as usize].push(place);
        }
        let mut seen = vec![0.0; self.events.len()];
        let mut weights = vec![1.0; self.contexts.len()];
        // A context is numbered after the shorter one that it backs off to.
        for (id, (context, members)) in self.contexts.iter().zip(&members).enumerate() {
            let estimates = |&place: &usize| {
                let Sighting { event, count, .. } = self.events[place];
                let share = discounts[context.length].get(count as usize).unwrap_or(&1.0);
                let shorter = match context.length {
                    0 => uniform,
                    _ => seen[self.places[&(context.shorter, event)] as usize],
                };
                (count as f64 * share, shorter)
            };
            let estimates: Vec<(f64, f64)> = members.iter().map(estimates).collect();
            let kept: f64 = estimates.iter().map(|(own, _)| own).sum();
            let covered: f64 = estimates.iter().map(|(_, shorter)| shorter).sum();
            let total = context.total as f64;
            let mass = (kept / (total + f64::from(kept >= total))).max(covered);
            let trust = total / (total + doubt.max(0.0) * members.len() as f64).max(1.0);
            weights[id] =
                (trust * (1.0 - mass).max(0.0) / (1.0 - covered).max(1e-12) + 1.0 - trust) as f32;
            for (&place, (own, shorter)) in members.iter().zip(estimates) {
                seen[place] = trust * mass * own / kept + (1.0 - trust) * shorter;
            }
        }
        self.into_model(&seen, weights, uniform)
    }

    /// `seen` has a probability for each of the events, and `weights` one for each context.
    fn into_model(self, seen: &[f64], weights: Vec<f32>, uniform: f64) -> Katz {
        let seen = self.places.iter().map(|(&key, &place)| (key, seen[place as usize] as f32));
        Katz { seen: seen.collect(), longer: self.longer, weights, uniform: uniform as f32 }
    }

    /// For each length of context, the Good-Turing share of each small count that is kept.
    fn discounts(&self) -> Vec<[f64; RELIABLE + 1]> {
        let longest = self.contexts.iter().map(|context| context.length).max().unwrap_or(0);
        let mut frequencies = vec![[0.0; RELIABLE + 2]; longest + 1];
        for &Sighting { context, count, .. } in &self.events {
            let length = self.contexts[context as usize].length;
            if let Some(frequency) = frequencies[length].get_mut(count as usize) {
                *frequency += 1.0;
            }
        }
        frequencies
            .iter()
            .map(|n| std::array::from_fn(|count| good_turing_share(n, count)))
            .collect()
    }
}

fn good_turing_share(frequencies: &[f64; RELIABLE + 2], count: usize) -> f64 {
    let r = count.max(1) as f64;
    let reliable = (RELIABLE + 1) as f64 * frequencies[RELIABLE + 1] / frequencies[1];
    let adjusted = (r + 1.0) * frequencies[count + 1] / (r * frequencies[count]);
    let share = (adjusted - reliable) / (1.0 - reliable);
    // Sparse counts of counts can give a share outside (0, 1); half a count is taken off then.
    if share > 0.0 && share < 1.0 { share } else { 1.0 - 0.5 / r }
}

#[derive(Clone, Debug)]
pub struct Katz {
    longer: FxHashMap<(ContextId, u32), ContextId>,
    seen: FxHashMap<(ContextId, u32), f32>,
    weights: Vec<f32>,
    uniform: f32,
}

impl Katz {
    /// P(`event` | `context`), never 0.
    pub fn probability(&self, context: &[u32], event: u32) -> f32 {
        self.by_length(context, event).last().unwrap_or(self.uniform)
    }

    /// The probability given none of `context`, its first item, and so on while it has been seen.
    #[inline]
    pub fn by_length(&self, context: &[u32], event: u32) -> impl Iterator<Item = f32> {
        let longer = context.iter().scan(NO_CONTEXT, |id, &item| {
            *id = *self.longer.get(&(*id, item))?;
            Some(*id)
        });
        let (mut probability, mut is_seen) = (self.uniform, true);
        std::iter::once(NO_CONTEXT).chain(longer).map(move |id| {
            // What a context has not seen, no longer one has.
            let seen = if is_seen { self.seen.get(&(id, event)).copied() } else { None };
            is_seen = seen.is_some();
            probability = seen.unwrap_or_else(|| self.weights[id as usize] * probability);
            probability.max(f32::MIN_POSITIVE)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(rulebench_text::seeded!(256))]

        #[test]
        fn probabilities_sum_to_one(sightings in prop::collection::vec((0..3u32, 0..3u32, 0..6u32, 1..9u32), 0..60)) {
            let mut counts = KatzCounts::default();
            for (near, far, event, count) in sightings {
                counts.add(&[near, far], event, count);
            }
            let models = [counts.clone().estimate_cautiously(7, 2.0), counts.estimate(7)];
            for (model, context) in itertools::iproduct!(&models, [[0, 0], [1, 2], [2, 9], [9, 9]]) {
                let sum: f32 = (0..7).map(|event| model.probability(&context, event)).sum();
                prop_assert!((sum - 1.0).abs() < 1e-3, "{context:?} sums to {sum}");
            }
        }
    }
}
