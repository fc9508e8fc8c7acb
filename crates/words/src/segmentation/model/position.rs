//! Tells from the characters around it where in its word a character stands. This is how words
//! that no lexicon has become candidates.

use rulebench_corpus::Sentence;
use rulebench_text::{CharClass, Order, Span, fold_width};
use serde::{Deserialize, Serialize};

use crate::segmentation::running::lattice::{GapSpelling, Lattice};

/// Characters seen on either side.
const REACH: usize = 2;
const FEATURES: usize = 12;
const MOST_ROWS: usize = 1 << 20;
const PASSES: usize = 2;
const LEARNING_RATE: f32 = 0.45;
/// Weights are kept as whole multiples of this.
const WEIGHT_STEP: f32 = 1.0 / 24.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    First,
    Middle,
    Last,
    Single,
}

impl Position {
    pub const COUNT: usize = 4;
    pub const ALL: [Self; Self::COUNT] = [Self::First, Self::Middle, Self::Last, Self::Single];

    /// The position of character `index` in a word of `length`.
    #[inline]
    pub fn of(index: usize, length: usize) -> Self {
        match (index == 0, index + 1 == length) {
            (true, true) => Self::Single,
            (true, false) => Self::First,
            (false, true) => Self::Last,
            (false, false) => Self::Middle,
        }
    }

    pub fn starts_word(self) -> bool {
        matches!(self, Self::First | Self::Single)
    }

    pub fn ends_word(self) -> bool {
        matches!(self, Self::Last | Self::Single)
    }
}

/// A log probability for each [`Position`], less some constant.
pub type Scores = [f32; Position::COUNT];

/// `character` without the differences that do not bear on word boundaries.
#[inline]
pub fn normal_form(character: char) -> char {
    match fold_width(character) {
        '0'..='9' => '0',
        'a'..='z' => 'a',
        'A'..='Z' => 'A',
        other => other,
    }
}

/// A character as the model sees it. The default lies outside the sentence.
#[derive(Clone, Copy, Default)]
struct Glyph {
    code: u32,
    /// Its class, and whether a space comes before it.
    kind: u8,
}

impl Glyph {
    fn new(character: char, after_space: bool) -> Self {
        let kind = (CharClass::of(character) as u8 + 1) * 2 + u8::from(after_space);
        Self { code: normal_form(character).into(), kind }
    }
}

/// Multinomial logistic regression over hashed character unigrams, bigrams and classes.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct PositionModel {
    /// A power of two in number, or none if there was no gold to learn from.
    rows: Vec<[i8; Position::COUNT]>,
}

impl PositionModel {
    pub fn train<'a>(gold: impl Iterator<Item = &'a Sentence>) -> Self {
        let mut samples: Vec<Sample> = gold.map(Sample::of).collect();
        let characters: usize = samples.iter().map(|sample| sample.positions.len()).sum();
        if characters == 0 {
            return Self::default();
        }
        // In corpus order the last topics would count the most.
        samples.order_by_key(|sample| sample.shuffle_key);
        let size = (characters * FEATURES).next_power_of_two().min(MOST_ROWS);
        let mut rows = vec![Row::default(); size];
        for sample in (0..PASSES).flat_map(|_| &samples) {
            for (window, &position) in sample.glyphs.windows(2 * REACH + 1).zip(&sample.positions) {
                learn(&mut rows, features(window, size), position);
            }
        }
        let rounded = |row: &Row| row.weights.map(|weight| (weight / WEIGHT_STEP).round() as i8);
        Self { rows: rows.iter().map(rounded).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The scores of each character in `span`.
    pub fn scores(&self, lattice: &Lattice, span: Span) -> Vec<Scores> {
        let glyph = |padded: usize| {
            let position = padded.checked_sub(REACH).filter(|&position| position < lattice.len());
            position.map_or(Glyph::default(), |position| {
                Glyph::new(
                    lattice.character(position),
                    lattice.seam(position) == GapSpelling::Space,
                )
            })
        };
        let glyphs: Vec<_> =
            (span.start as usize..span.end as usize + 2 * REACH).map(glyph).collect();
        let score = |window: &[Glyph]| {
            let rows = features(window, self.rows.len()).map(|row| self.rows[row]);
            std::array::from_fn(|position| {
                rows.iter().map(|row| i32::from(row[position])).sum::<i32>() as f32 * WEIGHT_STEP
            })
        };
        glyphs.windows(2 * REACH + 1).map(score).collect()
    }
}

/// A gold sentence, padded at both ends.
struct Sample {
    glyphs: Vec<Glyph>,
    positions: Vec<Position>,
    shuffle_key: u64,
}

impl Sample {
    fn of(sentence: &Sentence) -> Self {
        let mut glyphs = vec![Glyph::default(); REACH];
        let mut positions = Vec::new();
        let mut previous_end = None;
        for (word, span) in sentence.words.iter().zip(sentence.words.spans()) {
            let length = word.chars().count();
            let after_space = previous_end.replace(span.end) != Some(span.start);
            for (index, character) in word.chars().enumerate() {
                glyphs.push(Glyph::new(character, index == 0 && after_space));
                positions.push(Position::of(index, length));
            }
        }
        glyphs.extend([Glyph::default(); REACH]);
        let shuffle_key = xxhash_rust::xxh3::xxh3_64(sentence.words.text().as_bytes());
        Self { glyphs, positions, shuffle_key }
    }
}

#[derive(Clone, Copy, Default)]
struct Row {
    weights: Scores,
    squared_errors: f32,
}

/// One step of AdaGrad, so that rare features learn as fast as common ones.
fn learn(rows: &mut [Row], features: [usize; FEATURES], truth: Position) {
    let mut scores = Scores::default();
    for row in features {
        scores = std::array::from_fn(|position| scores[position] + rows[row].weights[position]);
    }
    let best = scores.into_iter().fold(f32::MIN, f32::max);
    let odds = scores.map(|score| (score - best).exp());
    let total: f32 = odds.iter().sum();
    let mut errors = odds.map(|odds| -odds / total);
    errors[truth as usize] += 1.0;
    if errors[truth as usize] < 0.002 {
        return;
    }
    let squared: f32 = errors.iter().map(|error| error * error).sum();
    for row in features {
        let row = &mut rows[row];
        row.squared_errors += squared;
        let rate = LEARNING_RATE / (row.squared_errors + 0.05).sqrt();
        row.weights =
            std::array::from_fn(|position| row.weights[position] + rate * errors[position]);
    }
}

/// The rows, out of `size`, for the character in the middle of `window`.
#[inline]
fn features(window: &[Glyph], size: usize) -> [usize; FEATURES] {
    let [a, b, c, d, e] = std::array::from_fn(|index| u64::from(window[index].code));
    let pair = |left: u64, right: u64| left << 21 | right;
    let kinds = window.iter().fold(0, |kinds, glyph| kinds << 4 | u64::from(glyph.kind));
    let repeats = [a == b, b == c, c == d, d == e, a == c, b == d, c == e];
    let repeats = repeats.into_iter().fold(0, |bits, repeat| bits << 1 | u64::from(repeat));
    let values =
        [a, b, c, d, e, pair(a, b), pair(b, c), pair(c, d), pair(d, e), pair(b, d), kinds, repeats];
    std::array::from_fn(|template| {
        let hash = (values[template] << 4 | template as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 40) as usize & (size - 1)
    })
}
