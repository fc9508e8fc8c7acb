//! `rulebench errors`

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::arguments::{GoldArgument, Layout, LayoutArgument, ModelArgument, RuleArgument};
use super::assessment::judge;
use super::diagnostics::report_faults;
use super::output::{counted, say, write_csv, write_json};
use super::table::{Align, Table, keep_end, keep_start};
use super::{Exit, RuleBaseArgument};
use crate::corpus::Origin;
use crate::scoring::{Evidence, Scorer};
use crate::stages::{Excerpt, Verdict};

const EXAMPLES: &str = "\
Examples:
  rulebench errors w bi-noun
  rulebench errors w bi-noun --group --limit 5
  rulebench errors w bi-noun --gold test.txt --csv > errors.csv";

/// How much of the sentence a table shows on either side.
const CONTEXT_CELLS: usize = 24;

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

/// A place in the gold as it is written out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Citation {
    pub file: String,
    pub line: u32,
    pub text: String,
    pub got: String,
    pub gold: String,
    pub left: String,
    pub focus: String,
    pub right: String,
}

impl Citation {
    pub fn new(origin: Origin, excerpt: Excerpt) -> Self {
        let text = excerpt.text();
        let Excerpt { left, focus, right, got, gold } = excerpt;
        Self {
            file: origin.file.to_string(),
            line: origin.line,
            text,
            got,
            gold,
            left,
            focus,
            right,
        }
    }

    pub fn of(scorer: &Scorer, evidence: &Evidence) -> Self {
        Self::new(scorer.origin(evidence), scorer.excerpt(evidence))
    }

    /// The file's own name and the line.
    pub fn place(&self) -> String {
        let name = std::path::Path::new(&self.file).file_name().unwrap_or_default();
        format!("{}:{}", name.display(), self.line)
    }
}

/// Citations as a concordance, their focuses in one column.
pub fn concordance<'a>(citations: impl IntoIterator<Item = &'a Citation>) -> Table {
    use Align::{Left, Right};
    let titles = ["where", "before", "at", "after", "got", "gold"];
    let mut table = Table::new(titles.into_iter().zip([Left, Right, Left, Left, Left, Left]));
    for citation @ Citation { got, gold, left, focus, right, .. } in citations {
        table.push([
            citation.place(),
            keep_end(left, CONTEXT_CELLS),
            keep_start(focus, 2 * CONTEXT_CELLS),
            keep_start(right, CONTEXT_CELLS),
            keep_start(got, 3 * CONTEXT_CELLS),
            keep_start(gold, 3 * CONTEXT_CELLS),
        ]);
    }
    table
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let (stage, rule) = arguments.rule.find(&workspace)?;
    let cases = arguments.gold.cases_for(&mut workspace, stage)?;
    let scorer = judge(&workspace, workspace.book(), stage, arguments.model.model, cases)?;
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
        Layout::Json => write_json(&Errors { errors: all().collect() })?,
        Layout::Csv => write_csv(
            &["file", "line", "before", "at", "after", "got", "gold"],
            all().map(|it| {
                vec![it.file, it.line.to_string(), it.left, it.focus, it.right, it.got, it.gold]
            }),
        )?,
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

#[derive(Serialize)]
struct Errors {
    errors: Vec<Citation>,
}
