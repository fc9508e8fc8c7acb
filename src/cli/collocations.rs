//! `rulebench collocations`

use std::cmp::Reverse;

use anyhow::ensure;
use itertools::Itertools;
use workbench::StageKind;
use workbench::text::storage::inert;
use workbench::text::{Order as _, Symbol};
use workbench::tools::dependency::{Collocation, Collocations};

use super::arguments::{Layout, LayoutArgument};
use super::output::{note, say, write_csv, write_data, write_json_list};
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench collocations w 提高
  rulebench collocations w --relation obj --sort log-likelihood --limit 20
  rulebench collocations w --tsv > collocations.tsv";

const HEADER: [&str; 6] =
    ["governor", "relation", "dependent", "count", "log_dice", "log_likelihood"];

/// List the pairs of words that the gold dependency trees link
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Only the pairs that have this word or lemma
    word: Option<String>,
    /// Only this relation and its subtypes; may be repeated
    #[arg(long)]
    relation: Vec<String>,
    /// Only pairs seen this often
    #[arg(long, value_name = "N", default_value_t = 2)]
    min_count: usize,
    /// What to put first
    #[arg(long, value_enum, default_value_t = Order::LogDice)]
    sort: Order,
    /// Print no more pairs than this
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print tab-separated values
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    tsv: bool,
    #[command(flatten)]
    layout: LayoutArgument,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Order {
    LogDice,
    LogLikelihood,
    Count,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let workspace = arguments.base.open_without_dev()?;
    let gold = workspace.engine().gold(StageKind::Dependency);
    ensure!(!gold.is_empty(), "the manifest's gold has no dependency trees");
    let collocations = Collocations::count(gold.sentences());
    let pairs = chosen(&collocations, &arguments);
    let rows = pairs.iter().map(|pair| row(pair));
    match arguments.layout.get() {
        Layout::Json => write_json_list("collocations", &pairs)?,
        Layout::Csv => write_csv(&HEADER, rows)?,
        Layout::Table if arguments.tsv => {
            let lines = rows.map(|row| row.iter().map(|cell| tsv_cell(cell)).join("\t"));
            write_data(&([HEADER.join("\t")].into_iter().chain(lines).join("\n") + "\n"))?;
        }
        Layout::Table if pairs.is_empty() => {
            note(format!(
                "no such pair is seen {} or more times; see --min-count",
                arguments.min_count
            ));
        }
        Layout::Table => {
            let mut table =
                Table::new(HEADER.into_iter().zip([[Align::Left; 3], [Align::Right; 3]].concat()));
            rows.for_each(|row| table.push(row));
            say(table)?;
        }
    }
    Ok(Exit::Success)
}

fn chosen<'a>(collocations: &'a Collocations, arguments: &Arguments) -> Vec<&'a Collocation> {
    let headwords = arguments.word.as_deref().map(|word| collocations.headwords(Symbol::new(word)));
    let is_wanted = |pair: &&Collocation| {
        let (relation, wanted) = (pair.relation.as_str(), &arguments.relation);
        let is_named = |name: &String| name == relation || relation.split(':').next() == Some(name);
        let has_one_of =
            |words: &Vec<Symbol>| words.contains(&pair.governor) || words.contains(&pair.dependent);
        pair.count >= arguments.min_count
            && (wanted.is_empty() || wanted.iter().any(is_named))
            && headwords.as_ref().is_none_or(has_one_of)
    };
    let mut pairs = collocations.all().iter().filter(is_wanted).collect_vec();
    match arguments.sort {
        Order::LogDice => {}
        Order::LogLikelihood => {
            pairs.order_by(|a, b| b.log_likelihood.total_cmp(&a.log_likelihood))
        }
        Order::Count => pairs.order_by_key(|pair| Reverse(pair.count)),
    }
    pairs.truncate(arguments.limit.unwrap_or(usize::MAX));
    pairs
}

fn row(pair: &Collocation) -> Vec<String> {
    let names = [pair.governor, pair.relation, pair.dependent].map(|name| name.to_string());
    let scores = [pair.log_dice, pair.log_likelihood].map(|score| format!("{score:.2}"));
    names.into_iter().chain([pair.count.to_string()]).chain(scores).collect()
}

/// Spreadsheets strip the quotes from a cell that starts with one, and may then find a formula.
fn tsv_cell(cell: &str) -> String {
    if cell.starts_with('"') { format!("'{cell}") } else { inert(cell).into_owned() }
}
