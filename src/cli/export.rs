//! `rulebench export`

use itertools::Itertools;
use serde::Serialize;
use workbench::StageKind;
use workbench::engine::{Model, Program};
use workbench::rules::{Rule, RuleFile, RuleId};
use workbench::text::Symbol;
use workbench::text::storage::ron_text;

use super::arguments::choice;
use super::output::{write_data, write_json};
use super::{Exit, RuleBaseArgument};

const VERSION: u32 = 1;
const EXAMPLES: &str = "\
Examples:
  rulebench export w > rules.json
  rulebench export w --stage tagging --to ron > tagging.ron";

/// Print the rules and their sets as JSON or RON, for other programs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Only this stage
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// The notation to write
    #[arg(long, value_enum, default_value_t)]
    to: Notation,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Notation {
    #[default]
    Json,
    Ron,
}

#[derive(Serialize)]
struct Export<'a> {
    version: u32,
    sets: Vec<ExportedSet<'a>>,
    rules: Vec<ExportedRule<'a>>,
}

#[derive(Serialize)]
struct ExportedSet<'a> {
    name: Symbol,
    stage: StageKind,
    members: &'a [Symbol],
}

#[derive(Serialize)]
struct ExportedRule<'a> {
    name: RuleId,
    stage: StageKind,
    level: i32,
    priority: i32,
    off: bool,
    comment: String,
    /// What follows the header, up to the first example.
    body: &'a str,
    examples: Vec<ExportedExample<'a>>,
    errors: Vec<String>,
    /// The whole rule as it stands in its file.
    text: &'a str,
}

#[derive(Serialize)]
struct ExportedExample<'a> {
    input: &'a str,
    expected: &'a str,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let workspace = arguments.base.open_without_dev()?;
    let mut export = Export { version: VERSION, sets: Vec::new(), rules: Vec::new() };
    for stage in arguments.stage.map_or_else(|| workspace.stages_with_rules(), |stage| vec![stage])
    {
        let (file, program) = (workspace.book().file(stage), workspace.compile(stage, Model::None));
        let set = |name| Some(ExportedSet { name, stage, members: file.set(name)? });
        export.sets.extend(file.set_names().filter_map(set));
        export.rules.extend(file.rules().iter().map(|rule| exported(file, rule, &*program)));
    }
    match arguments.to {
        Notation::Json => write_json(&export)?,
        Notation::Ron => write_data(&(ron_text(&export, 3)? + "\n"))?,
    }
    Ok(Exit::Success)
}

fn exported<'a>(file: &'a RuleFile, rule: &'a Rule, program: &dyn Program) -> ExportedRule<'a> {
    let between = |start: u32, end: u32| file.source()[start as usize..end as usize].trim();
    let comments = between(rule.span.start, rule.header_span.start).lines();
    let body_end = rule.examples.first().map_or(rule.span.end, |example| example.span.start);
    let examples = rule.examples.iter();
    let faults =
        program.diagnostics().iter().filter(|it| it.is_error() && it.rule == Some(rule.id));
    ExportedRule {
        name: rule.id,
        stage: StageKind::from(program.stage()),
        level: rule.level,
        priority: rule.priority,
        off: rule.off.is_some(),
        comment: comments.map(|line| line.trim().trim_start_matches(['#', '＃']).trim()).join("\n"),
        body: between(rule.header_span.end, body_end),
        examples: examples
            .map(|it| ExportedExample { input: &it.input, expected: &it.expected })
            .collect(),
        errors: faults.map(|fault| fault.message.clone()).collect(),
        text: file.text(rule),
    }
}
