//! Turns the active memory into each domain's order of preference.

use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_text::{Order, Ordered, Symbol};
use rustc_hash::FxHashMap;

use super::item::Term;
use crate::bilingual::preferences::Usage;
use crate::bilingual::{Glossary, Memory, Pair, Preference, Preferences, Review, Side, State};

/// What a source word that the domain lacks is taken to have been seen, in the back-translation check.
const UNSEEN: f64 = 0.5;
/// Frequencies alone put no more equivalents than this in a word's order.
const MOST_UNPAIRED: usize = 5;

/// The active memory of one domain.
#[derive(Default)]
struct Domain {
    frequencies: FxHashMap<(Side, Symbol), u64>,
    /// By source word: each target, its count, and whether it is pinned.
    pairs: FxHashMap<Symbol, Vec<(Symbol, u64, bool)>>,
    /// By source word: how often it was translated by something that waits for review.
    unreviewed: FxHashMap<Symbol, u64>,
    /// By equivalent: how often the domain has the source words that it translates.
    back_frequencies: FxHashMap<Symbol, f64>,
}

/// The equivalents that may stand in an order. The reviews are the memory's, since those that the
/// glossary was built with can be older.
struct Approved<'a> {
    glossary: &'a Glossary,
    reviews: &'a FxHashMap<Pair, Review>,
    /// In order.
    accepted: &'a [Pair],
}

impl Approved<'_> {
    fn of(&self, source: Symbol) -> Vec<Symbol> {
        let is_allowed = |&target: &Symbol| {
            self.reviews.get(&Pair { source, target }) != Some(&Review::Rejected)
        };
        let mut targets = self.glossary.in_dictionary(source).filter(is_allowed).collect_vec();
        let from = self.accepted.partition_point(|pair| pair.source < source);
        for pair in self.accepted[from..].iter().take_while(|pair| pair.source == source) {
            if !targets.contains(&pair.target) {
                targets.push(pair.target);
            }
        }
        targets
    }
}

pub fn compile(memory: &Memory, glossary: &Glossary) -> Preferences {
    let accepted = memory.reviews.iter().filter(|(_, review)| **review == Review::Accepted);
    let accepted = accepted.map(|(pair, _)| *pair).ordered().collect_vec();
    let approved = Approved { glossary, reviews: &memory.reviews, accepted: &accepted };
    let domains = active_domains(memory, &approved);
    let counted = domains.values().flat_map(Domain::source_words);
    let words = glossary.words().chain(accepted.iter().map(|pair| pair.source)).chain(counted);
    let mut preferences = Preferences::default();
    for word in words.unique() {
        let listed = approved.of(word);
        for (&name, domain) in &domains {
            let frequency = domain.frequency(Side::Source, word);
            // A word that the domain lacks needs an order only if it has a choice.
            if frequency == 0 && listed.len() < 2 && !domain.pairs.contains_key(&word) {
                continue;
            }
            let order = domain.order(word, &listed);
            if frequency > 0 || !order.is_empty() {
                preferences.insert(word, name, Usage { frequency, order });
            }
        }
    }
    preferences.accepted = accepted;
    preferences
}

/// A pair that the glossary lacks has no part until the user accepts or pins it.
fn active_domains(memory: &Memory, approved: &Approved<'_>) -> BTreeMap<Symbol, Domain> {
    let mut domains: BTreeMap<Symbol, Domain> = BTreeMap::new();
    for (item, count, state) in memory.items().filter(|(_, _, state)| state.is_active()) {
        let domain = domains.entry(item.domain).or_default();
        match item.term {
            Term::Word(side, word) => {
                domain.frequencies.insert((side, word), count);
                if side == Side::Source {
                    for equivalent in approved.of(word) {
                        *domain.back_frequencies.entry(equivalent).or_default() += count as f64;
                    }
                }
            }
            Term::Pair(pair) => {
                let pinned = state == State::Pinned;
                if pinned || approved.of(pair.source).contains(&pair.target) {
                    domain.pairs.entry(pair.source).or_default().push((pair.target, count, pinned));
                } else if !memory.reviews.contains_key(&pair) {
                    let waiting = domain.unreviewed.entry(pair.source).or_default();
                    *waiting = waiting.saturating_add(count);
                }
            }
        }
    }
    domains
}

impl Domain {
    fn source_words(&self) -> impl Iterator<Item = Symbol> {
        let counted = self.frequencies.keys().filter(|(side, _)| *side == Side::Source);
        counted.map(|(_, word)| word).chain(self.pairs.keys()).copied()
    }

    /// Whether parallel text mostly translates `word` in ways that the lexicon lacks. The
    /// frequencies of those that it has are then known to mislead.
    fn is_translated_otherwise(&self, word: Symbol) -> bool {
        self.unreviewed
            .get(&word)
            .is_some_and(|&uses| uses > self.frequency(Side::Source, word) / 2)
    }

    fn frequency(&self, side: Side, word: Symbol) -> u64 {
        self.frequencies.get(&(side, word)).copied().unwrap_or(0)
    }

    /// How many of the domain's uses of `equivalent` can be put down to `word`. Translated back, a
    /// homograph leads to other source words, and they take their share of its frequency.
    fn credit(&self, word: Symbol, equivalent: Symbol) -> f64 {
        let own = self.frequency(Side::Source, word) as f64 + UNSEEN;
        let all = self.back_frequencies.get(&equivalent).copied().unwrap_or(0.0) + UNSEEN;
        self.frequency(Side::Target, equivalent) as f64 * own / all.max(own)
    }

    /// A pair's count is its weight, and the frequencies of the `listed` equivalents share one more
    /// count between them. A pinned pair outweighs all others together.
    fn order(&self, word: Symbol, listed: &[Symbol]) -> Vec<Preference> {
        let listed = if self.is_translated_otherwise(word) { &[] } else { listed };
        let credits = listed.iter().map(|&target| (target, self.credit(word, target)));
        let mut weights = credits.filter(|&(_, credit)| credit > 0.0).collect_vec();
        weights.order_by(|one, other| other.1.total_cmp(&one.1));
        weights.truncate(MOST_UNPAIRED);
        normalise(&mut weights);
        let pairs = self.pairs.get(&word).into_iter().flatten().ordered().collect_vec();
        let bonus = pairs.iter().map(|(_, count, _)| *count as f64).sum::<f64>() + 2.0;
        for &(target, count, pinned) in pairs {
            let weight = count as f64 + if pinned { bonus } else { 0.0 };
            match weights.iter_mut().find(|(known, _)| *known == target) {
                Some((_, known)) => *known += weight,
                None => weights.push((target, weight)),
            }
        }
        weights.order_by(|one, other| other.1.total_cmp(&one.1));
        normalise(&mut weights);
        weights
            .into_iter()
            .map(|(text, weight)| Preference { text, weight: weight as f32 })
            .collect()
    }
}

fn normalise(weights: &mut [(Symbol, f64)]) {
    let total = weights.iter().map(|(_, weight)| weight).sum::<f64>().max(f64::MIN_POSITIVE);
    weights.iter_mut().for_each(|(_, weight)| *weight /= total);
}
