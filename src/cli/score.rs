//! `rulebench score`

use std::path::PathBuf;

use itertools::Itertools;

use super::arguments::{GoldArgument, Layout, LayoutArgument, ModelArgument, choice, rate};
use super::assessment::{Assessment, RuleRow, StageSummary, judge};
use super::baseline::Baseline;
use super::changes::StageChanges;
use super::diagnostics::report_faults;
use super::output::{counted, headline, note, percent, say, write_csv, write_json};
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};
use crate::scoring::Criteria;
use crate::stages::StageKind;
use crate::workspace::Workspace;

const EXAMPLES: &str = "\
Examples:
  rulebench score w
  rulebench score w --stage tagging --gold test.txt --json
  rulebench score w --threshold 0.9 --strict
  rulebench score w --save before.json
  rulebench score w --against before.json --fail-if-worse";

/// Score every rule against the gold
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    #[command(flatten)]
    scope: Scope,
    /// Exit with 1 if a rule is flagged, or anything is worse than in --against
    #[arg(long)]
    strict: bool,
    /// Keep these scores in a file, for a later --against
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Show the rules and sentences that changed since --save wrote this file
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Exit with 1 if a stage's figure fell or a rule is newly flagged, whatever was flagged before
    #[arg(long, requires = "against")]
    fail_if_worse: bool,
    #[command(flatten)]
    layout: LayoutArgument,
}

/// What is scored, and on what.
#[derive(Debug, Default, clap::Args)]
pub struct Scope {
    /// Only this stage [default: each that has rules]
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Flag rules whose rate is below this, from 0 to 1 [default: the manifest's]
    #[arg(long, value_name = "X", value_parser = rate)]
    threshold: Option<f64>,
    #[command(flatten)]
    model: ModelArgument,
    #[command(flatten)]
    gold: GoldArgument,
}

impl Scope {
    /// Scores the stage that was asked for, or else those with rules and those in `also`.
    pub fn assess(
        &self,
        workspace: &mut Workspace,
        also: &[StageKind],
    ) -> anyhow::Result<Vec<Assessment>> {
        let usual = workspace.stages_with_rules().into_iter().chain(also.iter().copied());
        let stages = self.stage.map_or_else(|| usual.sorted().dedup().collect(), |only| vec![only]);
        let mut assessments = Vec::new();
        for (stage, cases) in self.gold.cases(workspace, &stages)? {
            let scorer = judge(workspace, workspace.book(), stage, self.model.model, cases)?;
            report_faults(workspace, &**scorer.program());
            let criteria = workspace.criteria(stage);
            let threshold = self.threshold.unwrap_or(criteria.threshold);
            let assessment = Assessment::of(&scorer, Criteria { threshold, ..criteria })?;
            assessments.push(match self.gold.is_given() {
                true => assessment,
                false => assessment.with_dev(workspace)?,
            });
        }
        if stages.is_empty() {
            let folder = workspace.folder().display();
            note(format!("{folder} has no rules yet; write some, or try `rulebench learn`"));
        }
        Ok(assessments)
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let baseline = arguments.against.as_deref().map(Baseline::load).transpose()?;
    let mut workspace = arguments.base.open()?;
    arguments.save.iter().try_for_each(|path| workspace.ensure_not_own(path))?;
    let scope = &arguments.scope;
    // A stage whose last rule was deleted has changed too.
    let also = baseline.iter().flat_map(Baseline::stages).collect_vec();
    let assessments = scope.assess(&mut workspace, &also)?;
    let changes = baseline.map(|baseline| baseline.changes(&assessments)).transpose()?;
    if let Some(path) = &arguments.save {
        Baseline::of(&assessments).save(path)?;
    }
    let is_flagged = assessments.iter().any(|assessment| assessment.flagged() > 0);
    let is_worse = changes.iter().flatten().any(|stage| stage.worse);
    let fails = arguments.strict && (is_flagged || is_worse) || arguments.fail_if_worse && is_worse;
    Exit::failing_if(fails).after(print(&assessments, changes.as_deref(), arguments.layout.get()))
}

/// With `changes`, a table shows them in place of the scores.
pub fn print(
    assessments: &[Assessment],
    changes: Option<&[StageChanges]>,
    layout: Layout,
) -> anyhow::Result<()> {
    let rows = assessments.iter().flat_map(Assessment::rows).collect_vec();
    match (layout, changes) {
        (Layout::Json, _) => {
            let stages = assessments.iter().map(Assessment::summary).collect_vec();
            write_json(&Scores { rules: rows, stages, changes })
        }
        (Layout::Csv, _) => write_csv(&CSV_HEADER, rows.iter().map(csv_row)),
        (Layout::Table, _) if assessments.is_empty() => Ok(()),
        (Layout::Table, Some(changes)) => Ok(say(changes.iter().join("\n\n"))?),
        (Layout::Table, None) => Ok(say(assessments.iter().map(stage_text).join("\n\n"))?),
    }
}

#[derive(serde::Serialize)]
struct Scores<'a> {
    rules: Vec<RuleRow>,
    stages: Vec<StageSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<&'a [StageChanges]>,
}

const CSV_HEADER: [&str; 16] = [
    "name",
    "stage",
    "fired",
    "correct",
    "rate",
    "low",
    "high",
    "gain",
    "status",
    "rank",
    "uses",
    "removed",
    "probability",
    "dev_fired",
    "dev_correct",
    "dev_gain",
];

fn csv_row(row: &RuleRow) -> Vec<String> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let figures = row.figures;
    vec![
        row.name.to_string(),
        row.stage.to_string(),
        figures.fired.to_string(),
        figures.correct.to_string(),
        cell(figures.rate),
        cell(figures.interval.map(|[low, _]| low)),
        cell(figures.interval.map(|[_, high]| high)),
        figures.gain.to_string(),
        row.status.to_string(),
        cell(row.rank),
        row.uses.to_string(),
        row.removed.to_string(),
        cell(row.probability),
        cell(row.dev.map(|dev| dev.fired)),
        cell(row.dev.map(|dev| dev.correct)),
        cell(row.dev.map(|dev| dev.gain)),
    ]
}

fn stage_text(assessment: &Assessment) -> String {
    let heading = format!("{}: {}", assessment.stage, summary_line(assessment));
    match assessment.scores.is_empty() {
        true => heading,
        false => format!("{heading}\n{}", rule_table(&assessment.rows())),
    }
}

/// As in `accuracy 95.41 on 557 sentences; 30 rules, 3 flagged at 80.0%`.
pub fn summary_line(assessment: &Assessment) -> String {
    let StageSummary { measure, value, dev, sentences, threshold, flagged, .. } =
        assessment.summary();
    let dev = dev.map(|dev| format!(" (dev {})", headline(dev))).unwrap_or_default();
    let quality = value.map_or("no gold to judge by".to_owned(), |value| {
        format!("{measure} {} on {}{dev}", headline(value), counted(sentences, "sentence"))
    });
    let rules = counted(assessment.scores.len(), "rule");
    format!("{quality}; {rules}, {flagged} flagged (threshold {})", percent(threshold))
}

/// A column is left out if no rule has anything to say in it.
pub fn rule_table(rows: &[RuleRow]) -> Table {
    type Cell = fn(&RuleRow) -> Option<String>;
    let figures: [(&str, Cell); 12] = [
        ("rank", |row| row.rank.map(|rank| rank.to_string())),
        ("uses", |row| (row.uses != row.figures.fired).then(|| row.uses.to_string())),
        ("fired", |row| Some(row.figures.fired.to_string())),
        ("correct", |row| Some(row.figures.correct.to_string())),
        ("rate", |row| row.figures.rate.map(percent)),
        ("interval", |row| {
            let [low, high] = row.figures.interval?;
            Some(format!("{:.0}-{:.0}", 100.0 * low, 100.0 * high))
        }),
        ("gain", |row| Some(format!("{:+}", row.figures.gain))),
        ("removed", |row| (row.removed > 0).then(|| row.removed.to_string())),
        ("probability", |row| row.probability.map(|share| format!("{share:.3}"))),
        ("dev fired", |row| Some(row.dev?.fired.to_string())),
        ("dev rate", |row| row.dev?.rate.map(percent)),
        ("dev gain", |row| Some(format!("{:+}", row.dev?.gain))),
    ];
    let shown =
        figures.iter().filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some())).collect_vec();
    let titles = shown.iter().map(|&&(title, _)| (title, Align::Right));
    let mut table =
        Table::new(itertools::chain!([("rule", Align::Left)], titles, [("status", Align::Left)]));
    for row in rows {
        let cells = shown.iter().map(|(title, cell)| {
            cell(row).unwrap_or(if *title == "uses" { row.uses.to_string() } else { "-".into() })
        });
        let reason = row.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
        let status = format!("{}{reason}", row.status);
        table.push(itertools::chain!([row.name.to_string()], cells, [status]));
    }
    table
}
