//! Hashed features and their weights.

use rulebench_text::Order;
use serde::{Deserialize, Serialize};

/// The hash of something that is known of a word, the same in every run.
pub type Atom = u64;

pub fn atom(text: &str) -> Atom {
    xxhash_rust::xxh3::xxh3_64(text.as_bytes())
}

#[inline(always)]
pub fn combine<const N: usize>(seed: u64, atoms: [Atom; N]) -> u64 {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, atom: Atom| (hash ^ atom).wrapping_mul(SPREAD).rotate_left(32);
    atoms.into_iter().fold(mix(seed, SPREAD), mix)
}

/// Numbers the templates in the order in which they are filled, and passes their features on.
pub struct Features<F> {
    template: u64,
    visit: F,
}

impl<F: FnMut(u64)> Features<F> {
    /// `family` keeps one list of templates apart from the others.
    #[inline(always)]
    pub fn new(family: u64, visit: F) -> Self {
        Self { template: family << 10, visit }
    }

    #[inline(always)]
    pub fn add<const N: usize>(&mut self, atoms: [Atom; N]) {
        self.add_each([atoms]);
    }

    /// One template that is filled any number of times.
    #[inline(always)]
    pub fn add_each<const N: usize>(&mut self, fillings: impl IntoIterator<Item = [Atom; N]>) {
        self.template += 1;
        fillings.into_iter().for_each(|atoms| (self.visit)(combine(self.template, atoms)));
    }
}

/// A weight for each feature. Features whose hashes end alike share one.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Packed", from = "Packed")]
pub struct Weights {
    mask: usize,
    values: Vec<f32>,
}

impl Weights {
    /// The longest row.
    pub const ROW: usize = 128;

    /// Room for about `features`, within bounds that keep the table quick to reach.
    pub fn zero(features: usize) -> Self {
        let size = features.clamp(1 << 12, 1 << 23).next_power_of_two();
        Self { mask: size - 1, values: vec![0.0; size + Self::ROW] }
    }

    #[inline(always)]
    pub fn slot(&self, feature: u64) -> usize {
        feature as usize & self.mask
    }

    #[inline(always)]
    pub fn get(&self, feature: u64) -> f32 {
        self.values[self.slot(feature)]
    }

    /// The feature's weights for `classes` classes.
    #[inline(always)]
    pub fn row(&self, feature: u64, classes: usize) -> &[f32] {
        &self.values[self.slot(feature)..][..classes]
    }

    #[inline(always)]
    pub fn add(&mut self, slot: usize, step: f32) {
        self.values[slot] += step;
    }

    /// The weights as they come back from the cache, so that a run gives the same trees with it
    /// and without it.
    pub fn rounded(self) -> Self {
        Packed::from(self).into()
    }
}

/// Weights as small whole numbers, most of which take one byte in the cache.
#[derive(Serialize, Deserialize)]
struct Packed {
    unit: f32,
    values: Vec<i16>,
}

impl From<Weights> for Packed {
    fn from(weights: Weights) -> Self {
        const STEPS: f32 = 2048.0;
        let largest =
            weights.values.iter().fold(1e-6, |largest: f32, value| largest.max(value.abs()));
        // A power of two makes packing exact the second time.
        let unit = (largest / STEPS).log2().ceil().exp2();
        Self {
            unit,
            values: weights.values.iter().map(|value| (value / unit).round() as i16).collect(),
        }
    }
}

impl From<Packed> for Weights {
    fn from(Packed { unit, values }: Packed) -> Self {
        let mask = values.len().saturating_sub(Self::ROW + 1);
        Self { mask, values: values.into_iter().map(|value| f32::from(value) * unit).collect() }
    }
}

/// Weights in training. Their mean over all steps generalises far better than their last values.
pub struct Averaging {
    pub current: Weights,
    /// The sum of each change times the step at which it was made.
    delays: Vec<f32>,
    steps: u32,
}

impl Averaging {
    pub fn new(features: usize) -> Self {
        let current = Weights::zero(features);
        Self { delays: vec![0.0; current.values.len()], current, steps: 1 }
    }

    #[inline]
    pub fn add(&mut self, slot: usize, change: f32) {
        self.current.add(slot, change);
        self.delays[slot] += change * self.steps as f32;
    }

    pub fn step(&mut self) {
        self.steps += 1;
    }

    pub fn mean(mut self) -> Weights {
        for (value, delay) in self.current.values.iter_mut().zip(self.delays) {
            *value -= delay / self.steps as f32;
        }
        self.current.rounded()
    }
}

/// `examples` in an order that differs with each `pass`, and is the same in every run.
pub fn shuffled<T>(examples: &[T], pass: usize) -> impl Iterator<Item = &T> {
    let mut order: Vec<usize> = (0..examples.len()).collect();
    order.order_by_key(|&index| combine(pass as u64, [index as u64, 0]));
    order.into_iter().map(|index| &examples[index])
}
