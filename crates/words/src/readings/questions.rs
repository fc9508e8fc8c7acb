//! What the model looks at when it chooses a word's features, and its lemma.

use rulebench_corpus::Features;
use rulebench_engine::stats::perceptron::{self, Atom, atom, combine};

use super::counts::{Counts, Inflection, Source, Token, ending};
use super::edit::Edit;
use super::ranking::{Description, Question};

/// How far agreement is looked for on each side.
const REACH: usize = 6;

/// A tagged sentence, with the candidates for each word's features.
pub struct Tagged<'a> {
    pub tokens: Vec<Token<'a>>,
    pub inflections: Vec<Vec<(Inflection, Source)>>,
    counts: &'a Counts,
}

/// The features that `fill` adds.
fn gathered(
    family: u64,
    fill: impl FnOnce(&mut perceptron::Features<&mut dyn FnMut(u64)>),
) -> Vec<u64> {
    let mut all = Vec::new();
    fill(&mut perceptron::Features::new(family, &mut |feature| all.push(feature)));
    all
}

fn band(count: u32) -> Atom {
    (count + 1).ilog2().min(5).into()
}

fn add_source(features: &mut perceptron::Features<&mut dyn FnMut(u64)>, source: Source, tag: Atom) {
    let Source { level, rank, count, total } = source;
    let share = Atom::from(4 * count / total);
    features.add([level.min(1)]);
    features.add([level.min(1), tag]);
    features.add([level, rank]);
    features.add([level, share, band(total)]);
    features.add([level.min(1), share, tag]);
}

fn add_spelling(
    features: &mut perceptron::Features<&mut dyn FnMut(u64)>,
    token: &Token<'_>,
    is_first: bool,
) {
    features.add([]);
    features.add([token.tag, token.word]);
    token.endings.iter().for_each(|&ending| features.add([token.tag, ending]));
    for length in 1..=3 {
        let start = token.small_form.chars().take(length);
        features.add([token.tag, start.fold(0, |hash, it| combine(hash, [it.into()]))]);
    }
    let capitals = token.form.chars().filter(|it| it.is_uppercase()).take(2).count();
    features.add([token.tag, capitals as Atom, is_first.into()]);
}

impl<'a> Tagged<'a> {
    pub fn new(tokens: Vec<Token<'a>>, counts: &'a Counts) -> Self {
        let inflections = tokens.iter().map(|token| counts.inflections(token)).collect();
        Self { tokens, inflections, counts }
    }

    /// The features of the word after those that are `chosen`.
    pub fn ask_inflection(&self, chosen: &[Inflection]) -> Question {
        let (word, token) = (chosen.len(), &self.tokens[chosen.len()]);
        // Later words are taken to have their commonest features.
        let assumed = |place: usize| {
            let commonest = || Some(self.inflections.get(place)?.first()?.0);
            chosen.get(place).copied().or_else(commonest).unwrap_or_default()
        };
        let context = gathered(1, |features| {
            add_spelling(features, token, word == 0);
            let mut tags = [0; 4];
            for (offset, tag) in [-2, -1, 1, 2].into_iter().zip(&mut tags) {
                let place = word.wrapping_add_signed(offset);
                let near = self.tokens.get(place).map(|it| [it.tag, it.word, it.endings[2]]);
                let [near_tag, near_word, near_ending] = near.unwrap_or_default();
                features.add([token.tag, near_word]);
                features.add([token.tag, near_tag, assumed(place).atom()]);
                if offset.abs() == 1 {
                    features.add([token.tag, near_tag]);
                    features.add([token.tag, near_tag, near_ending]);
                }
                *tag = near_tag;
            }
            tags.windows(2).for_each(|pair| features.add([token.tag, pair[0], pair[1]]));
        });
        let before = (word.saturating_sub(REACH)..word).rev();
        let after = word + 1..self.tokens.len().min(word + 1 + REACH);
        let with_features = |place| (place, Features::of(assumed(place).features));
        let sides: [Vec<_>; 2] =
            [before.map(with_features).collect(), after.map(with_features).collect()];
        let describe = |&(inflection, source): &(Inflection, Source)| {
            let evidence = gathered(2, |features| {
                add_source(features, source, token.tag);
                let own = &Features::of(inflection.features).by_name;
                for side in &sides {
                    // Whether it agrees with the nearest word that has the same feature.
                    features.add_each(own.iter().filter_map(|(name, values)| {
                        let (place, other) =
                            side.iter().find(|(_, it)| !it.values(*name).is_empty())?;
                        let agrees = other.values(*name) == values;
                        let distance = place.abs_diff(word).min(3) as Atom;
                        Some([
                            token.tag,
                            self.tokens[*place].tag,
                            atom(name.as_str()),
                            distance,
                            agrees.into(),
                        ])
                    }));
                }
            });
            Description { parts: inflection.parts(), evidence }
        };
        Question { context, candidates: self.inflections[word].iter().map(describe).collect() }
    }

    /// Which of the `lemmas` belongs to `word`.
    pub fn ask_lemma(
        &self,
        word: usize,
        inflection: Inflection,
        lemmas: &[(String, &Edit, Source)],
    ) -> Question {
        let token = &self.tokens[word];
        let context = gathered(3, |features| {
            add_spelling(features, token, word == 0);
            token.endings[..3]
                .iter()
                .for_each(|&it| features.add([token.tag, inflection.atom(), it]));
            features.add([token.word, inflection.atom()]);
        });
        let describe = |(lemma, edit, source): &(String, &Edit, Source)| {
            let uses = self.counts.lemma_uses.get(&combine(token.tag, [atom(lemma)]));
            let (uses, small) = (band(uses.copied().unwrap_or(0)), lemma.to_lowercase());
            let is_word = Atom::from(self.counts.words.contains(&atom(&small)));
            let (length, is_same) =
                (lemma.chars().count().min(10) as Atom, small == token.small_form);
            let evidence = gathered(4, |features| {
                add_source(features, *source, token.tag);
                features.add([uses.min(1)]);
                features.add([uses, is_word]);
                features.add([uses.min(1), is_word, is_same.into()]);
                features.add([uses.min(1), token.tag]);
                features.add([uses.min(1), length]);
                features.add([token.tag, length]);
                (1..=4).for_each(|letters| features.add([token.tag, ending(&small, letters)]));
            });
            Description { parts: edit.parts().into_iter().collect(), evidence }
        };
        Question { context, candidates: lemmas.iter().map(describe).collect() }
    }
}
