//! Learning, forgetting and remembering.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use jiff::civil::Date;
use rulebench_text::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::counter::Counted;
use super::item::{Item, Record, Term, Text, TextId, Witness};
use crate::bilingual::{Pair, Review, Settings, State};

/// The passive memory: every item that has some count left. The active memory is a part of it.
#[derive(Debug, Default)]
pub struct Memory {
    pub texts: BTreeMap<TextId, Text>,
    pub records: FxHashMap<Item, Record>,
    pub pins: FxHashSet<Item>,
    pub reviews: FxHashMap<Pair, Review>,
    pub witnesses: FxHashMap<Item, Vec<Arc<Witness>>>,
}

/// What one run did to the memory.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Session {
    pub sentences: u64,
    /// The names of the texts that had been counted before.
    pub repeated: Vec<String>,
    /// Items that became active for the first time, and once more.
    pub learned: usize,
    pub remembered: usize,
    /// Items that left the active memory, and the passive one.
    pub forgotten: usize,
    pub dropped: usize,
}

impl fmt::Display for Session {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { sentences, learned, remembered, forgotten, dropped, .. } = self;
        match sentences {
            0 => {}
            1 => write!(formatter, "1 sentence counted: ")?,
            _ => write!(formatter, "{sentences} sentences counted: ")?,
        }
        write!(
            formatter,
            "{learned} learned, {remembered} remembered, {forgotten} forgotten, {dropped} dropped"
        )
    }
}

impl Memory {
    /// One learning run. A run that has only texts counted before changes nothing.
    pub fn learn(&mut self, texts: Vec<Counted>, today: Date, settings: &Settings) -> Session {
        let mut session = Session::default();
        for Counted { id, name, domain, sentences, sightings } in texts {
            if self.texts.contains_key(&id) {
                session.repeated.push(name);
                continue;
            }
            session.sentences += sentences;
            self.texts.insert(id, Text { date: today, domain, sentences, name });
            for (term, sighting) in sightings {
                let item = Item { domain, term };
                let record = self.records.entry(item).or_insert_with(|| Record::new(today));
                record.add(id, sighting.count, today);
                self.add_witnesses(item, sighting.witnesses);
            }
        }
        if session.sentences == 0 {
            return session;
        }
        Session {
            sentences: session.sentences,
            repeated: session.repeated,
            ..self.age(today, settings)
        }
    }

    /// A run with no text: old, rare items decay.
    pub fn age(&mut self, today: Date, settings: &Settings) -> Session {
        for (item, record) in &mut self.records {
            if !is_held(*item, &self.pins, &self.reviews) {
                record.decay(today, settings);
            }
        }
        self.settle(settings)
    }

    /// Adds what `others` have counted. Of two reviews of an equivalent, the first memory's stands.
    pub fn merge(&mut self, others: Vec<Self>, settings: &Settings) -> Session {
        let (mut sentences, mut repeated) = (0u64, Vec::new());
        for other in others {
            for (id, text) in other.texts {
                match self.texts.get(&id) {
                    Some(_) => repeated.push(text.name.clone()),
                    None => sentences = sentences.saturating_add(text.sentences),
                }
                let earliest = self.texts.remove(&id).into_iter().fold(text, Ord::min);
                self.texts.insert(id, earliest);
            }
            other.records.into_iter().for_each(|(item, record)| self.merge_record(item, record));
            other.witnesses.into_iter().for_each(|(item, found)| self.add_witnesses(item, found));
            self.pins.extend(other.pins);
            for (pair, review) in other.reviews {
                self.reviews.entry(pair).or_insert(review);
            }
        }
        Session { sentences, repeated, ..self.settle(settings) }
    }

    pub fn merge_record(&mut self, item: Item, record: Record) {
        match self.records.get_mut(&item) {
            Some(own) => own.merge(record),
            None => drop(self.records.insert(item, record)),
        }
    }

    pub fn add_witnesses(&mut self, item: Item, found: Vec<Arc<Witness>>) {
        for witness in found {
            let kept = self.witnesses.entry(item).or_default();
            if kept.len() < Witness::KEPT && !kept.contains(&witness) {
                kept.push(witness);
            }
        }
    }

    /// Moves items into and out of the active memory by their counts.
    pub fn settle(&mut self, settings: &Settings) -> Session {
        let mut session = Session::default();
        let Self { records, pins, reviews, .. } = self;
        records.retain(|item, record| {
            let before = record.state;
            record.settle(settings);
            match (before, record.state) {
                (State::Passive, State::Active) => session.learned += 1,
                (State::Forgotten, State::Active) => session.remembered += 1,
                (State::Active | State::Fading, State::Forgotten) => session.forgotten += 1,
                _ => {}
            }
            let stays = record.count > 0 || is_held(*item, pins, reviews);
            session.dropped += usize::from(!stays);
            stays
        });
        session
    }

    /// Gives what was said before.
    pub fn review(&mut self, pair: Pair, review: Option<Review>) -> Option<Review> {
        match review {
            Some(review) => self.reviews.insert(pair, review),
            None => self.reviews.remove(&pair),
        }
    }

    /// Gives whether it was pinned before.
    pub fn pin(&mut self, pair: Pair, domain: Symbol, pinned: bool) -> bool {
        let item = Item { domain, term: Term::Pair(pair) };
        if pinned { !self.pins.insert(item) } else { self.pins.remove(&item) }
    }

    /// Every item with its count and state, in no order.
    pub fn items(&self) -> impl Iterator<Item = (Item, u64, State)> {
        let uncounted = self.pins.iter().filter(|item| !self.records.contains_key(item));
        let counted = self.records.iter().map(|(item, record)| {
            (
                *item,
                record.count,
                if self.pins.contains(item) { State::Pinned } else { record.state },
            )
        });
        counted.chain(uncounted.map(|item| (*item, 0, State::Pinned)))
    }

    /// Each domain in order, with what it holds.
    pub fn census(&self) -> Vec<Census> {
        let mut domains: BTreeMap<Symbol, Census> = BTreeMap::new();
        for text in self.texts.values() {
            let census = domains.entry(text.domain).or_default();
            census.texts += 1;
            census.sentences = census.sentences.saturating_add(text.sentences);
        }
        for (item, _, state) in self.items() {
            let census = domains.entry(item.domain).or_default();
            let is_pair = matches!(item.term, Term::Pair(_));
            *if is_pair { &mut census.pairs } else { &mut census.words }
                .entry(state)
                .or_default() += 1;
        }
        domains.into_iter().map(|(domain, census)| Census { domain, ..census }).collect_vec()
    }
}

/// What the user pinned or accepted does not decay.
fn is_held(item: Item, pins: &FxHashSet<Item>, reviews: &FxHashMap<Pair, Review>) -> bool {
    pins.contains(&item)
        || matches!(item.term, Term::Pair(pair) if reviews.get(&pair) == Some(&Review::Accepted))
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Census {
    pub domain: Symbol,
    pub texts: usize,
    pub sentences: u64,
    pub pairs: BTreeMap<State, usize>,
    pub words: BTreeMap<State, usize>,
}
