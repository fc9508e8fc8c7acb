//! `rulebench gold suspects`

use anyhow::ensure;
use itertools::Itertools;
use serde::Serialize;

use super::CORRECTABLE;
use crate::cli::RuleBaseArgument;
use crate::cli::arguments::{Layout, LayoutArgument, choice};
use crate::cli::errors::Citation;
use crate::cli::output::{counted, note, say, write_csv, write_json};
use crate::cli::table::{Align, Table, keep_end, keep_start};
use crate::corpus::Cases;
use crate::stages::StageKind;
use crate::workspace::gold::{Suspect, suspects};

/// How much of the sentence a table shows on either side.
const CONTEXT_CELLS: usize = 20;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Whose gold to search; tagging if it has any
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Show at most this many; 50 in a table unless given
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    layout: LayoutArgument,
}

#[derive(Serialize)]
struct SuspectRow {
    #[serde(flatten)]
    citation: Citation,
    agreeing: usize,
    dissenting: usize,
    context: usize,
    witnesses: Vec<String>,
}

impl SuspectRow {
    const HEADER: [&str; 9] = [
        "where",
        "left",
        "focus",
        "right",
        "here",
        "elsewhere",
        "agreeing",
        "dissenting",
        "context",
    ];

    fn new(suspect: Suspect, cases: &Cases) -> Self {
        let Suspect { origin, excerpt, agreeing, dissenting, context, witnesses, .. } = suspect;
        let witnesses =
            witnesses.iter().map(|&(case, _)| cases.get(case).gold.origin.to_string()).collect();
        Self { citation: Citation::new(origin, excerpt), agreeing, dissenting, context, witnesses }
    }

    fn cells(&self, width: usize) -> Vec<String> {
        let Citation { got, gold, left, focus, right, .. } = &self.citation;
        let texts = [
            self.citation.place(),
            keep_end(left, width),
            focus.clone(),
            keep_start(right, width),
            gold.clone(),
            got.clone(),
        ];
        texts
            .into_iter()
            .chain([self.agreeing, self.dissenting, self.context].map(|count| count.to_string()))
            .collect()
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let workspace = arguments.base.open_without_dev()?;
    let is_tagged = !workspace.engine().gold_cases(StageKind::Tagging).is_empty();
    let stage = arguments.stage.unwrap_or(if is_tagged {
        StageKind::Tagging
    } else {
        StageKind::Segmentation
    });
    let (cases, layout) = (workspace.engine().gold_cases(stage), arguments.layout.get());
    ensure!(
        CORRECTABLE.contains(&stage) && !cases.is_empty(),
        "the rule base has no {stage} gold that can be searched"
    );
    let found = suspects(stage, &cases);
    let (count, limit) = (
        found.len(),
        arguments.limit.unwrap_or(if layout == Layout::Table { 50 } else { usize::MAX }),
    );
    let rows =
        found.into_iter().take(limit).map(|suspect| SuspectRow::new(suspect, &cases)).collect_vec();
    match layout {
        Layout::Json => write_json(&serde_json::json!({ "suspects": rows }))?,
        Layout::Csv => {
            write_csv(&SuspectRow::HEADER, rows.iter().map(|row| row.cells(usize::MAX)))?
        }
        Layout::Table => {
            let align = |column| if column == 1 || column > 5 { Align::Right } else { Align::Left };
            let mut table = Table::new(SuspectRow::HEADER.into_iter().zip((0..).map(align)));
            rows.iter().for_each(|row| table.push(row.cells(CONTEXT_CELLS)));
            if !table.is_empty() {
                say(table)?;
            }
            note(format!(
                "{} in the {stage} gold, {} shown",
                counted(count, "suspect"),
                rows.len()
            ));
        }
    }
    Ok(())
}
