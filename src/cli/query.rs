//! `rulebench query`

use std::path::Path;

use anyhow::anyhow;
use itertools::Itertools;
use serde::Serialize;
use workbench::corpus::Origin;
use workbench::engine::Excerpt;
use workbench::query::{Hit, QueryError, Request, Search, Separator};
use workbench::rules::{Diagnostic, edit};
use workbench::text::control::Control;
use workbench::text::storage::csv_text;
use workbench::text::{Ordered, Symbol};
use workbench::{StageKind, query};

use super::arguments::{Layout, LayoutArgument, choice};
use super::citation::{Citation, concordance_with};
use super::diagnostics::{NumberedText, render};
use super::output::{counted, note, percent, say, write_data, write_json};
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const MOST_GROUPS_SHOWN: usize = 20;

fn help() -> String {
    let example =
        |(pattern, finds): &(&str, &str)| format!("  rulebench query w '{pattern}'    # {finds}");
    let (examples, names) =
        (query::EXAMPLES.iter().map(example).join("\n"), query::names().join(", "));
    format!("Examples:\n{examples}\n\nBesides all that rules can test: {names}.")
}

/// Search the gold, in the rule language's conditions
#[derive(Debug, clap::Args)]
#[command(after_help = help())]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// A condition, or a sequence of words, tags, categories and (conditions)
    pattern: String,
    /// Search this stage's gold, and group hits by what it annotates
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Group by these features instead, such as `[+1].pos` or `%A.word,%B.word`
    #[arg(long, value_name = "PATHS")]
    group_by: Option<String>,
    /// Show at most this many hits of each group; counts still cover all
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print a rule that predicts a group [default: the second largest]
    #[arg(long, value_name = "GROUP", conflicts_with = "csv")]
    #[arg(num_args = 0..=1, default_missing_value = "")]
    draft: Option<String>,
    #[command(flatten)]
    layout: LayoutArgument,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let workspace = arguments.base.open_without_dev()?;
    let (pattern, control) = (arguments.pattern.as_str(), Control::default());
    let request = Request {
        pattern,
        group_by: arguments.group_by.as_deref(),
        stage: arguments.stage.map(Into::into),
    };
    let shown = |diagnostic: &Diagnostic| {
        render(Path::new("pattern"), &NumberedText::new(pattern), diagnostic)
    };
    let mut search = Search::run(&request, workspace.engine(), workspace.book(), &control)
        .map_err(|error| match &error {
            QueryError::Pattern(fault) => anyhow!("the pattern cannot be read\n{}", shown(fault)),
            QueryError::Grouping(Diagnostic { hint: Some(hint), .. }) => anyhow!("{error}; {hint}"),
            _ => error.into(),
        })?;
    std::mem::take(&mut search.warnings).iter().map(shown).for_each(note);
    let listed = listed(&search, arguments.limit);
    match (arguments.draft.as_deref(), arguments.layout.get()) {
        (Some(group), layout) => {
            let mut draft =
                search.draft((!group.is_empty()).then(|| Symbol::new(group)), &control)?;
            let file = workspace.book().file(draft.stage);
            draft.name =
                edit::unused_name(&draft.name, |name| file.rule(name).is_some()).to_string();
            if layout == Layout::Json {
                write_json(&DraftReport {
                    stage: draft.stage.into(),
                    name: &draft.name,
                    body: &draft.body,
                })?;
            } else {
                note(format!(
                    "a draft for {}:",
                    workspace.rules_path(draft.stage.into()).display()
                ));
                say(format!("RULE {}\n{}", draft.name, draft.body))?;
            }
        }
        (None, Layout::Csv) => write_data(&csv_text(search.table(listed)))?,
        (None, Layout::Json) => {
            write_json(&Report::of(&search, &listed, search.separators(&control)?))?
        }
        (None, Layout::Table) => print(&search, &listed, &search.separators(&control)?)?,
    }
    Ok(Exit::Success)
}

/// The first `limit` hits of each group, in corpus order.
fn listed(search: &Search, limit: Option<usize>) -> Vec<&Hit> {
    let places =
        search.groups.iter().flat_map(|group| group.hits.iter().take(limit.unwrap_or(usize::MAX)));
    places.ordered().map(|&place| &search.hits[place]).collect()
}

/// The counts come last, where they are still on the screen after a long concordance.
fn print(search: &Search, listed: &[&Hit], separators: &[Separator]) -> anyhow::Result<()> {
    use Align::{Left, Right};
    let mut concordance = concordance_with([("group", Left)]);
    for hit in listed {
        let citation = Citation::new(search.origin(hit), search.excerpt(hit));
        concordance.push(citation.row([citation.gold.clone()]));
    }
    let mut groups = Table::new([("group", Left), ("hits", Right), ("share", Right)]);
    let share = |part: usize, whole: usize| percent(part as f64 / whole as f64);
    let (largest, others) = search.groups.split_at(search.groups.len().min(MOST_GROUPS_SHOWN));
    let rest = (counted(others.len(), "other"), others.iter().map(|group| group.hits.len()).sum());
    let counts = largest.iter().map(|group| (group.name.to_string(), group.hits.len()));
    for (name, count) in counts.chain((!others.is_empty()).then_some(rest)) {
        groups.push([name, count.to_string(), share(count, search.hits.len())]);
    }
    let mut features = Table::new([
        ("separating test", Left),
        ("points to", Left),
        ("hits", Right),
        ("of", Right),
        ("share", Right),
        ("G2", Right),
    ]);
    for Separator { test, group, in_group, in_all, strength } in separators {
        let figures = [
            in_group.to_string(),
            in_all.to_string(),
            share(*in_group, *in_all),
            format!("{strength:.0}"),
        ];
        features.push([test.clone(), group.to_string()].into_iter().chain(figures));
    }
    for table in [concordance, groups, features].iter().filter(|table| !table.is_empty()) {
        say(format!("{table}\n"))?;
    }
    let (hits, sentences) =
        (counted(search.hits.len(), "hit"), counted(search.cases.len(), "sentence"));
    Ok(say(format!("{hits} in {sentences} of {} gold", search.stage))?)
}

#[derive(Serialize)]
struct Report {
    stage: StageKind,
    total: usize,
    groups: Vec<GroupReport>,
    separators: Vec<Separator>,
    hits: Vec<HitReport>,
}

#[derive(Serialize)]
struct GroupReport {
    name: Symbol,
    hits: usize,
}

#[derive(Serialize)]
struct HitReport {
    #[serde(flatten)]
    origin: Origin,
    text: String,
    left: String,
    focus: String,
    right: String,
    group: Symbol,
}

impl Report {
    fn of(search: &Search, listed: &[&Hit], separators: Vec<Separator>) -> Self {
        let hit = |hit: &&Hit| {
            let (origin, excerpt) = (search.origin(hit), search.excerpt(hit));
            let (text, Excerpt { left, focus, right, .. }) = (excerpt.text(), excerpt);
            HitReport { origin, text, left, focus, right, group: hit.group }
        };
        let group = |group: &query::Group| GroupReport { name: group.name, hits: group.hits.len() };
        Self {
            stage: search.stage.into(),
            total: search.hits.len(),
            groups: search.groups.iter().map(group).collect(),
            separators,
            hits: listed.iter().map(hit).collect(),
        }
    }
}

#[derive(Serialize)]
struct DraftReport<'a> {
    stage: StageKind,
    name: &'a str,
    body: &'a str,
}
