//! What speaks for a pair of words before any text is counted: the dictionary and their spelling.

use itertools::Itertools;
use rulebench_text::is_han;
use rustc_hash::FxHashMap;

use super::vocabulary::{Stem, Vocabulary};

/// The worth of an equivalent of one character of a word, against one of the whole word.
const PART_STRENGTH: f32 = 0.1;
/// The worth of a word that only starts with a short equivalent.
const EXTENSION_STRENGTH: f32 = 0.25;

/// The stems of both sides, and how strongly pairs of them are expected to translate each other.
#[derive(Debug, Default)]
pub(super) struct Affinities {
    pub source: Vocabulary,
    pub target: Vocabulary,
    /// From 0 to 1.
    listed: FxHashMap<(Stem, Stem), f32>,
    /// The equivalents of single Han characters, which hint at the longer words that hold them.
    source_parts: FxHashMap<char, Vec<(Stem, f32)>>,
    target_parts: FxHashMap<char, Vec<(Stem, f32)>>,
}

impl Affinities {
    /// Notes an equivalent between words or phrases. Words that the texts lack are passed over.
    pub(super) fn add_equivalent(&mut self, source: &str, target: &str) {
        let strength = 1.0 / (source.split(' ').count() * target.split(' ').count()) as f32;
        let sources = source.split(' ').filter_map(|word| self.source.find(word)).collect_vec();
        let longer_sources = self.source.extensions(source);
        let is_absent = sources.is_empty() && longer_sources.is_empty();
        if is_absent && lone_han(source).is_none() && lone_han(target).is_none() {
            return;
        }
        let targets = target.split(' ').filter_map(|word| self.target.find(word)).collect_vec();
        for (&source, &target) in sources.iter().cartesian_product(&targets) {
            raise(&mut self.listed, (source, target), strength);
        }
        let longer_targets = self.target.extensions(target);
        let extended = (longer_sources.iter().cartesian_product(&targets))
            .chain(sources.iter().cartesian_product(longer_targets));
        for (&source, &target) in extended {
            raise(&mut self.listed, (source, target), strength * EXTENSION_STRENGTH);
        }
        for (word, parts, others) in
            [(source, &mut self.source_parts, &targets), (target, &mut self.target_parts, &sources)]
        {
            if let Some(character) = lone_han(word) {
                let hints = others.iter().map(|&other| (other, strength * PART_STRENGTH));
                parts.entry(character).or_default().extend(hints);
            }
        }
    }

    /// Every pair that something speaks for, with its strength.
    pub(super) fn strengths(&self) -> FxHashMap<(Stem, Stem), f32> {
        let mut strengths = self.listed.clone();
        let mut numbers: FxHashMap<&str, Vec<Stem>> = FxHashMap::default();
        for (target, text) in self.target.texts() {
            for &(source, strength) in hints(&self.target_parts, text) {
                raise(&mut strengths, (source, target), strength);
            }
            if let Some(number) = number_in(text) {
                numbers.entry(number).or_default().push(target);
            }
        }
        for (source, text) in self.source.texts() {
            for &(target, strength) in hints(&self.source_parts, text) {
                raise(&mut strengths, (source, target), strength);
            }
            let same_number = number_in(text).and_then(|number| numbers.get(number));
            for target in same_number.into_iter().flatten().copied().chain(self.target.find(text)) {
                raise(&mut strengths, (source, target), 1.0);
            }
        }
        strengths
    }
}

fn raise(strengths: &mut FxHashMap<(Stem, Stem), f32>, pair: (Stem, Stem), strength: f32) {
    let known = strengths.entry(pair).or_default();
    *known = known.max(strength);
}

fn hints<'a>(
    parts: &'a FxHashMap<char, Vec<(Stem, f32)>>,
    word: &'a str,
) -> impl Iterator<Item = &'a (Stem, f32)> {
    word.chars().filter_map(|character| parts.get(&character)).flatten()
}

fn lone_han(word: &str) -> Option<char> {
    word.chars().exactly_one().ok().filter(|&character| is_han(character))
}

/// The first run of digits, by which `22日` and `22nd` are alike.
fn number_in(word: &str) -> Option<&str> {
    word.split(|character: char| !character.is_ascii_digit()).find(|digits| !digits.is_empty())
}
