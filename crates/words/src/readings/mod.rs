//! Gives each tagged word the rest of its reading: its features, its other tag and its lemma.
//!
//! The candidates are what the gold has with the word, or with words that end like it. A model
//! chooses the features from left to right, and then the lemma.

mod counts;
mod edit;
mod questions;
mod ranking;

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rulebench_corpus::{Knowledge, PerKnowledge, Sentence, TagColumn};
use rulebench_engine::stats::perceptron::Weights;
use rulebench_engine::{Layer, Resources};
use rulebench_text::Symbol;

use self::counts::{Counts, Inflection, Token, given_lemma};
use self::questions::Tagged;
use self::ranking::Question;

/// Each part of the gold is given candidates by the other parts, so that training meets new words.
const PARTS: usize = 5;
/// The weights are trained on about this many words at most, which bounds the memory.
const MOST_WORDS: usize = 150_000;

/// Which parts of a reading the gold has.
#[derive(Clone, Copy, Debug, Default)]
struct Columns {
    lemmas: bool,
    features: bool,
    /// The column of the tags, if the other one is filled too.
    tags: Option<TagColumn>,
}

/// The counts and weights for each knowledge, built when first needed.
pub struct ReadingModels {
    resources: Arc<Resources>,
    columns: OnceLock<Columns>,
    counts: PerKnowledge<Counts>,
    /// For features, and for lemmas.
    weights: PerKnowledge<[Weights; 2]>,
}

impl ReadingModels {
    pub fn new(resources: Arc<Resources>) -> Self {
        let (columns, counts, weights) = Default::default();
        Self { resources, columns, counts, weights }
    }

    /// A corpus with tags alone would teach that words have no features.
    fn gold(&self, knowledge: Knowledge) -> impl Iterator<Item = &Sentence> + Clone {
        self.resources.gold(Layer::Tags).known_to(knowledge).filter(|it| it.has_readings())
    }

    fn columns(&self) -> Columns {
        *self.columns.get_or_init(|| {
            let gold = || self.gold(Knowledge::Whole);
            Columns {
                lemmas: gold().any(|it| !it.lemmas.is_empty()),
                features: gold().any(|it| !it.features.is_empty()),
                tags: gold().find(|it| !it.other_tags.is_empty()).map(|it| it.tag_column),
            }
        })
    }

    fn weights(&self, knowledge: Knowledge) -> &[Weights; 2] {
        self.weights.get_or_build(knowledge, || {
            let inputs = self.resources.gold(Layer::Tags).fingerprint();
            let build = || train(&self.gold(knowledge).collect_vec());
            self.resources.cached("readings", knowledge, inputs, build)
        })
    }

    /// Fills each layer that the gold has and the tagged `sentence` lacks. Without the model, each
    /// word gets its commonest candidate.
    pub fn complete(&self, sentence: &mut Sentence, knowledge: Knowledge, uses_model: bool) {
        let columns = self.columns();
        if !columns.lemmas && !columns.features && columns.tags.is_none() {
            return;
        }
        let counts = self.counts.get_or_build(knowledge, || Counts::of(self.gold(knowledge)));
        let weights = uses_model.then(|| self.weights(knowledge));
        let choose = |model: usize, candidates: usize, ask: &dyn Fn() -> Question| {
            weights.filter(|_| candidates > 1).map_or(0, |it| ask().best(&it[model], |_| 0.0))
        };
        let (tagged, mut chosen) =
            (Tagged::new(Token::all_of(&sentence.words, &sentence.tags), counts), Vec::new());
        for (word, candidates) in tagged.inflections.iter().enumerate() {
            let best = choose(0, candidates.len(), &|| tagged.ask_inflection(&chosen));
            let guessed = candidates.get(best).map(|(it, _)| *it).unwrap_or_default();
            let features = sentence.features.get(word).copied().unwrap_or(guessed.features);
            chosen.push(Inflection { features, ..guessed });
        }
        let lemma = |(word, token): (usize, &Token<'_>)| {
            let lemmas = counts.lemmas(token, chosen[word]);
            let best = choose(1, lemmas.len(), &|| tagged.ask_lemma(word, chosen[word], &lemmas));
            Symbol::new(lemmas.get(best).map_or(token.form, |(lemma, ..)| lemma))
        };
        if columns.lemmas && sentence.lemmas.is_empty() {
            sentence.lemmas = tagged.tokens.iter().enumerate().map(lemma).collect();
        }
        if columns.features {
            sentence.features = chosen.iter().map(|it| it.features).collect();
        }
        if let Some(column) = columns.tags.filter(|_| sentence.other_tags.is_empty()) {
            sentence.tag_column = column;
            sentence.other_tags = chosen.iter().map(|it| it.other_tag).collect();
        }
    }
}

fn train(gold: &[&Sentence]) -> [Weights; 2] {
    let size = gold.len().div_ceil(PARTS).max(1);
    let stride = gold.iter().map(|it| it.words.len()).sum::<usize>().div_ceil(MOST_WORDS).max(1);
    let (mut of_features, mut of_lemmas) = (Vec::new(), Vec::new());
    for (part, sentences) in gold.chunks(size).enumerate() {
        let others = gold.iter().enumerate().filter(|(index, _)| index / size != part);
        let counts = Counts::of(others.map(|(_, sentence)| *sentence));
        for sentence in sentences.iter().step_by(stride) {
            let (tagged, mut chosen) =
                (Tagged::new(Token::all_of(&sentence.words, &sentence.tags), &counts), Vec::new());
            for (word, candidates) in tagged.inflections.iter().enumerate() {
                let inflection = Inflection::of(sentence, word);
                let right = candidates.iter().position(|(it, _)| *it == inflection);
                let right = right.filter(|_| candidates.len() > 1);
                of_features.extend(right.map(|right| (tagged.ask_inflection(&chosen), right)));
                chosen.push(inflection);

                let lemmas = counts.lemmas(&tagged.tokens[word], inflection);
                let right =
                    lemmas.iter().position(|it| Some(&*it.0) == given_lemma(sentence, word));
                let right = right.filter(|_| lemmas.len() > 1);
                of_lemmas.extend(right.map(|it| (tagged.ask_lemma(word, inflection, &lemmas), it)));
            }
        }
    }
    [of_features, of_lemmas].map(|examples| ranking::train(&examples))
}
