//! `rulebench gold suspects`

use anyhow::ensure;
use itertools::Itertools;
use serde::Serialize;
use workbench::StageKind;
use workbench::corpus::{Cases, Origin};
use workbench::gold::{Suspect, suspects};

use super::CORRECTABLE;
use crate::cli::RuleBaseArgument;
use crate::cli::arguments::{Layout, LayoutArgument, choice};
use crate::cli::citation::{Citation, concordance_with};
use crate::cli::output::{counted, note, say, write_csv, write_json_list};
use crate::cli::table::{Align, Table};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Whose gold to search [default: tagging, or segmentation if there are no tags]
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Show at most this many [default: 50 in a table, else all]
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
    /// Some places of the majority.
    witnesses: Vec<Origin>,
}

impl SuspectRow {
    const COUNTS: [&str; 3] = ["agreeing", "dissenting", "context"];

    fn new(suspect: Suspect, cases: &Cases) -> Self {
        let Suspect { origin, excerpt, agreeing, dissenting, context, witnesses, .. } = suspect;
        let witnesses = witnesses.iter().map(|&(case, _)| cases.get(case).gold.origin).collect();
        Self { citation: Citation::new(origin, excerpt), agreeing, dissenting, context, witnesses }
    }

    fn counts(&self) -> [String; 3] {
        [self.agreeing, self.dissenting, self.context].map(|count| count.to_string())
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let workspace = arguments.base.open_without_dev()?;
    let is_tagged = !workspace.engine().gold_cases(StageKind::Tagging).is_empty();
    let usual = if is_tagged { StageKind::Tagging } else { StageKind::Segmentation };
    let (stage, layout) = (arguments.stage.unwrap_or(usual), arguments.layout.get());
    let cases = workspace.engine().gold_cases(stage);
    ensure!(
        CORRECTABLE.contains(&stage) && !cases.is_empty(),
        "the rule base has no {stage} gold that can be searched"
    );
    let found = suspects(stage.gives(), &cases);
    let summary = format!("{} in the {stage} gold", counted(found.len(), "suspect"));
    let limit = arguments.limit.unwrap_or(if layout == Layout::Table { 50 } else { usize::MAX });
    let rows = found.into_iter().take(limit).map(|it| SuspectRow::new(it, &cases)).collect_vec();
    match layout {
        Layout::Json => write_json_list("suspects", rows),
        Layout::Csv => write_csv(
            &[&Citation::COLUMNS[..], &SuspectRow::COUNTS].concat(),
            rows.into_iter()
                .map(|row| [row.citation.clone().cells(), row.counts().into()].concat()),
        ),
        Layout::Table => {
            if !rows.is_empty() {
                say(table(&rows))?;
            }
            note(format!("{summary}, {} shown", rows.len()));
            Ok(())
        }
    }
}

fn table(rows: &[SuspectRow]) -> Table {
    let answers = ["here", "elsewhere"].map(|title| (title, Align::Left));
    let counts = SuspectRow::COUNTS.map(|title| (title, Align::Right));
    let mut table = concordance_with(answers.into_iter().chain(counts));
    for row @ SuspectRow { citation, .. } in rows {
        let answers = [citation.gold.clone(), citation.got.clone()];
        table.push(citation.row(answers.into_iter().chain(row.counts())));
    }
    table
}
