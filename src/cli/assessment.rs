//! One stage's rules scored on one corpus, and on the dev corpora beside it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::output::{counted, headline, percent};
use super::progress::with_progress;
use crate::control::Cancelled;
use crate::corpus::Cases;
use crate::rules::RuleId;
use crate::scoring::{Criteria, RuleScore, Scorer, Status};
use crate::stages::{Model, StageKind};
use crate::workspace::Workspace;

/// Runs the stage's rules on `cases`.
pub fn judge(
    workspace: &Workspace,
    stage: StageKind,
    model: Model,
    cases: Cases,
) -> Result<Scorer, Cancelled> {
    let program = workspace.compile(stage, model);
    with_progress(&format!("scoring {stage}"), |control| {
        Scorer::new(cases, workspace.book().file(stage).clone(), program, control)
    })
}

pub struct Assessment {
    pub stage: StageKind,
    pub model: Model,
    pub criteria: Criteria,
    pub scorer: Scorer,
    pub scores: Vec<RuleScore>,
    pub dev: Option<Box<Assessment>>,
}

impl Assessment {
    /// Works out every rule's gain too.
    pub fn of(scorer: &Scorer, model: Model, criteria: Criteria) -> Result<Self, Cancelled> {
        let stage = scorer.program().kind();
        let label = format!("weighing {stage} rules");
        let scorer = with_progress(&label, |control| scorer.with_gains(control))?;
        Ok(Self { stage, model, criteria, scores: scorer.scores(&criteria), scorer, dev: None })
    }

    /// Adds the same rules' figures on the dev corpora, if there are any.
    pub fn with_dev(self, workspace: &Workspace) -> Result<Self, Cancelled> {
        let Some(cases) = workspace.dev_cases(self.stage) else {
            return Ok(self);
        };
        let (file, program) = (self.scorer.file().clone(), self.scorer.program().clone());
        let scorer = with_progress(&format!("scoring {} on dev", self.stage), |control| {
            Scorer::new(cases, file, program, control)
        })?;
        Ok(Self { dev: Some(Box::new(Self::of(&scorer, self.model, self.criteria)?)), ..self })
    }

    /// The stage's headline figure, if there is gold to give one.
    pub fn headline(&self) -> Option<f64> {
        let tally = self.scorer.tally();
        (tally.expected > 0).then(|| tally.f1())
    }

    pub fn flagged(&self) -> usize {
        self.scores.iter().filter(|score| score.status.is_flagged()).count()
    }

    pub fn summary(&self) -> StageSummary {
        StageSummary {
            stage: self.stage,
            model: self.model,
            measure: self.stage.headline().to_owned(),
            value: self.headline(),
            dev: self.dev.as_ref().and_then(|dev| dev.headline()),
            sentences: self.scorer.cases().len(),
            threshold: self.criteria.threshold,
            rules: self.scores.len(),
            flagged: self.flagged(),
        }
    }

    pub fn rows(&self) -> Vec<RuleRow> {
        let row = |(place, score): (usize, &RuleScore)| RuleRow {
            name: score.rule,
            stage: self.stage,
            figures: Figures::of(score),
            status: score.status,
            reason: score.idleness.map(|idleness| idleness.to_string()),
            rank: score.rank,
            uses: score.counts.uses,
            shadowed: score.counts.shadowed,
            removed: score.counts.removed,
            probability: score.probability,
            dev: self.dev.as_ref().map(|dev| Figures::of(&dev.scores[place])),
        };
        self.scores.iter().enumerate().map(row).collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StageSummary {
    pub stage: StageKind,
    pub model: Model,
    pub measure: String,
    pub value: Option<f64>,
    pub dev: Option<f64>,
    pub sentences: usize,
    pub threshold: f64,
    pub rules: usize,
    pub flagged: usize,
}

/// As in `accuracy 95.41 on 557 sentences; 30 rules, 3 flagged (threshold 80.0%)`.
impl fmt::Display for StageSummary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { measure, value, dev, sentences, threshold, rules, flagged, .. } = self;
        let dev = dev.map(|dev| format!(" (dev {})", headline(dev))).unwrap_or_default();
        let quality = value.map_or("no gold to judge by".to_owned(), |value| {
            format!("{measure} {} on {}{dev}", headline(value), counted(*sentences, "sentence"))
        });
        let (rules, threshold) = (counted(*rules, "rule"), percent(*threshold));
        write!(formatter, "{quality}; {rules}, {flagged} flagged (threshold {threshold})")
    }
}

/// A rule's score as it is written out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RuleRow {
    pub name: RuleId,
    pub stage: StageKind,
    #[serde(flatten)]
    pub figures: Figures,
    pub status: Status,
    /// Why the rule never fires.
    pub reason: Option<String>,
    pub rank: Option<usize>,
    pub uses: u64,
    pub shadowed: u64,
    pub removed: u64,
    pub probability: Option<f64>,
    pub dev: Option<Figures>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Figures {
    pub fired: u64,
    pub correct: u64,
    pub rate: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub gain: i64,
}

impl Figures {
    fn of(score: &RuleScore) -> Self {
        let (rate, interval) = (score.counts.rate(), score.counts.interval());
        Self {
            fired: score.counts.fired,
            correct: score.counts.correct,
            rate,
            interval: rate.map(|_| [interval.low, interval.high]),
            gain: score.gain.unwrap_or_default(),
        }
    }
}
