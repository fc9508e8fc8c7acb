//! How often each source word had each translation, in all and with each cue.

use rulebench_text::Symbol;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::bitext::Ties;
use super::context::Cue;
use super::{Analysed, Pair};
use crate::alignment::WordLink;

/// A word's translations with their counts, in order of first appearance. One may be empty.
type Senses = Vec<(Symbol, u32)>;

/// Counts by place among the word's senses.
type Sightings = SmallVec<[(u32, u32); 2]>;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    senses: FxHashMap<Symbol, Senses>,
    sightings: FxHashMap<u64, Sightings>,
    /// The source words of each domain; the unnamed one is text that has no domain.
    domain_sizes: Vec<(Symbol, u32)>,
}

impl Counts {
    pub fn gather(sentences: &[&Analysed], pairs: &[Pair], links: &[Vec<WordLink>]) -> Self {
        let mut counts = Self::default();
        let ties = Ties::count(pairs, links);
        for ((analysed, pair), links) in sentences.iter().zip(pairs).zip(links) {
            let domain = analysed.sentence.domain;
            counts.add_to_domain(domain.unwrap_or_default(), pair.source.len() as u32);
            let words = ties.equivalents(pair, links).into_iter().zip(analysed.contexts());
            for (index, (equivalent, mut cues)) in words.enumerate() {
                if let Some(domain) = domain {
                    cues.push(Cue::domain(domain));
                    let tag = analysed.sentence.tags[index];
                    cues.extend((!equivalent.is_empty()).then(|| Cue::reading(domain, tag)));
                }
                counts.add(pair.source[index], pair.target_text(equivalent), &cues);
            }
        }
        counts
    }

    fn add_to_domain(&mut self, domain: Symbol, words: u32) {
        match self.domain_sizes.iter_mut().find(|(known, _)| *known == domain) {
            Some((_, size)) => *size += words,
            None => self.domain_sizes.push((domain, words)),
        }
    }

    fn add(&mut self, word: Symbol, translation: Symbol, cues: &[Cue]) {
        let senses = self.senses.entry(word).or_default();
        let sense = senses.iter().position(|(text, _)| *text == translation).unwrap_or_else(|| {
            senses.push((translation, 0));
            senses.len() - 1
        });
        senses[sense].1 += 1;
        for cue in cues {
            let sightings = self.sightings.entry(cue.of(word.as_str())).or_default();
            match sightings.iter_mut().find(|(place, _)| *place as usize == sense) {
                Some((_, count)) => *count += 1,
                None => sightings.push((sense as u32, 1)),
            }
        }
    }

    pub fn senses(&self, word: Symbol) -> &[(Symbol, u32)] {
        self.senses.get(&word).map_or(&[], Vec::as_slice)
    }

    /// How often `word` was seen with `cue`, by place among its [`Counts::senses`].
    pub(super) fn sightings(&self, word: &str, cue: Cue) -> &[(u32, u32)] {
        self.sightings.get(&cue.of(word)).map_or(&[], SmallVec::as_slice)
    }

    pub(super) fn domain_sizes(&self) -> &[(Symbol, u32)] {
        &self.domain_sizes
    }
}

pub(super) fn total<T>(counts: &[(T, u32)]) -> f32 {
    counts.iter().map(|(_, count)| *count).sum::<u32>() as f32
}
