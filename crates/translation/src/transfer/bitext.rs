//! Sentence pairs, and what each source word became in its translation.

use std::ops::Range;

use rulebench_text::Symbol;
use rustc_hash::FxHashMap;

use crate::alignment::{Aligner, WordLink};
use crate::bilingual::Glossary;

/// Longer runs are more often a fault of the alignment than a translation.
const LONGEST_EQUIVALENT: usize = 4;

/// The lemmas of a source sentence and the words of its translation.
#[derive(Clone, Debug, Default)]
pub struct Pair {
    pub source: Vec<Symbol>,
    pub target: Vec<Symbol>,
}

impl Pair {
    pub fn target_text(&self, words: Range<usize>) -> Symbol {
        match &self.target[words] {
            [word] => *word,
            words => Symbol::new(&itertools::join(words, " ")),
        }
    }
}

/// The word links of each pair.
pub fn align(pairs: &[Pair], glossary: &Glossary) -> Vec<Vec<WordLink>> {
    let mut aligner = Aligner::default();
    for Pair { source, target } in pairs {
        let [source, target] = [source, target].map(|words| words.iter().map(|word| word.as_str()));
        aligner.add_pair(source, target);
    }
    glossary.advise(&mut aligner);
    let mut links = aligner.links();
    pairs.iter().zip(&mut links).for_each(|(pair, links)| add_listed(pair, links, glossary));
    links
}

/// Links the words left over that the dictionary pairs. The aligner misses those that move far.
fn add_listed(pair: &Pair, links: &mut Vec<WordLink>, glossary: &Glossary) {
    for (source, &word) in (0..).zip(&pair.source) {
        if links.iter().any(|link| link.source == source) {
            continue;
        }
        let fits = |&(target, text): &(u32, &Symbol)| {
            glossary.equivalents(word).iter().any(|listed| listed.text == *text)
                && links.iter().all(|link| link.target != target)
        };
        if let Some((target, _)) = (0..).zip(&pair.target).find(fits) {
            links.push(WordLink { source, target });
        }
    }
}

/// How strongly words are tied, over a whole corpus.
pub(super) struct Ties {
    links: FxHashMap<(Symbol, Symbol), u32>,
    occurrences: FxHashMap<Symbol, u32>,
}

impl Ties {
    pub fn count(pairs: &[Pair], links: &[Vec<WordLink>]) -> Self {
        let mut ties = Self { links: FxHashMap::default(), occurrences: FxHashMap::default() };
        for (pair, links) in pairs.iter().zip(links) {
            pair.source.iter().for_each(|&word| *ties.occurrences.entry(word).or_default() += 1);
            links
                .iter()
                .for_each(|&link| *ties.links.entry(words_of(pair, link)).or_default() += 1);
        }
        ties
    }

    fn strength(&self, pair: &Pair, link: WordLink) -> f32 {
        let words = words_of(pair, link);
        self.links[&words] as f32 / (self.occurrences[&words.0] as f32 + 1.0)
    }

    /// For each source word, its run of target words, which may be empty. A target word that is
    /// linked to several goes to the one that it is most tied to, so that it is written once.
    pub fn equivalents(&self, pair: &Pair, links: &[WordLink]) -> Vec<Range<usize>> {
        let mut owners: Vec<Option<(u32, f32)>> = vec![None; pair.target.len()];
        for &link in links {
            let (strength, owner) = (self.strength(pair, link), &mut owners[link.target as usize]);
            if owner.is_none_or(|(_, rival)| strength > rival) {
                *owner = Some((link.source, strength));
            }
        }
        let mut best = vec![(0..0, 0.0); pair.source.len()];
        let mut start = 0;
        for run in owners.chunk_by(|one, next| one.map(|it| it.0) == next.map(|it| it.0)) {
            let strength = run.iter().flatten().map(|(_, strength)| *strength).fold(0.0, f32::max);
            if let Some((source, _)) = run[0]
                && strength > best[source as usize].1
                && run.len() <= LONGEST_EQUIVALENT
            {
                best[source as usize] = (start..start + run.len(), strength);
            }
            start += run.len();
        }
        best.into_iter().map(|(run, _)| run).collect()
    }
}

fn words_of(pair: &Pair, link: WordLink) -> (Symbol, Symbol) {
    (pair.source[link.source as usize], pair.target[link.target as usize])
}
