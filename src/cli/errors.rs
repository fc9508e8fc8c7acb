//! `rulebench errors`

use itertools::Itertools;
use workbench::engine::Verdict;
use workbench::engine::scoring::Evidence;

use super::arguments::{GoldArgument, Layout, LayoutArgument, ModelArgument, RuleArgument};
use super::assessment::judge;
use super::citation::{Citation, concordance};
use super::diagnostics::report_faults;
use super::output::{counted, say, write_csv, write_json_list};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench errors w bi-noun
  rulebench errors w bi-noun --group --limit 5
  rulebench errors w bi-noun --gold test.txt --csv > errors.csv";

/// List the sentences that a rule gets wrong
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    #[command(flatten)]
    rule: RuleArgument,
    /// Group by kind of error, the commonest first
    #[arg(long)]
    group: bool,
    /// Show at most this many sentences, of each kind if grouped
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    model: ModelArgument,
    #[command(flatten)]
    layout: LayoutArgument,
    #[command(flatten)]
    gold: GoldArgument,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let (stage, rule) = arguments.rule.find(&workspace)?;
    let cases = arguments.gold.cases_for(&mut workspace, stage)?;
    let scorer = judge(&workspace, stage, arguments.model.of(&workspace, &[stage])?, cases)?;
    report_faults(&workspace, &**scorer.program());

    let wrong = scorer.firings(rule, Verdict::Wrong);
    let fired = wrong.len() + scorer.firings(rule, Verdict::Right).len();
    let whole = format!("{rule}: {} wrong of {}", wrong.len(), counted(fired, "firing"));
    let mut groups = vec![(whole, wrong)];
    if arguments.group {
        for kind in scorer.group(std::mem::take(&mut groups[0].1)) {
            let heading =
                format!("\ngot {}, gold {}: {}", kind.got, kind.gold, kind.evidence.len());
            groups.push((heading, kind.evidence));
        }
    }
    let cite = |evidence: &[Evidence]| {
        let shown = evidence.iter().take(arguments.limit.unwrap_or(usize::MAX));
        shown.map(|evidence| Citation::of(&scorer, evidence)).collect_vec()
    };
    let all = || groups.iter().flat_map(|(_, evidence)| cite(evidence));
    match arguments.layout.get() {
        Layout::Json => write_json_list("errors", all().collect_vec())?,
        Layout::Csv => write_csv(&Citation::COLUMNS, all().map(|it| it.cells()))?,
        Layout::Table => {
            for (heading, evidence) in &groups {
                say(heading)?;
                let table = concordance(&cite(evidence));
                if !table.is_empty() {
                    say(table)?;
                }
            }
        }
    }
    Ok(Exit::Success)
}
