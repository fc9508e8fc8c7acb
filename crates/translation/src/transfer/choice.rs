//! Naive Bayes over a word's context, with the lexicon and the domain as prior.

use rulebench_engine::Model;
use rulebench_text::{Order, Symbol};
use serde::{Deserialize, Serialize};

use super::context::Cue;
use super::counts::total;
use super::{Counts, Relation};
use crate::bilingual::{Glossary, Preferences};
use crate::rewriting::{Provenance, Rendering};

/// How many of a dictionary's equivalents are weighed.
const EQUIVALENTS: usize = 8;
/// A word that was only ever left out is unknown, unless that happened this often.
const TRUSTED_OMISSIONS: f32 = 3.0;
/// How many sightings in all domains weigh as much as one domain's own.
const GENERAL_COUNT: f32 = 3.0;
/// The part of the prior that goes to the memory's preferences, where it has any.
const MEMORY_SHARE: f32 = 0.7;
/// Translations this far below the best one's log probability are dropped.
const MARGIN: f32 = 6.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What counts as a word's grammatical context.
    pub context: Vec<Relation>,
    /// The weight of each cue. Cues are not independent, so it is under 1.
    pub cue_weight: f32,
    /// How many sightings of a word the even spread of a cue is worth.
    pub smoothing: f32,
    /// How many sightings of a word its dictionary entry is worth.
    pub dictionary_count: f32,
    /// What a sighting of a word left out counts for, if the word always is. It counts for less as
    /// omission is rarer, being then more likely a gap in the alignment.
    pub omission_count: f32,
    /// How many translations of a word go on to be ranked.
    pub alternatives: usize,
}

impl Default for Settings {
    fn default() -> Self {
        use Relation::*;
        Self {
            context: vec![Own, Governor, GovernorTag, Dependent, DependentTag, Sister, Neighbour],
            cue_weight: 0.3,
            smoothing: 5.0,
            dictionary_count: 1.0,
            omission_count: 0.5,
            alternatives: 8,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Chooser<'a> {
    pub counts: &'a Counts,
    pub glossary: &'a Glossary,
    pub preferences: &'a Preferences,
    pub settings: &'a Settings,
    pub model: Model,
    pub domain: Option<Symbol>,
}

/// A translation under consideration. Those from the corpus come first, in the order of their senses.
struct Hypothesis {
    text: Symbol,
    provenance: Provenance,
    count: f32,
    prior: f32,
}

impl Chooser<'_> {
    /// The translations of a word, the best first. There is always one: an unknown word's is itself.
    pub fn choose(&self, lemma: &str, form: &str, tag: Symbol, cues: &[Cue]) -> Vec<Rendering> {
        let hypotheses = self.hypotheses(lemma, form, tag);
        if hypotheses.iter().all(|it| it.text.is_empty() && it.count < TRUSTED_OMISSIONS) {
            return vec![Rendering {
                text: Symbol::EMPTY,
                score: 0.0,
                provenance: Provenance::Unknown,
            }];
        }
        let scores = self.posteriors(lemma, &hypotheses, cues);
        let mut renderings: Vec<Rendering> = (hypotheses.iter().zip(scores))
            .map(|(it, score)| Rendering { text: it.text, score, provenance: it.provenance })
            .collect();
        renderings.order_by(|one, other| other.score.total_cmp(&one.score));
        let floor = renderings[0].score - MARGIN;
        let kept = renderings.iter().take_while(|rendering| rendering.score >= floor).count();
        renderings.truncate(kept.min(self.settings.alternatives).max(1));
        renderings
    }

    fn hypotheses(&self, lemma: &str, form: &str, tag: Symbol) -> Vec<Hypothesis> {
        let word = Symbol::find(lemma).unwrap_or_default();
        let senses = self.counts.senses(word);
        let omissions = senses.iter().find(|(text, _)| text.is_empty());
        let omitted = omissions.map_or(0.0, |&(_, count)| count as f32 / total(senses));
        let weight = |text: Symbol| {
            if text.is_empty() { self.settings.omission_count * omitted } else { 1.0 }
        };
        let learned = senses.iter().map(|&(text, count)| {
            let count = count as f32;
            Hypothesis { text, provenance: Provenance::Corpus, count, prior: count * weight(text) }
        });
        let mut hypotheses: Vec<Hypothesis> = learned.collect();
        for (text, share) in self.listed(word, form, tag) {
            raise(&mut hypotheses, text, share * self.settings.dictionary_count);
        }
        scale(&mut hypotheses, 1.0);
        let Some(domain) = self.domain else { return hypotheses };
        scale(&mut hypotheses, GENERAL_COUNT);
        for &(sense, count) in self.counts.sightings(lemma, Cue::domain(domain)) {
            if let Some(hypothesis) = hypotheses.get_mut(sense as usize) {
                hypothesis.prior += count as f32 * weight(hypothesis.text);
            }
        }
        scale(&mut hypotheses, 1.0 - MEMORY_SHARE);
        for preference in self.preferences.of(word, domain) {
            raise(&mut hypotheses, preference.text, preference.weight * MEMORY_SHARE);
        }
        hypotheses
    }

    /// The dictionary's equivalents with shares that fall by rank, for the word's tag if it has any.
    fn listed(&self, lemma: Symbol, form: &str, tag: Symbol) -> Vec<(Symbol, f32)> {
        let as_written = Symbol::find(form).unwrap_or_default();
        let mut entries =
            [lemma, as_written].into_iter().map(|word| self.glossary.equivalents(word));
        let all = entries.find(|equivalents| !equivalents.is_empty()).unwrap_or_default();
        let tagged = all.iter().any(|equivalent| equivalent.tag == Some(tag));
        let fitting = all.iter().filter(|equivalent| !tagged || equivalent.tag == Some(tag));
        let shares = std::iter::successors(Some(0.4), |share| Some(share * 0.6));
        fitting.map(|equivalent| equivalent.text).zip(shares).take(EQUIVALENTS).collect()
    }

    fn posteriors(&self, lemma: &str, hypotheses: &[Hypothesis], cues: &[Cue]) -> Vec<f32> {
        let Settings { cue_weight, smoothing, context, .. } = self.settings;
        let relations = match self.model {
            Model::None => &[],
            Model::Window => &[Relation::Own, Relation::Neighbour, Relation::Near][..],
            _ => context,
        };
        let seen: f32 = hypotheses.iter().map(|hypothesis| hypothesis.count).sum();
        let mut scores: Vec<f32> = hypotheses.iter().map(|it| it.prior.max(1e-9).ln()).collect();
        let mut informative = 0.0;
        for &cue in cues.iter().filter(|cue| relations.contains(&cue.relation)) {
            let sightings = self.counts.sightings(lemma, cue);
            // P(cue | sense) is drawn towards P(cue | word), and divided by it. What that comes to
            // for a sense that never had the cue is added for all senses below.
            let expected = smoothing.max(1e-3) * total(sightings) / seen;
            informative += f32::from(!sightings.is_empty());
            for &(sense, count) in sightings {
                if let Some(score) = scores.get_mut(sense as usize) {
                    *score += cue_weight * (count as f32 / expected).ln_1p();
                }
            }
        }
        for (score, hypothesis) in scores.iter_mut().zip(hypotheses) {
            *score -= cue_weight * informative * (hypothesis.count / smoothing.max(1e-3)).ln_1p();
        }
        let best = scores.iter().copied().fold(f32::MIN, f32::max);
        let sum = best + scores.iter().map(|score| (score - best).exp()).sum::<f32>().ln();
        scores.iter().map(|score| score - sum).collect()
    }
}

fn raise(hypotheses: &mut Vec<Hypothesis>, text: Symbol, by: f32) {
    match hypotheses.iter_mut().find(|hypothesis| hypothesis.text == text) {
        Some(hypothesis) => hypothesis.prior += by,
        None => hypotheses.push(Hypothesis {
            text,
            provenance: Provenance::Lexicon,
            count: 0.0,
            prior: by,
        }),
    }
}

/// Makes the priors add up to `sum`.
fn scale(hypotheses: &mut [Hypothesis], sum: f32) {
    let factor = sum / hypotheses.iter().map(|hypothesis| hypothesis.prior).sum::<f32>().max(1e-9);
    hypotheses.iter_mut().for_each(|hypothesis| hypothesis.prior *= factor);
}
