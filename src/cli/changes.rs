//! What `score --against` shows: the rules and sentences of a stage that changed.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;
use workbench::StageKind;
use workbench::corpus::Sentence;
use workbench::engine::scoring::worse_in;
use workbench::engine::{Excerpt, Layer, Mistake};
use workbench::rules::RuleId;

use super::assessment::{Assessment, RuleRow};
use super::baseline::{SavedStage, keyed};
use super::citation::{Citation, concordance};
use super::output::{counted, headline};
use super::table::{Align, Table};

/// How many fixed and how many broken sentences the text shows; JSON has them all.
const SENTENCES_SHOWN: usize = 20;
/// Below this, two figures differ only by how they were written down.
const ROUNDING: f64 = 1e-12;

#[derive(Debug, Serialize)]
pub struct StageChanges {
    stage: StageKind,
    before: Option<f64>,
    after: Option<f64>,
    /// Whether rules were fitted to these sentences, so that `after` flatters them.
    #[serde(skip)]
    is_in_sample: bool,
    /// Whether the stage's figure fell, or a rule is newly flagged.
    pub worse: bool,
    /// How many sentences both runs have, and how many only one of them.
    pub compared: usize,
    uncompared: usize,
    rules: Vec<RuleChange>,
    fixed: usize,
    broken: usize,
    fixes: Vec<Citation>,
    breaks: Vec<Citation>,
}

#[derive(Debug, Serialize)]
struct RuleChange {
    name: RuleId,
    before: Option<RuleRow>,
    after: Option<RuleRow>,
}

impl RuleChange {
    fn is_newly_flagged(&self, now: &Assessment) -> bool {
        let is_flagged = |row: &Option<RuleRow>| row.as_ref().is_some_and(|row| now.fails(row));
        is_flagged(&self.after) && !is_flagged(&self.before)
    }
}

impl StageChanges {
    pub fn since(saved: Option<&SavedStage>, now: &Assessment) -> Self {
        let (before, after) = (saved.and_then(|saved| saved.summary.value), now.measured());
        let rules = rule_changes(saved.map_or(&[], |saved| &saved.rules), &now.rows());
        let fell = before.zip(after).is_some_and(|(before, after)| after < before - ROUNDING);
        let mut changes = Self {
            stage: now.stage,
            before,
            after,
            is_in_sample: now.headline.is_some_and(|it| it.in_sample.is_some()),
            worse: fell || rules.iter().any(|rule| rule.is_newly_flagged(now)),
            compared: 0,
            uncompared: 0,
            rules,
            fixed: 0,
            broken: 0,
            fixes: Vec::new(),
            breaks: Vec::new(),
        };
        if let Some(saved) = saved {
            changes.compare_sentences(saved, now);
        }
        changes
    }

    fn compare_sentences(&mut self, saved: &SavedStage, Assessment { scorer, .. }: &Assessment) {
        for (key, case) in keyed(scorer.cases()) {
            let Some(before) = saved.sentences.get(&key).map(|saved| saved.outcome()) else {
                continue;
            };
            let (after, origin) = (scorer.outcome(case.id), case.gold.origin);
            self.compared += 1;
            for mistake in worse_in(&before, after) {
                self.fixes.push(Citation::new(origin, former(self.stage, case.gold, mistake)));
            }
            for mistake in worse_in(after, &before) {
                let excerpt = scorer.program().excerpt_mistake(case, after, mistake);
                self.breaks.push(Citation::new(origin, excerpt));
            }
        }
        (self.fixed, self.broken) = (self.fixes.len(), self.breaks.len());
        self.uncompared = scorer.cases().len() + saved.sentences.len() - 2 * self.compared;
    }
}

/// The sentence around a mistake that is gone. Its span comes from a file, and so may not fit.
fn former(stage: StageKind, sentence: &Sentence, mistake: &Mistake) -> Excerpt {
    let (words, text, span) = (&sentence.words, sentence.words.text(), mistake.span);
    let cut = match text.get(span.range()) {
        Some(focus) if stage.gives() == Layer::Words => Excerpt {
            left: text[..span.start as usize].to_owned(),
            focus: focus.to_owned(),
            right: text[span.end as usize..].to_owned(),
            ..Excerpt::default()
        },
        _ if !span.is_empty() && span.end as usize <= words.len() => Excerpt::around(words, span),
        _ => Excerpt { focus: text.to_owned(), ..Excerpt::default() },
    };
    Excerpt { got: mistake.got.to_string(), gold: mistake.gold.to_string(), ..cut }
}

fn rule_changes(before: &[RuleRow], after: &[RuleRow]) -> Vec<RuleChange> {
    let change = |name: RuleId| {
        let [before, after] = [before, after].map(|rows| rows.iter().find(|it| it.name == name));
        (state(before) != state(after)).then(|| RuleChange {
            name,
            before: before.cloned(),
            after: after.cloned(),
        })
    };
    after.iter().chain(before).map(|row| row.name).unique().filter_map(change).collect()
}

fn state(row: Option<&RuleRow>) -> String {
    row.map_or("-".to_owned(), |RuleRow { figures, status, harmful, .. }| {
        let harm = if *harmful { ", harmful" } else { "" };
        format!("{}/{} gain {:+} {status}{harm}", figures.correct, figures.fired, figures.gain)
    })
}

impl fmt::Display for StageChanges {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [before, after] = [self.before, self.after].map(|it| it.map_or("-".into(), headline));
        write!(
            formatter,
            "{}: {} {before} -> {after}; {} changed, {} fixed, {} broken{}",
            self.stage,
            self.stage.headline(),
            counted(self.rules.len(), "rule"),
            self.fixed,
            self.broken,
            if self.worse { "; worse" } else { "" },
        )?;
        if self.is_in_sample {
            write!(
                formatter,
                "\nthese figures are in sample: rules were fitted to this gold; `eval` gives the estimate for new text"
            )?;
        }
        if self.uncompared > 0 {
            let sentences = counted(self.uncompared, "sentence");
            write!(formatter, "\nthe gold has changed: {sentences} in only one of the two runs")?;
        }
        let mut table = Table::new(["rule", "before", "after"].map(|title| (title, Align::Left)));
        for RuleChange { name, before, after } in &self.rules {
            table.push([name.to_string(), state(before.as_ref()), state(after.as_ref())]);
        }
        if !table.is_empty() {
            write!(formatter, "\n{table}")?;
        }
        for (title, citations) in [("broken", &self.breaks), ("fixed", &self.fixes)] {
            if !citations.is_empty() {
                let table = concordance(citations.iter().take(SENTENCES_SHOWN));
                write!(formatter, "\n\n{title}:\n{table}")?;
            }
            if let more @ 1.. = citations.len().saturating_sub(SENTENCES_SHOWN) {
                write!(formatter, "\nand {more} more; --json has all")?;
            }
        }
        Ok(())
    }
}
