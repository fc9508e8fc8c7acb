//! Judges rules by what the translation loses or gains without them.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::Case;
use rulebench_engine::stats::{Tally, ratio};
use rulebench_engine::{Checkpoint, Excerpt, Firing, Mistake, Outcome, Verdict};
use rulebench_rules::RuleId;
use rulebench_text::{Ordered, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::translator::{Start, Translator};
use crate::overlap::Chrf;
use crate::rewriting::{Journal, Use};

/// What is kept with an outcome.
pub(super) struct Record {
    pub start: Arc<Start>,
    pub output: String,
    /// In points of chrF.
    pub gains: Vec<(RuleId, i64)>,
    uses: Vec<Use>,
    confidence: f32,
}

pub(super) fn record(outcome: &Outcome) -> Option<&Record> {
    outcome.checkpoint.get()
}

pub(super) fn reference<'a>(case: Case<'a>) -> &'a str {
    case.gold.translation.as_deref().unwrap_or_default()
}

pub(super) fn excerpt(case: Case<'_>, output: &str) -> Excerpt {
    let (focus, gold) = (case.gold.words.text().to_owned(), reference(case).to_owned());
    Excerpt { focus, got: output.to_owned(), gold, ..Excerpt::default() }
}

fn firing(Use { rule, span, decision, .. }: Use, verdict: Verdict) -> Firing {
    Firing { rule, span, decision, verdict, removed: 0 }
}

/// One translation of a case.
pub(super) struct Attempt {
    /// Or else the error that stopped it.
    pub output: String,
    pub chrf: f64,
    pub uses: Vec<Use>,
    confidence: f32,
}

impl Translator {
    pub(super) fn attempt(
        &self,
        start: &Start,
        case: Case<'_>,
        without: Option<RuleId>,
    ) -> Attempt {
        let mut journal = Journal { without, uses: Vec::new() };
        let (output, chrf, confidence) = match self.translate(start, case.knowledge, &mut journal) {
            Ok(translation) => {
                let chrf = Chrf::of(&translation.text, reference(case)).score();
                (translation.text, chrf, translation.surface.confidence)
            }
            Err(runaway) => {
                journal.uses.dedup_by_key(|applied| applied.rule);
                (runaway.to_string(), 0.0, 0.0)
            }
        };
        Attempt { output, chrf, uses: journal.uses, confidence }
    }

    pub(super) fn outcome(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        let kept = earlier.and_then(record).map(|record| Arc::clone(&record.start));
        let start = kept.unwrap_or_else(|| Arc::new(self.begin(case.into())));
        let Attempt { output, chrf, uses, confidence } = self.attempt(&start, case, None);
        let mut firings = uses.iter().map(|&it| firing(it, Verdict::Unjudged)).collect_vec();
        let mut seen: FxHashSet<RuleId> = uses.iter().map(|applied| applied.rule).collect();
        let mut gains = Vec::new();
        for (first, applied) in uses.iter().enumerate().unique_by(|(_, applied)| applied.rule) {
            let other = self.attempt(&start, case, Some(applied.rule));
            if other.chrf != chrf {
                firings[first].verdict = Verdict::from_agreement(chrf > other.chrf);
            }
            gains.push((applied.rule, chrf.round() as i64 - other.chrf.round() as i64));
            let freed = other.uses.into_iter().filter(|other| seen.insert(other.rule));
            firings.extend(freed.map(|other| firing(other, Verdict::Shadowed(applied.rule))));
        }
        let span = Span::new(0, start.source.words.len());
        Outcome {
            firings,
            mistakes: self.mistake(&output, case, span).into_iter().collect(),
            tally: Tally::out_of(chrf.round() as usize, 100),
            checkpoint: Checkpoint::new(Record { start, output, gains, uses, confidence }),
            ..Outcome::default()
        }
    }

    /// Names the first word that only the output has, and the first that only the reference has.
    fn mistake(&self, output: &str, case: Case<'_>, span: Span) -> Option<Mistake> {
        let splitter = self.resources.glossary().splitter();
        let [ours, theirs] = [output, reference(case)].map(|text| splitter.split(text));
        let own = |words: &[&str], others: &[&str]| {
            Symbol::new(words.iter().find(|word| !others.contains(word)).unwrap_or(&"-"))
        };
        (ours != theirs).then(|| Mistake {
            span,
            got: own(&ours, &theirs),
            gold: own(&theirs, &ours),
        })
    }
}

/// Each use counts for the confidence in its translation. A rule's score is its count over that of
/// all rules on the patterns that it rewrites.
pub(super) fn probabilities(outcomes: &[Arc<Outcome>]) -> Vec<(RuleId, f64)> {
    let mut of_pattern: FxHashMap<u64, f64> = FxHashMap::default();
    let mut of_rule: FxHashMap<RuleId, (f64, Vec<u64>)> = FxHashMap::default();
    for record in outcomes.iter().filter_map(|outcome| record(outcome)) {
        for &Use { rule, pattern, .. } in &record.uses {
            *of_pattern.entry(pattern).or_default() += f64::from(record.confidence);
            let (count, patterns) = of_rule.entry(rule).or_default();
            *count += f64::from(record.confidence);
            if !patterns.contains(&pattern) {
                patterns.push(pattern);
            }
        }
    }
    let share = |(rule, (count, patterns)): (RuleId, (f64, Vec<u64>))| {
        (rule, ratio(count, patterns.iter().map(|pattern| of_pattern[pattern]).sum()))
    };
    of_rule.into_iter().map(share).ordered_by_key(|(rule, _)| *rule).collect()
}
