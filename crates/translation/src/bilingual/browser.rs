//! The lexicon and its memory, arranged for looking words up and reviewing new equivalents.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use itertools::Itertools;
use rulebench_corpus::Knowledge;
use rulebench_text::{Order, Ordered, Result, Symbol};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::memory::item::{Item, Term, Witness};
use super::{Memory, Pair, Side, State};
use crate::TranslationResources;

/// A new pair is proposed only if it accounts for this share of its two words' uses.
const LEAST_DICE: f64 = 0.1;
const EQUIVALENTS_IN_A_LINE: usize = 6;

/// How often one domain has a word.
#[derive(Clone, Copy, Debug)]
pub struct Frequency {
    pub domain: Symbol,
    pub count: u64,
    pub state: State,
}

/// A word in a list of search results.
#[derive(Clone, Debug)]
pub struct Headword {
    pub word: Symbol,
    pub tags: String,
    pub equivalents: String,
    /// That of its liveliest item in the memory.
    pub state: Option<State>,
}

/// How often one domain has a pair.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Count {
    #[serde(flatten)]
    pub pair: Pair,
    pub domain: Symbol,
    pub count: u64,
    pub state: State,
}

/// An active pair that the lexicon lacks and the user has not reviewed.
#[derive(Clone, Debug, Serialize)]
pub struct Proposal {
    #[serde(flatten)]
    pub pair: Pair,
    pub count: u64,
    pub domains: Vec<Symbol>,
    pub sentences: Vec<Arc<Witness>>,
}

#[derive(Debug)]
pub struct Browser {
    pub resources: Arc<TranslationResources>,
    pub memory: Memory,
    /// By source word, the largest first.
    counts: FxHashMap<Symbol, Vec<Count>>,
    /// In order of domain.
    frequencies: FxHashMap<(Side, Symbol), Vec<Frequency>>,
    /// The most frequent first.
    words: OnceLock<Vec<Symbol>>,
}

impl Browser {
    pub fn open(resources: &Arc<TranslationResources>) -> Result<Self> {
        let memory = Memory::read(&resources.folder)?;
        let mut counts: FxHashMap<_, Vec<Count>> = FxHashMap::default();
        let mut frequencies: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (item, count, state) in memory.items() {
            let domain = item.domain;
            match item.term {
                Term::Pair(pair) => counts.entry(pair.source).or_default().push(Count {
                    pair,
                    domain,
                    count,
                    state,
                }),
                Term::Word(side, word) => frequencies
                    .entry((side, word))
                    .or_default()
                    .push(Frequency { domain, count, state }),
            }
        }
        for counts in counts.values_mut() {
            counts.order_by_key(|each| (Reverse(each.count), each.pair, each.domain));
        }
        frequencies.values_mut().for_each(|domains| domains.order_by_key(|each| each.domain));
        Ok(Self {
            resources: Arc::clone(resources),
            memory,
            counts,
            frequencies,
            words: OnceLock::new(),
        })
    }

    /// Every count of a translation of `word`, the largest first.
    pub fn counts(&self, word: Symbol) -> Vec<Count> {
        self.counts.get(&word).cloned().unwrap_or_default()
    }

    pub fn witnesses(&self, pair: Pair) -> Vec<Arc<Witness>> {
        let counts =
            self.counts.get(&pair.source).into_iter().flatten().filter(|it| it.pair == pair);
        let items = counts.map(|count| Item { domain: count.domain, term: Term::Pair(pair) });
        items.filter_map(|item| self.memory.witnesses.get(&item)).flatten().cloned().collect()
    }

    pub fn frequencies(&self, side: Side, word: Symbol) -> &[Frequency] {
        self.frequencies.get(&(side, word)).map_or(&[], Vec::as_slice)
    }

    fn frequency(&self, side: Side, word: Symbol) -> u64 {
        self.frequencies(side, word).iter().fold(0, |sum, each| sum.saturating_add(each.count))
    }

    /// The words most like `query`, or with an equivalent like it. Among equals, the most frequent.
    pub fn search(&self, query: &str, most: usize) -> Vec<Headword> {
        let (query, glossary) = (query.trim(), self.resources.glossary());
        let matcher = SkimMatcherV2::default().smart_case();
        let likeness = |text: &str| {
            let exact = text.eq_ignore_ascii_case(query);
            matcher.fuzzy_match(text, query).map(|score| (exact, score))
        };
        let rank = |&word: &Symbol| {
            let own = likeness(word.as_str()).map(|(exact, score)| (exact, true, score));
            let others =
                glossary.equivalents(word).iter().filter_map(|it| likeness(it.text.as_str()));
            let best = others.map(|(exact, score)| (exact, false, score)).chain(own).max()?;
            Some((Reverse(best), word))
        };
        let words = match query.is_empty() {
            true => self.words().iter().copied().take(most).collect_vec(),
            false => {
                let ranked = self.words().iter().filter_map(rank).ordered_by_key(|(rank, _)| *rank);
                ranked.map(|(_, word)| word).take(most).collect()
            }
        };
        words.into_iter().map(|word| self.headword(word)).collect()
    }

    fn words(&self) -> &[Symbol] {
        self.words.get_or_init(|| {
            let lexicon = self.resources.shared.lexicon(Knowledge::Whole);
            let listed = self.resources.glossary().words().chain(lexicon.words().iter().copied());
            let all = listed.chain(self.counts.keys().copied().ordered()).unique();
            let uses = |&word: &Symbol| {
                self.frequency(Side::Source, word).max(lexicon.frequency(word).into())
            };
            all.ordered_by_key(|word| Reverse(uses(word))).collect()
        })
    }

    fn headword(&self, word: Symbol) -> Headword {
        let equivalents = self.resources.glossary().equivalents(word).iter().map(|each| each.text);
        let paired = self.counts.get(&word).into_iter().flatten().map(|count| count.state);
        let alone = self.frequencies(Side::Source, word).iter().map(|each| each.state);
        Headword {
            word,
            tags: self.resources.shared.lexicon(Knowledge::Whole).tags(word).iter().join(" "),
            equivalents: equivalents.unique().take(EQUIVALENTS_IN_A_LINE).join(", "),
            state: paired.min().or(alone.min()),
        }
    }

    /// The review queue, the most closely tied first. By count alone, particles would lead it.
    pub fn proposals(&self) -> Vec<Proposal> {
        let glossary = self.resources.glossary();
        let is_open = |count: &&Count| {
            matches!(count.state, State::Active | State::Fading)
                && !self.memory.reviews.contains_key(&count.pair)
                && !glossary.lists(count.pair)
        };
        let by_pair =
            self.counts.values().flatten().filter(is_open).into_group_map_by(|it| it.pair);
        let proposals = by_pair.into_iter().map(|(pair, counts)| Proposal {
            pair,
            count: counts.iter().fold(0, |sum, each| sum.saturating_add(each.count)),
            domains: counts.iter().map(|each| each.domain).collect(),
            sentences: self.witnesses(pair),
        });
        let tied = proposals.map(|proposal| (self.dice(&proposal), proposal));
        let weighed = tied
            .filter(|(dice, _)| *dice >= LEAST_DICE)
            .map(|(dice, proposal)| (dice * (proposal.count as f64).ln_1p(), proposal));
        let ranked = weighed.ordered_by(|a, b| b.0.total_cmp(&a.0).then(a.1.pair.cmp(&b.1.pair)));
        ranked.map(|(_, proposal)| proposal).collect()
    }

    /// The share of its two words' uses that the pair accounts for.
    fn dice(&self, proposal: &Proposal) -> f64 {
        let uses = |side, word| self.frequency(side, word).max(proposal.count) as f64;
        let Pair { source, target } = proposal.pair;
        2.0 * proposal.count as f64 / (uses(Side::Source, source) + uses(Side::Target, target))
    }
}
