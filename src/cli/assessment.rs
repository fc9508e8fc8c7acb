//! One stage's rules scored on one corpus, and on the dev corpora beside it.

use std::fmt;

use serde::{Deserialize, Serialize};
use workbench::corpus::Cases;
use workbench::engine::Model;
use workbench::engine::scoring::{
    Comparison, Criteria, Headline, Rating, RuleScore, Scorer, SeenShares, Status,
};
use workbench::rules::RuleId;
use workbench::text::Symbol;
use workbench::text::control::Cancelled;
use workbench::{StageKind, Workspace};

use super::output::{counted, headline, percent, points};
use super::progress::with_progress;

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
    /// `None` where there is no gold to give one.
    pub headline: Option<Headline>,
    seen: SeenShares,
    fails_on_harm: bool,
    pub dev: Option<Box<Assessment>>,
}

impl Assessment {
    /// Works out every rule's gain too.
    pub fn of(
        workspace: &Workspace,
        scorer: &Scorer,
        model: Model,
        criteria: Criteria,
    ) -> Result<Self, Cancelled> {
        let (stage, seen) =
            (StageKind::from(scorer.program().stage()), workspace.seen_in(scorer.cases()));
        let label = format!("finding the gains of {stage} rules");
        let (scorer, comparison) = with_progress(&label, |control| {
            let setup = workspace.setup(stage, model);
            Ok((scorer.with_gains(control)?, Comparison::of(setup, scorer, &seen, None, control)?))
        })?;
        Ok(Self {
            stage,
            model,
            criteria,
            scores: scorer.scores(&criteria),
            scorer,
            headline: comparison.headline,
            seen,
            fails_on_harm: workspace.manifest().fail_on_harm,
            dev: None,
        })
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
        let dev = Self::of(workspace, &scorer, self.model, self.criteria)?;
        Ok(Self { dev: Some(Box::new(dev)), ..self })
    }

    /// The stage's main figure as it was measured on these sentences.
    pub fn measured(&self) -> Option<f64> {
        self.headline.map(|headline| headline.in_sample.unwrap_or(headline.expected))
    }

    /// Whether `--strict` fails on this rule.
    pub fn fails(&self, row: &RuleRow) -> bool {
        if self.fails_on_harm { row.rating() } else { Rating::Status(row.status) }.is_flagged()
    }

    pub fn summary(&self) -> StageSummary {
        let (rows, dev) = (self.rows(), self.dev.as_ref().and_then(|dev| dev.headline));
        StageSummary {
            stage: self.stage,
            model: self.model,
            measure: self.stage.headline().to_owned(),
            value: self.measured(),
            expected: self.headline.map(|it| it.expected),
            without_rules: self.headline.map(|it| it.without_rules),
            dev: dev.map(|dev| dev.expected),
            dev_without_rules: dev.map(|dev| dev.without_rules),
            sentences: self.scorer.cases().len(),
            threshold: self.criteria.threshold,
            rules: rows.len(),
            flagged: rows.iter().filter(|row| self.fails(row)).count(),
            harmful: rows.iter().filter(|row| row.harmful).count(),
            to_mend: rows.iter().filter(|row| row.rating().is_flagged()).count(),
        }
    }

    pub fn rows(&self) -> Vec<RuleRow> {
        let row = |(place, score): (usize, &RuleScore)| RuleRow {
            name: score.rule,
            stage: self.stage,
            figures: Figures::of(score),
            status: score.status,
            harmful: score.is_harmful,
            unknown_attribute: score.unknown_attribute,
            expected: score
                .expected(&self.seen)
                .map(|it| Expected { rate: it.rate, gain: it.gain }),
            reason: score.idleness.map(|idleness| idleness.to_string()),
            rank: score.rank,
            uses: score.counts.uses,
            shadowed: score.counts.shadowed,
            removed: score.counts.removed,
            probability: score.probability,
            weight: score.weight,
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
    /// As measured, which flatters rules that were fitted to these sentences.
    pub value: Option<f64>,
    /// On new text.
    pub expected: Option<f64>,
    pub without_rules: Option<f64>,
    pub dev: Option<f64>,
    pub dev_without_rules: Option<f64>,
    pub sentences: usize,
    pub threshold: f64,
    pub rules: usize,
    /// The rules that `--strict` fails on.
    pub flagged: usize,
    #[serde(default)]
    pub harmful: usize,
    /// The rules that are shown as flagged, whatever the manifest says of harm.
    #[serde(skip)]
    pub to_mend: usize,
}

impl StageSummary {
    /// As in `+0.26 against no rules`.
    pub fn against_no_rules(&self) -> Option<String> {
        let (with, without) = self.expected.zip(self.without_rules)?;
        Some(format!("{} against no rules", points(with - without)))
    }
}

/// As in `accuracy 95.41 on 557 sentences, +0.26 against no rules; 30 rules, 3 flagged ...`.
impl fmt::Display for StageSummary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (measure, sentences) = (&self.measure, counted(self.sentences, "sentence"));
        match self.value.zip(self.expected) {
            None => write!(formatter, "no gold to judge by")?,
            Some((value, expected)) if value == expected => {
                write!(formatter, "{measure} {} on {sentences}", headline(value))?;
            }
            Some((value, expected)) => write!(
                formatter,
                "{measure} {} expected on new text ({} on the {sentences} that rules were fitted to)",
                headline(expected),
                headline(value),
            )?,
        }
        if let Some(comparison) = self.against_no_rules() {
            write!(formatter, ", {comparison}")?;
        }
        if let Some((with, without)) = self.dev.zip(self.dev_without_rules) {
            write!(formatter, " (dev {}, {})", headline(with), points(with - without))?;
        }
        let (rules, threshold) = (counted(self.rules, "rule"), percent(self.threshold));
        write!(formatter, "; {rules}, {} flagged (threshold {threshold})", self.to_mend)?;
        if self.harmful > 0 {
            write!(formatter, ", {} harmful", self.harmful)?;
        }
        Ok(())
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
    #[serde(default)]
    pub harmful: bool,
    pub unknown_attribute: Option<Symbol>,
    /// Set if the rule was fitted to these sentences, so that its own figures flatter it.
    pub expected: Option<Expected>,
    /// Why the rule never fires.
    pub reason: Option<String>,
    pub rank: Option<usize>,
    pub uses: u64,
    pub shadowed: u64,
    pub removed: u64,
    pub probability: Option<f64>,
    pub weight: Option<f64>,
    pub dev: Option<Figures>,
}

impl RuleRow {
    pub fn rating(&self) -> Rating {
        Rating::new(self.status, self.harmful, self.unknown_attribute.is_some())
    }

    /// The rating in words, with its cause where the figures do not show it.
    pub fn verdict(&self) -> String {
        let unknown = self.unknown_attribute.map(|name| format!("unknown attribute `{name}`"));
        let (name, cause) = match self.rating() {
            Rating::UnknownAttribute => return unknown.unwrap_or_default(),
            Rating::Harmful if self.status == Status::BelowThreshold => {
                (format!("{}, harmful", self.status), unknown)
            }
            Rating::Harmful => ("harmful".to_owned(), unknown),
            Rating::Status(Status::Ok | Status::Thin) if self.weight == Some(0.0) => {
                return "no weight".to_owned();
            }
            Rating::Status(status) => (status.to_string(), unknown.or(self.reason.clone())),
        };
        name + &cause.map(|cause| format!(" ({cause})")).unwrap_or_default()
    }
}

/// What is expected on as much new text.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Expected {
    pub rate: Option<f64>,
    pub gain: f64,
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
