//! What each word says about its own tag and its neighbours'.

use rulebench_corpus::lexicon::Lexicon;
use rulebench_corpus::{Sentence, Tag};
use rulebench_text::{Order as _, Span, Symbol, SymbolTable};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::guesser::Guesser;
use super::transitions::{Transitions, Trigrams};
use super::{Order, State};

/// A word seen more often than this is taken to have shown all its tags.
const FAMILIAR: u32 = 12;
/// How many sightings the guess from a word's spelling is worth.
const GUESS_WEIGHT: f32 = 0.6;
/// A guessed tag is offered if it has this share of the likeliest tag's probability.
const LEAST_GUESS: f32 = 0.015;
const MOST_CHOICES: usize = 8;
/// The probability of a tag that only a rule or a dictionary gives the word.
const UNATTESTED: f32 = 0.002;
/// How often a word must have a tag before its own neighbours are counted.
const LEAST_FOR_NEIGHBOURS: u32 = 3;
/// How many sightings the tag's usual neighbours are worth, for each kind that the word has had.
const NEIGHBOUR_SMOOTHING: f32 = 5.0;
/// Bounds the memory of the neighbour tables under a large tag set.
const MOST_NEIGHBOUR_CELLS: usize = 4 << 20;

/// One tag that a word may take.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Choice {
    pub tag: Tag,
    pub state: State,
    /// P(tag | word) / P(tag). Times P(word), this is P(word | tag).
    pub weight: f32,
    /// Where its rows start in the neighbour tables; 0 where it has no preferences of its own.
    neighbours: u32,
}

impl Choice {
    /// Stands before the first word and after the last.
    pub const EDGE: Self = Self { tag: Tag::EMPTY, state: State::EDGE, weight: 1.0, neighbours: 0 };
}

#[derive(Debug, Serialize, Deserialize)]
pub struct LexicalModel {
    emissions: Emissions,
    transitions: Transitions,
    /// For a word with a tag: how much likelier each state is before it than before the tag.
    left: Vec<f32>,
    right: Vec<f32>,
}

impl LexicalModel {
    /// `lexicon` must have been counted from `gold`.
    pub fn estimate<'a>(gold: impl Iterator<Item = &'a Sentence>, lexicon: &Lexicon) -> Self {
        let emissions = Emissions::estimate(lexicon);
        let states = emissions.priors.len();
        let mut trigrams: FxHashMap<[State; 3], u32> = FxHashMap::default();
        let [mut left, mut right] = [(); 2].map(|()| Neighbours::new(states, emissions.cells));
        for sentence in gold {
            let tagged = sentence.words.symbols().iter().zip(&sentence.tags);
            let choices = tagged.map(|(&word, &tag)| emissions.choice(emissions.stored(word), tag));
            let (mut before, mut last) = (State::EDGE, Choice::EDGE);
            for next in choices.chain([Choice::EDGE]) {
                *trigrams.entry([before, last.state, next.state]).or_default() += 1;
                left.count(&next, last.state);
                right.count(&last, next.state);
                (before, last) = (last.state, next);
            }
        }
        Self {
            transitions: Transitions::from(Trigrams::new(trigrams, states)),
            left: left.ratios(&emissions.choices),
            right: right.ratios(&emissions.choices),
            emissions,
        }
    }

    /// Appends the tags that the word may take, the likeliest first: always at least one.
    #[inline]
    pub fn choices(&self, word: Symbol, text: &str, lexicon: &Lexicon, choices: &mut Vec<Choice>) {
        match self.emissions.stored(word) {
            [] => choices.extend(self.emissions.weigh(word, text, lexicon)),
            stored => choices.extend_from_slice(stored),
        }
    }

    /// The choice of `tag` among a word's `choices`, or an unlikely one if it is not there.
    pub fn choice(&self, choices: &[Choice], tag: Tag) -> Choice {
        self.emissions.choice(choices, tag)
    }

    /// Whether the word is known to have one choice only.
    #[inline]
    pub fn is_unambiguous(&self, word: Symbol) -> bool {
        self.emissions.stored(word).len() == 1
    }

    /// The probability of each state after `before` and `last`, by [`State::index`].
    #[inline]
    pub fn transitions(&self, order: Order, before: State, last: State) -> &[f32] {
        self.transitions.row(order, before, last)
    }

    /// The log probability that a path gains by going on to `next`.
    #[inline]
    pub fn log_step(&self, order: Order, before: State, last: &Choice, next: &Choice) -> f32 {
        let transition = self.transitions(order, before, last.state)[next.state.index()];
        (transition * self.link(last, next)).max(f32::MIN_POSITIVE).ln()
    }

    /// The factor for `next` following `last`, besides the transition between their states.
    #[inline]
    pub fn link(&self, last: &Choice, next: &Choice) -> f32 {
        next.weight
            * self.right[last.neighbours as usize + next.state.index()]
            * self.left[next.neighbours as usize + last.state.index()]
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
struct Emissions {
    states: SymbolTable<State>,
    priors: Vec<f32>,
    guesser: Guesser,
    unknown_tag: Tag,
    words: SymbolTable<Span>,
    choices: Vec<Choice>,
    /// The size of each neighbour table.
    cells: usize,
}

impl Emissions {
    fn estimate(lexicon: &Lexicon) -> Self {
        let tags = lexicon.tag_set().iter().take(State::MOST - State::FIRST_TAG);
        let total: f32 = tags.clone().map(|reading| reading.count as f32 + 1.0).sum();
        let mut emissions = Self {
            priors: vec![1.0 / total.max(1.0); State::FIRST_TAG],
            guesser: Guesser::train(lexicon),
            unknown_tag: lexicon.unknown_tag(),
            ..Self::default()
        };
        for reading in tags {
            *emissions.states.get_mut(reading.tag) = State(emissions.priors.len() as u16);
            emissions.priors.push((reading.count as f32 + 1.0) / total);
        }
        emissions.cells = emissions.priors.len();
        for &word in lexicon.words().iter().filter(|&&word| lexicon.frequency(word) > 0) {
            emissions.store(word, lexicon);
        }
        emissions
    }

    fn store(&mut self, word: Symbol, lexicon: &Lexicon) {
        let start = self.choices.len();
        for mut choice in self.weigh(word, word.as_str(), lexicon) {
            let mut readings = lexicon.readings(word);
            if self.cells < MOST_NEIGHBOUR_CELLS
                && readings.any(|seen| seen.tag == choice.tag && seen.count >= LEAST_FOR_NEIGHBOURS)
            {
                choice.neighbours = self.cells as u32;
                self.cells += self.priors.len();
            }
            self.choices.push(choice);
        }
        *self.words.get_mut(word) = Span::new(start, self.choices.len());
    }

    #[inline]
    fn stored(&self, word: Symbol) -> &[Choice] {
        &self.choices[self.words.get(word).range()]
    }

    /// The word's counts, smoothed with the guess from its spelling while it is rare. A word that
    /// only a dictionary has keeps the tags listed there.
    fn weigh(
        &self,
        word: Symbol,
        text: &str,
        lexicon: &Lexicon,
    ) -> SmallVec<[Choice; MOST_CHOICES]> {
        let counted = lexicon.readings(word).map(|reading| (reading.tag, reading.count as f32));
        let mut counts: SmallVec<[(Tag, f32); 40]> =
            counted.map(|(tag, count)| (tag, count.max(GUESS_WEIGHT))).collect();
        let attested = counts.len();
        if attested == 0 || (1..=FAMILIAR).contains(&lexicon.frequency(word)) {
            for (tag, probability) in self.guesser.guess(text, lexicon) {
                match counts[..attested].iter_mut().find(|(known, _)| *known == tag) {
                    Some((_, count)) => *count += GUESS_WEIGHT * probability,
                    None => counts.push((tag, GUESS_WEIGHT * probability)),
                }
            }
        }
        if counts.is_empty() {
            counts.push((self.unknown_tag, 1.0));
        }
        let total: f32 = counts.iter().map(|(_, count)| count).sum();
        let least = counts.iter().map(|(_, count)| *count).fold(0.0, f32::max) * LEAST_GUESS;
        counts.retain(|(tag, count)| *count >= least || lexicon.tags(word).contains(tag));
        counts.order_by(|(_, one), (_, other)| other.total_cmp(one));
        let likeliest = counts.into_iter().take(MOST_CHOICES);
        likeliest.map(|(tag, count)| self.with_probability(tag, count / total)).collect()
    }

    #[inline]
    fn choice(&self, choices: &[Choice], tag: Tag) -> Choice {
        let listed = choices.iter().find(|choice| choice.tag == tag).copied();
        listed.unwrap_or_else(|| self.with_probability(tag, UNATTESTED))
    }

    fn with_probability(&self, tag: Tag, probability: f32) -> Choice {
        let state = *self.states.get(tag);
        Choice { tag, state, weight: probability / self.priors[state.index()], neighbours: 0 }
    }
}

/// The states seen on one side of each tag, and of each frequent word with a tag.
struct Neighbours {
    states: usize,
    of_tags: Vec<f32>,
    of_words: Vec<f32>,
}

impl Neighbours {
    fn new(states: usize, cells: usize) -> Self {
        Self { states, of_tags: vec![0.5; states * states], of_words: vec![0.0; cells] }
    }

    #[inline]
    fn count(&mut self, choice: &Choice, neighbour: State) {
        self.of_tags[choice.state.index() * self.states + neighbour.index()] += 1.0;
        self.of_words[choice.neighbours as usize + neighbour.index()] += 1.0;
    }

    /// P(neighbour | word, tag) / P(neighbour | tag), interpolated as Witten and Bell do.
    fn ratios(mut self, choices: &[Choice]) -> Vec<f32> {
        for row in self.of_tags.chunks_mut(self.states) {
            let total: f32 = row.iter().sum();
            row.iter_mut().for_each(|count| *count /= total);
        }
        self.of_words[..self.states].fill(1.0);
        for choice in choices.iter().filter(|choice| choice.neighbours > 0) {
            let usual = &self.of_tags[choice.state.index() * self.states..];
            let row = &mut self.of_words[choice.neighbours as usize..][..self.states];
            let kinds = row.iter().filter(|&&count| count > 0.0).count().max(1);
            let reserve = NEIGHBOUR_SMOOTHING * kinds as f32;
            let total = row.iter().sum::<f32>() + reserve;
            for (count, usual) in row.iter_mut().zip(usual) {
                *count = (*count / usual + reserve) / total;
            }
        }
        self.of_words
    }
}
