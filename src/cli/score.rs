//! `rulebench score`

use std::path::PathBuf;

use itertools::Itertools;

use super::arguments::{Layout, LayoutArgument};
use super::assessment::{Assessment, RuleRow, StageSummary};
use super::baseline::Baseline;
use super::changes::StageChanges;
use super::output::{note, say, write_json};
use super::scope::Scope;
use super::scoreboard::{rule_table, write_rules_csv};
use super::{Exit, RuleBaseArgument};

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

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let baseline = arguments.against.as_deref().map(Baseline::load).transpose()?;
    let mut workspace = arguments.base.open()?;
    // A stage whose last rule was deleted has changed too.
    let also = baseline.iter().flat_map(Baseline::stages).collect_vec();
    let assessments = arguments.scope.assess(&mut workspace, &also)?;
    let changes = baseline.map(|baseline| baseline.changes(&assessments)).transpose()?;
    if let Some(path) = &arguments.save {
        workspace.write_output(path, &Baseline::of(&assessments).to_json()?)?;
        note(format!("wrote {}", path.display()));
    }
    let is_flagged = assessments.iter().any(|assessment| assessment.summary().flagged > 0);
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
        (Layout::Csv, _) => write_rules_csv(&rows),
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

fn stage_text(assessment: &Assessment) -> String {
    let heading = format!("{}: {}", assessment.stage, assessment.summary());
    match assessment.scores.is_empty() {
        true => heading,
        false => format!("{heading}\n{}", rule_table(&assessment.rows())),
    }
}
