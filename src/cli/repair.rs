//! `rulebench repair`

use std::num::NonZeroUsize;

use anyhow::Context;
use serde::Serialize;

use super::arguments::{ModelArgument, RuleArgument};
use super::assessment::judge;
use super::diagnostics::report_faults;
use super::output::{counted, note, percent, say, write_json};
use super::progress::with_progress;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};
use crate::learning::repairs;
use crate::rules::RuleId;
use crate::scoring::Counts;
use crate::stages::StageKind;

const EXAMPLES: &str = "\
Examples:
  rulebench repair w zai-verb              list the repairs
  rulebench repair w zai-verb --accept     write the best one into the rule
  rulebench repair w zai-verb --accept 2   write the second one";

/// Propose conditions that keep a rule's right firings and lose its wrong ones
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    #[command(flatten)]
    rule: RuleArgument,
    /// Add the repair of this number to the rule [default: 1]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1")]
    accept: Option<NonZeroUsize>,
    #[command(flatten)]
    model: ModelArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Proposal {
    rule: RuleId,
    stage: StageKind,
    before: Version,
    repairs: Vec<Version>,
}

/// The rule with one clause added, or with none.
#[derive(Serialize)]
struct Version {
    clause: String,
    fired: u64,
    correct: u64,
    rate: Option<f64>,
}

impl Version {
    fn new(clause: &str, counts: Counts) -> Self {
        let Counts { fired, correct, .. } = counts;
        Self { clause: clause.to_owned(), fired, correct, rate: counts.rate() }
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let (stage, rule) = arguments.rule.find(&workspace)?;
    let model = arguments.model.of(&workspace, &[stage])?;
    let (engine, book) = (workspace.engine(), workspace.book());
    let scorer = judge(&workspace, stage, model, engine.gold_cases(stage))?;
    report_faults(&workspace, &**scorer.program());
    let found = with_progress("trying repairs", |control| {
        repairs(&scorer, engine, book, model, rule, control)
    })?;
    let firings = scorer.cases().iter().flat_map(|case| scorer.outcome(case.id).firings_of(rule));
    let proposal = Proposal {
        rule,
        stage,
        before: Version::new("", Counts::of(firings)),
        repairs: found.iter().map(|repair| Version::new(&repair.clause, repair.counts)).collect(),
    };
    if let Some(number) = arguments.accept {
        let repair = found.get(number.get() - 1).with_context(|| {
            format!("cannot accept repair {number}: {rule} has {}", counted(found.len(), "repair"))
        })?;
        workspace.edit_rules(stage, &repair.source, "repair");
        workspace.save()?;
        note(format!("added to {rule}: {}", repair.clause));
    }
    match arguments.json {
        true => write_json(&proposal)?,
        false => say(described(&proposal))?,
    }
    Ok(Exit::Success)
}

fn described(Proposal { rule, before, repairs, .. }: &Proposal) -> String {
    use Align::{Left, Right};
    let heading = format!("{rule}: {} right of {}", before.correct, before.fired);
    if repairs.is_empty() {
        let why = match before.correct {
            _ if before.fired == 0 => "it never fires",
            _ if before.correct == before.fired => "nothing to repair",
            0 => "it has no right firing to keep",
            _ => "no single condition raises its rate",
        };
        return format!("{heading}; {why}");
    }
    let titles = ["repair", "fired", "correct", "rate", "clause"];
    let mut table = Table::new(titles.into_iter().zip([Right, Right, Right, Right, Left]));
    for (number, Version { clause, fired, correct, rate }) in (1u64..).zip(repairs) {
        let counts = [number, *fired, *correct].map(|count| count.to_string());
        table.push(
            counts.into_iter().chain([rate.map(percent).unwrap_or_default(), clause.clone()]),
        );
    }
    format!("{heading}\n{table}")
}
