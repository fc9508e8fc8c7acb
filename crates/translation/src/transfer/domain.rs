//! Subject domains: which one a text is in, and which readings are attested there.

use rulebench_corpus::Tag;
use rulebench_text::Symbol;

use super::Counts;
use super::context::Cue;
use super::counts::total;
use crate::bilingual::{Glossary, Preferences};

/// How many words of all domains' text are mixed into each one's frequencies.
const MIXED_WORDS: f32 = 5000.0;

/// The domains of the aligned gold and those of the translation memory.
#[derive(Clone, Copy)]
pub struct Domains<'a> {
    pub counts: &'a Counts,
    pub glossary: &'a Glossary,
    pub preferences: &'a Preferences,
}

impl Domains<'_> {
    fn of_gold(&self) -> impl Iterator<Item = Symbol> {
        let all = self.counts.domain_sizes().iter().map(|(domain, _)| *domain);
        all.filter(|domain| !domain.is_empty())
    }

    /// The domain in which `lemmas` are likeliest, unless that is the text that has none.
    pub fn guess(&self, lemmas: &[String]) -> Option<Symbol> {
        let words = || lemmas.iter().filter_map(|lemma| Symbol::find(lemma));
        if self.of_gold().next().is_none() {
            return self.preferences.guess_domain(words());
        }
        let sizes = self.counts.domain_sizes();
        let likelihood = |&(domain, size): &(Symbol, u32)| {
            let known = words().filter(|&word| !self.counts.senses(word).is_empty());
            let of_word = |word: Symbol| {
                let overall = total(self.counts.senses(word)) / total(sizes);
                let mixed = self.frequency(word, domain) + MIXED_WORDS * overall;
                (mixed / (size as f32 + MIXED_WORDS)).ln()
            };
            (domain, known.map(of_word).sum::<f32>())
        };
        let best =
            sizes.iter().rev().map(likelihood).max_by(|one, other| one.1.total_cmp(&other.1));
        best.map(|(domain, _)| domain).filter(|domain| !domain.is_empty())
    }

    fn frequency(&self, word: Symbol, domain: Symbol) -> f32 {
        let within = |domain| total(self.counts.sightings(word.as_str(), Cue::domain(domain)));
        match domain.is_empty() {
            true => total(self.counts.senses(word)) - self.of_gold().map(within).sum::<f32>(),
            false => within(domain),
        }
    }

    /// Whether some translation of `lemma` as a `tag` has been seen in `domain`.
    pub fn attests(&self, lemma: &str, tag: Tag, domain: Symbol) -> bool {
        let word = Symbol::find(lemma).unwrap_or_default();
        let preferred = self.preferences.of(word, domain);
        let mut listed = self.glossary.equivalents(word).iter().filter(|it| it.tag == Some(tag));
        !self.counts.sightings(lemma, Cue::reading(domain, tag)).is_empty()
            || listed
                .any(|listed| preferred.iter().any(|preference| preference.text == listed.text))
    }
}
