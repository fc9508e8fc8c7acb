//! Judges from the words at its edges whether a stretch of words is a phrase, and of which label.
//!
//! Two logistic regressions over hashed cues. Hashes are of texts, so the weights can be cached.

use itertools::Itertools;
use rulebench_corpus::{ROOT, Sentence, Tag};
use rulebench_engine::stats::commonest_first;
use rulebench_text::{Order, Ordered, Span, Symbol};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::analysis::parsing::input::LONGEST;
use crate::analysis::parsing::phrase::tag_family;

/// Labels that are told apart; the last place stands for all the rare ones.
pub const LABELS: usize = 24;
pub type PerLabel = [f32; LABELS];

const CUES: usize = 46;
type Cues = [u32; CUES];
/// Words of padding either side of the sentence.
const MARGIN: usize = 2;
const PASSES: usize = 3;
/// An error this small teaches too little to be worth an update.
const NEGLIGIBLE: f32 = 0.01;

#[derive(Clone, Copy, Default)]
struct Token {
    word: u64,
    tag: u64,
    family: u64,
    /// A bit for the tag's first letter.
    initial: u64,
}

/// A sentence as the cues see it.
pub struct Tokens {
    tokens: Vec<Token>,
}

#[inline]
fn mix(left: u64, right: u64) -> u64 {
    (left.rotate_left(23) ^ right).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Tokens {
    pub fn new<'a>(words: impl Iterator<Item = (&'a str, Tag)>) -> Self {
        let hash = |text: &str| xxh3_64(text.as_bytes());
        let tokens = words.map(|(word, tag)| Token {
            word: hash(&word.to_lowercase()),
            tag: hash(tag.as_str()),
            family: hash(tag_family(tag).as_str()),
            initial: tag.as_str().chars().next().map_or(0, |first| {
                match first.to_ascii_uppercase() {
                    'V' | 'C' | 'P' | 'I' | 'W' | 'D' | ',' => 1 << (first as u32 % u64::BITS),
                    _ => 0,
                }
            }),
        });
        let padding = [Token::default(); MARGIN];
        Self { tokens: padding.into_iter().chain(tokens).chain(padding).collect() }
    }

    pub fn len(&self) -> usize {
        self.tokens.len() - 2 * MARGIN
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> + use<> {
        let count = self.len();
        (0..count).flat_map(move |start| (start + 1..=count).map(move |end| Span::new(start, end)))
    }

    fn cues(&self, span: Span, mask: u32) -> Cues {
        let (start, end) = (span.start as usize + MARGIN, span.end as usize + MARGIN);
        let [far_before, before, first, second] =
            [0, 1, 2, 3].map(|at| self.tokens[start + at - 2]);
        let [last_but_one, last, after, far_after] =
            [0, 1, 2, 3].map(|at| self.tokens[end + at - 2]);
        let inside = &self.tokens[start..end];
        let size =
            if span.len() < 6 { span.len() as u64 } else { 4 + u64::from(span.len().ilog2()) };
        let contents = inside.iter().fold(0, |bits, token| bits | token.initial);
        let shape = inside.iter().map(|token| token.family).dedup().take(7).fold(0, mix);
        let (opening, closing) = (mix(before.family, first.family), mix(last.family, after.family));
        let (inner, outer) = (mix(first.family, last.family), mix(before.family, after.family));
        #[rustfmt::skip]
        let pairs: [(u64, u64); CUES] = [
            (size, 0), (before.word, 0), (first.word, 0), (last.word, 0), (after.word, 0),
            (size, before.tag), (size, first.tag), (size, last.tag), (size, after.tag),
            (before.tag, first.tag), (last.tag, after.tag), (opening, 0), (closing, 0),
            (far_before.family, before.tag), (after.tag, far_after.family),
            (first.tag, second.tag), (last_but_one.tag, last.tag),
            (opening, far_before.family), (opening, second.family),
            (closing, last_but_one.family), (closing, far_after.family),
            (before.word, first.family), (before.family, first.word),
            (last.word, after.family), (last.family, after.word),
            (before.tag, after.tag), (first.tag, last.tag), (first.tag, after.tag), (before.tag, last.tag),
            (opening, last.family), (opening, after.family), (closing, first.family), (closing, before.family),
            (opening, closing), (inner, size), (outer, size),
            (first.word, after.family), (before.word, after.family),
            (last.word, first.family), (after.word, first.family),
            (shape, 0), (shape, before.family), (shape, after.family),
            (contents, opening), (contents, closing), (contents, mix(first.family, after.family)),
        ];
        // A single word is a phrase for reasons of its own.
        let salt = if span.len() == 1 { CUES } else { 0 };
        std::array::from_fn(|index| {
            let (left, right) = pairs[index];
            (mix(mix((index + salt + 1) as u64 * 0x1_0001, left), right) >> 32) as u32 & mask
        })
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Bracketing {
    labels: Vec<Symbol>,
    /// By cue: whether the span is a phrase.
    phrase_weights: Vec<f32>,
    /// From a cue's place on, one for each label: whether the phrase has it.
    label_weights: Vec<f32>,
}

struct TrainingExample {
    tokens: Tokens,
    /// Each phrase's span, with a bit for each of its labels.
    phrases: Vec<(Span, u32)>,
}

pub fn logistic(score: f32) -> f32 {
    1.0 / (1.0 + (-score).exp())
}

impl Bracketing {
    pub fn train<'a>(treebank: impl Iterator<Item = &'a Sentence> + Clone, rate: f32) -> Self {
        let phrases =
            treebank.clone().flat_map(|sentence| &sentence.tree).flat_map(|tree| tree.phrases());
        let counts = phrases.map(|phrase| phrase.label).counts();
        let size = (counts.values().sum::<usize>() * 16).next_power_of_two().min(1 << 20);
        let ranked = commonest_first(counts);
        let mut model = Self {
            labels: ranked.map(|(label, _)| label).take(LABELS - 1).collect(),
            phrase_weights: vec![0.0; size],
            label_weights: vec![0.0; size + LABELS],
        };
        let usable = treebank.filter(|sentence| sentence.words.len() <= LONGEST);
        let mut examples = usable.map(|sentence| model.example(sentence)).enumerate().collect_vec();
        let mut errors = [vec![1.0; size], vec![1.0; size + LABELS]];
        for pass in 0..PASSES {
            // Neighbouring sentences are alike, so they are spread out.
            examples.order_by_key(|(index, _)| {
                xxh3_64(&((index * PASSES + pass) as u64).to_le_bytes())
            });
            examples.iter().for_each(|(_, example)| model.learn(example, rate, &mut errors));
        }
        model
    }

    fn example(&self, sentence: &Sentence) -> TrainingExample {
        let phrases = sentence.tree.iter().flat_map(|tree| tree.phrases());
        let phrases = phrases.filter(|phrase| phrase.label.as_str() != ROOT);
        let bits = phrases.map(|phrase| (phrase.span, 1 << self.place(phrase.label))).ordered();
        let merged =
            bits.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 | b.1)) } else { Err((a, b)) });
        let tokens = Tokens::new(sentence.words.iter().zip(sentence.tags.iter().copied()));
        TrainingExample { tokens, phrases: merged.collect() }
    }

    /// AdaGrad: `errors` holds each weight's sum of squared errors.
    fn learn(
        &mut self,
        example: &TrainingExample,
        rate: f32,
        [phrase_errors, label_errors]: &mut [Vec<f32>; 2],
    ) {
        let update =
            |weights: &mut [f32], errors: &mut [f32], cues: &Cues, offset: usize, error: f32| {
                for place in cues
                    .iter()
                    .filter(|_| error.abs() > NEGLIGIBLE)
                    .map(|&cue| cue as usize + offset)
                {
                    errors[place] += error * error;
                    weights[place] += rate * error / errors[place].sqrt();
                }
            };
        let mut phrases = example.phrases.iter().peekable();
        for span in example.tokens.spans() {
            let cues = self.cues(&example.tokens, span);
            let labels = phrases.next_if(|(gold, _)| *gold == span).map(|(_, labels)| labels);
            let error = f32::from(labels.is_some()) - logistic(self.phrase_score(&cues));
            update(&mut self.phrase_weights, phrase_errors, &cues, 0, error);
            let Some(labels) = labels else { continue };
            for (label, score) in self.label_scores(&cues).into_iter().enumerate() {
                let error = f32::from(labels >> label & 1 == 1) - logistic(score);
                update(&mut self.label_weights, label_errors, &cues, label, error);
            }
        }
    }

    /// The index of `label` in a [`PerLabel`].
    #[inline]
    pub fn place(&self, label: Symbol) -> usize {
        self.labels.iter().position(|&listed| listed == label).unwrap_or(LABELS - 1)
    }

    /// The logarithm of the odds that `span` is a phrase.
    pub fn phrase_odds(&self, tokens: &Tokens, span: Span) -> f32 {
        self.phrase_score(&self.cues(tokens, span))
    }

    /// For each label, the probability that a phrase over `span` has it.
    pub fn label_shares(&self, tokens: &Tokens, span: Span) -> PerLabel {
        self.label_scores(&self.cues(tokens, span)).map(logistic)
    }

    fn cues(&self, tokens: &Tokens, span: Span) -> Cues {
        tokens.cues(span, self.phrase_weights.len() as u32 - 1)
    }

    fn phrase_score(&self, cues: &Cues) -> f32 {
        cues.iter().map(|&cue| self.phrase_weights[cue as usize]).sum()
    }

    fn label_scores(&self, cues: &Cues) -> PerLabel {
        let mut scores = [0.0; LABELS];
        for &cue in cues {
            let weights = &self.label_weights[cue as usize..][..LABELS];
            scores.iter_mut().zip(weights).for_each(|(score, weight)| *score += weight);
        }
        scores
    }
}
