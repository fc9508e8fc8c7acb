//! Estimates the rules' probabilities from text without trees.
//!
//! Each round parses the text, counts each use of a rule by its parse's share of the sentence's
//! score, and divides by the count of the rule's mother.

use itertools::Itertools;
use rulebench_corpus::{Knowledge, Sentence};
use rulebench_engine::stats::ratio;
use rulebench_engine::{Layer, Passage};
use rulebench_rules::RuleId;
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Ordered, parallel};
use rustc_hash::FxHashMap;

use crate::analysis::analyser::Analyser;
use crate::analysis::judging::replay::replay;
use crate::analysis::parsing::beam::Keep;
use crate::analysis::parsing::chart::{Chart, Edge, ItemId};
use crate::analysis::parsing::input::Tagged;
use crate::analysis::rules::grammar::{Grammar, PhraseRule};
use crate::analysis::rules::syntax::{WEIGHT, WrittenRule};

/// A rule that no parse uses keeps this probability, since a weight cannot be 0.
const LEAST: f64 = 1e-6;
/// Counted for each rule with the treebank's uses, so that the text can revive one that it lacks.
const PRIOR_USES: f64 = 0.1;
/// The text that `score` estimates from, which has to be quick: its size, and its longest sentence.
const SAMPLE_BYTES: usize = 40_000;
const SAMPLE_SENTENCE_BYTES: usize = 120;
const SAMPLE_ROUNDS: usize = 3;
/// Sentences counted together. Sums are taken in a fixed order, whatever the number of threads.
const BATCH: usize = 32;

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Round {
    /// The logarithm of the text's score under the probabilities that the round began with.
    pub log_score: f64,
    /// How many sentences had a whole tree. The others count through their best fragments.
    pub parsed: usize,
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Estimate {
    pub name: RuleId,
    /// The probability before the first round.
    pub start: f64,
    pub probability: f64,
    /// The expected number of uses in the last round.
    pub uses: f64,
}

pub struct Reestimation {
    analyser: Analyser,
    estimates: Vec<Estimate>,
}

impl Reestimation {
    pub fn new(analyser: Analyser) -> Self {
        Self { estimates: starting_estimates(&analyser), analyser }
    }

    /// One round over tagged `passages`.
    pub fn improve(&mut self, passages: &[Passage], control: &Control) -> Result<Round, Cancelled> {
        improve(&self.analyser, &mut self.estimates, passages, control)
    }

    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    /// The rule file with weights that make the parser score as the estimates do.
    pub fn weighted_source(&self) -> String {
        let file = &self.analyser.file;
        let edits = self.estimates.iter().filter_map(|estimate| {
            let rule = file.rule(estimate.name)?;
            let written = WrittenRule::parse(file.body(rule)).ok()?;
            let weight = significant(weight(&self.analyser, estimate) / 2f64.powi(rule.priority));
            let end = written.end as usize;
            Some(written.weight.map_or_else(
                || (end..end, format!(" {WEIGHT} {weight}")),
                |old| (old.span.range(), weight.clone()),
            ))
        });
        let mut source = file.source().to_owned();
        for (range, text) in edits.ordered_by_key(|(range, _)| range.start).rev() {
            source.replace_range(range, &text);
        }
        source
    }
}

/// With four significant digits.
fn significant(value: f64) -> String {
    let value = value.clamp(1e-300, 1e300);
    format!("{value:.3e}").parse().unwrap_or(value).to_string()
}

/// The probabilities of a rule base with no treebank, from the start of its raw and tagged text.
pub fn from_sample(analyser: &Analyser) -> Vec<(RuleId, f64)> {
    let resources = analyser.resources();
    let all =
        || resources.raw.sentences().chain(resources.gold(Layer::Tags).known_to(Knowledge::Whole));
    let size = |sentence: &Sentence| sentence.words.text().len();
    let short_first = all()
        .filter(|each| size(each) <= SAMPLE_SENTENCE_BYTES)
        .chain(all().filter(|each| size(each) > SAMPLE_SENTENCE_BYTES));
    let mut taken = 0;
    let sample =
        short_first.filter(|_| !analyser.grammar.rules.is_empty()).take_while(|sentence| {
            taken += size(sentence);
            taken <= SAMPLE_BYTES
        });
    let tag = |sentence: &Sentence| {
        let mut passage = Passage::from(sentence.clone());
        if sentence.tags.is_empty() {
            passage.wants_alternatives = true;
            analyser.tagger.as_ref()?.apply(&mut passage, None).ok()?;
        }
        Some(passage)
    };
    let passages = sample.filter_map(tag).collect_vec();
    if passages.is_empty() {
        return Vec::new();
    }
    let mut estimates = starting_estimates(analyser);
    // Nothing here may use rayon: the caller holds a lock that other jobs can ask for.
    for _ in 0..SAMPLE_ROUNDS {
        let counts = count(analyser, &scores(analyser, &estimates), &passages);
        update(&analyser.grammar, &mut estimates, &counts.uses);
    }
    let share = |estimate: &Estimate| if estimate.uses > 0.0 { estimate.probability } else { 0.0 };
    estimates.iter().map(|estimate| (estimate.name, share(estimate))).collect()
}

/// From the treebank if there is one, and otherwise from the rules' weights.
fn starting_estimates(analyser: &Analyser) -> Vec<Estimate> {
    let (grammar, treebank) = (&analyser.grammar, analyser.stage.treebank());
    let weights = grammar.rules.iter().map(|rule| rule.weight.clamp(-700.0, 700.0).exp());
    let mut uses =
        weights.map(|weight| if treebank.is_empty() { weight } else { PRIOR_USES }).collect_vec();
    let sentences = treebank.known_to(Knowledge::Whole);
    for (gold, tree) in sentences.filter_map(|gold| Some((gold, gold.tree.as_ref()?))) {
        for trial in replay(grammar, &analyser.stage, Tagged::of(gold, Knowledge::Whole), tree) {
            trial
                .builders
                .iter()
                .for_each(|&rule| uses[rule as usize] += 1.0 / trial.builders.len() as f64);
        }
    }
    let shares = shares(grammar, &uses).into_iter().map(|share| share.unwrap_or(LEAST));
    let estimate = |(rule, start): (&PhraseRule, f64)| Estimate {
        name: rule.id,
        start,
        probability: start,
        uses: 0.0,
    };
    grammar.rules.iter().zip(shares).map(estimate).collect()
}

/// Each rule's share of its mother's uses, if the mother has any.
fn shares(grammar: &Grammar, uses: &[f64]) -> Vec<Option<f64>> {
    let mut totals = FxHashMap::default();
    let each = || grammar.rules.iter().map(|rule| rule.mother).zip(uses);
    each().for_each(|(mother, uses)| *totals.entry(mother).or_insert(0.0) += uses);
    each()
        .map(|(mother, &uses)| {
            (totals[&mother] > 0.0).then(|| ratio(uses, totals[&mother]).max(LEAST))
        })
        .collect()
}

/// The treebank's figures already hold the starting probability, so then only the change counts.
fn weight(analyser: &Analyser, estimate: &Estimate) -> f64 {
    estimate.probability / if analyser.is_scored() { estimate.start } else { 1.0 }
}

fn scores(analyser: &Analyser, estimates: &[Estimate]) -> Vec<f32> {
    estimates.iter().map(|estimate| weight(analyser, estimate).ln() as f32).collect()
}

fn improve(
    analyser: &Analyser,
    estimates: &mut [Estimate],
    passages: &[Passage],
    control: &Control,
) -> Result<Round, Cancelled> {
    let scores = scores(analyser, estimates);
    control.begin(passages.len());
    let batches = parallel::map(&passages.chunks(BATCH).collect_vec(), |batch| {
        control.check()?;
        control.advance(batch.len());
        Ok(count(analyser, &scores, batch))
    });
    let mut total = Counts::new(estimates.len());
    for counts in batches.into_iter().collect::<Result<Vec<_>, Cancelled>>()? {
        total.uses.iter_mut().zip(counts.uses).for_each(|(total, uses)| *total += uses);
        total.round.log_score += counts.round.log_score;
        total.round.parsed += counts.round.parsed;
    }
    update(&analyser.grammar, estimates, &total.uses);
    Ok(total.round)
}

fn update(grammar: &Grammar, estimates: &mut [Estimate], uses: &[f64]) {
    for ((estimate, share), &uses) in estimates.iter_mut().zip(shares(grammar, uses)).zip(uses) {
        *estimate =
            Estimate { probability: share.unwrap_or(estimate.probability), uses, ..*estimate };
    }
}

struct Counts {
    uses: Vec<f64>,
    round: Round,
}

impl Counts {
    fn new(rules: usize) -> Self {
        Self { uses: vec![0.0; rules], round: Round { log_score: 0.0, parsed: 0 } }
    }
}

fn count(analyser: &Analyser, scores: &[f32], passages: &[Passage]) -> Counts {
    let mut counts = Counts::new(scores.len());
    for passage in passages {
        for mut parser in analyser.parsers_with(Tagged::of_passage(passage), scores) {
            let chart = parser.parse(Keep::All, None);
            counts.round.log_score += add_expected_uses(&chart, &mut counts.uses);
            counts.round.parsed +=
                usize::from(chart.is_whole && parser.input.len() == passage.sentence.words.len());
        }
    }
    counts
}

/// Inside and outside sums over the forest. Gives the logarithm of the sum of all parses' scores.
fn add_expected_uses(chart: &Chart, uses: &mut [f64]) -> f64 {
    let items = (0..=chart.top().0).map(ItemId);
    let through = |edge: &Edge, inside: &[f64]| {
        f64::from(edge.score)
            + edge.parts().iter().flatten().map(|part| inside[part.index()]).sum::<f64>()
    };
    let mut inside: Vec<f64> = Vec::with_capacity(chart.items.len());
    for item in items.clone() {
        let best = f64::from(chart[item].inside.score);
        let sum: f64 =
            chart.edges_of(item).iter().map(|edge| (through(edge, &inside) - best).exp()).sum();
        inside.push(best + sum.ln());
    }
    // For each item, the share of the sentence's score that its parses have.
    let mut shares = vec![0.0; inside.len()];
    shares[chart.top().index()] = 1.0;
    for item in items.rev() {
        for edge in chart.edges_of(item) {
            let share =
                shares[item.index()] * (through(edge, &inside) - inside[item.index()]).exp();
            edge.parts().iter().flatten().for_each(|part| shares[part.index()] += share);
            if let Some(rule) = chart.phrase(item).and(chart.rule_of(edge)) {
                uses[rule as usize] += share;
            }
        }
    }
    inside[chart.top().index()]
}
