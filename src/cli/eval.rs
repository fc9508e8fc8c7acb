//! `rulebench eval`

use anyhow::bail;
use itertools::Itertools;
use serde::{Serialize, Serializer};
use workbench::corpus::Cases;
use workbench::engine::scoring::{Estimate, StageSetup};
use workbench::engine::{Measure, Model, RuleBook};
use workbench::{StageKind, Workspace, end_to_end};

use super::arguments::{GoldArgument, Layout, LayoutArgument, choice, known_model};
use super::diagnostics::report_faults;
use super::output::{counted, headline, say, write_csv, write_json};
use super::progress::with_progress;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench eval w --stage tagging --gold dev.txt
  rulebench eval w --stage segmentation --gold dev.txt --model none --json
  rulebench eval w --stage dependency --gold dev.conllu --end-to-end

Without --gold, the manifest's dev corpora are used, or else its gold, cross-validated.";

const FITTED: &str = "\
Some rules were fitted to these sentences. \"With rules\" is what to expect on new text;
\"in sample\" is what was measured here, and flatters them.";

/// Measure a stage's output, with and without its rules
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The stage to measure
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: StageKind,
    /// Only this model [default: each that the stage has]
    #[arg(long, value_parser = choice::<Model>())]
    model: Option<Model>,
    /// Start from the raw text, not from the gold's words and tags
    #[arg(long)]
    end_to_end: bool,
    #[command(flatten)]
    layout: LayoutArgument,
    #[command(flatten)]
    gold: GoldArgument,
}

#[derive(Serialize)]
struct Evaluation<'a> {
    stage: StageKind,
    sentences: usize,
    /// The last of `models`: the one asked for, or the stage's best.
    #[serde(flatten)]
    best: Option<&'a Comparison>,
    models: &'a [Comparison],
}

#[derive(Serialize)]
struct Comparison {
    model: Model,
    #[serde(serialize_with = "by_key")]
    with_rules: Vec<Measure>,
    #[serde(serialize_with = "by_key")]
    without_rules: Vec<Measure>,
    /// Set where rules were fitted to these sentences. `with_rules` is then an estimate.
    #[serde(serialize_with = "by_key_if_any")]
    in_sample: Option<Vec<Measure>>,
}

fn by_key_if_any<S: Serializer>(
    measures: &Option<Vec<Measure>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match measures {
        Some(measures) => by_key(measures, serializer),
        None => serializer.serialize_none(),
    }
}

fn by_key<S: Serializer>(measures: &[Measure], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(measures.iter().map(|measure| (measure.key, measure.value)))
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let stage = arguments.stage;
    let (workspace, cases, corpus) = open(&arguments)?;
    if cases.is_empty() {
        bail!("the manifest has no corpus that can judge {stage}; name one with --gold");
    }
    let stages = if arguments.end_to_end { stage.route() } else { vec![stage] };
    let models = match arguments.model {
        Some(model) => vec![known_model(model, &workspace, &stages)?],
        None => stage.models().to_vec(),
    };
    report_faults(&workspace, &*workspace.compile(stage, Model::None));
    let compare = |&model: &Model| compare(&workspace, &arguments, &cases, model);
    let models: Vec<Comparison> = models.iter().map(compare).try_collect()?;
    match arguments.layout.get() {
        Layout::Json => {
            let best = models.last();
            write_json(&Evaluation { stage, sentences: cases.len(), best, models: &models })?;
        }
        Layout::Csv => write_csv(
            &["model", "measure", "without_rules", "with_rules", "in_sample"],
            rows(&models).map(|Row { model, without, with, in_sample }| {
                let values = [Some(without), Some(with.value), in_sample];
                let values = values.map(|it| it.map(|value| value.to_string()).unwrap_or_default());
                [model.to_string(), with.key.to_owned()].into_iter().chain(values).collect()
            }),
        )?,
        Layout::Table => {
            say(format!("{stage} on {} of {corpus}", counted(cases.len(), "sentence")))?;
            say(table(&models))?;
            if models.iter().any(|comparison| comparison.in_sample.is_some()) {
                say(FITTED)?;
            }
        }
    }
    Ok(Exit::Success)
}

/// The rule base, the sentences to measure on, and what to call them.
fn open(arguments: &Arguments) -> anyhow::Result<(Workspace, Cases, String)> {
    if arguments.gold.is_given() {
        let mut workspace = arguments.base.open_without_dev()?;
        let cases = arguments.gold.cases_for(&mut workspace, arguments.stage)?;
        return Ok((workspace, cases, arguments.gold.name()));
    }
    let mut workspace = arguments.base.open()?;
    let own = arguments.gold.cases_for(&mut workspace, arguments.stage)?;
    let (cases, corpus) = match workspace.dev_cases(arguments.stage) {
        Some(cases) => (cases, "the dev corpora"),
        None => (own, "the gold, cross-validated"),
    };
    Ok((workspace, cases, corpus.to_owned()))
}

fn compare(
    workspace: &Workspace,
    arguments: &Arguments,
    cases: &Cases,
    model: Model,
) -> anyhow::Result<Comparison> {
    let (stage, engine) = (arguments.stage, workspace.engine());
    // The translation stages are always measured from raw text.
    let from_text = arguments.end_to_end && !stage.gives().is_target();
    let stages = if from_text { stage.route() } else { vec![stage] };
    let setups = stages.iter().map(|&stage| workspace.setup(stage, model)).collect_vec();
    let seen = workspace.seen_in(cases);
    let estimate = |book: &RuleBook| {
        let setups = setups.iter().map(|&setup| StageSetup { book, ..setup }).collect_vec();
        with_progress(&format!("measuring with model {model}"), |control| {
            Estimate::of(&setups, cases, &seen, control, &|book| match from_text {
                true => end_to_end(&engine.pipeline(&stages, book, model), cases, control),
                false => engine.compile(stage, book, model).measures(cases, control),
            })
        })
    };
    let Estimate { expected: with_rules, in_sample } = estimate(workspace.book())?;
    let without_rules = match workspace.book().file(stage).rules() {
        [] => with_rules.clone(),
        _ => estimate(&workspace.book().with(stage, ""))?.expected,
    };
    Ok(Comparison { model, with_rules, without_rules, in_sample })
}

/// One measure of one model.
struct Row {
    model: Model,
    without: f64,
    with: Measure,
    in_sample: Option<f64>,
}

fn rows(models: &[Comparison]) -> impl Iterator<Item = Row> {
    models.iter().flat_map(|comparison| {
        comparison.with_rules.iter().filter_map(|&with| {
            let among = |all: &[Measure]| Some(all.iter().find(|it| it.key == with.key)?.value);
            let in_sample = comparison.in_sample.as_deref().and_then(among);
            let without = among(&comparison.without_rules)?;
            Some(Row { model: comparison.model, without, with, in_sample })
        })
    })
}

fn table(models: &[Comparison]) -> Table {
    use Align::{Left, Right};
    let is_fitted = models.iter().any(|comparison| comparison.in_sample.is_some());
    let titles = ["model", "measure", "without rules", "with rules", "change"];
    let titles = titles.into_iter().chain(is_fitted.then_some("in sample"));
    let mut table = Table::new(titles.zip([Left, Left, Right, Right, Right, Right]));
    for Row { model, without, with, in_sample } in rows(models) {
        let is_count = [without, with.value].iter().all(|&it| it.fract() == 0.0 && it != 1.0);
        let show = |value: f64| match with.is_rate {
            true => headline(value),
            false => format!("{value:.*}", if is_count { 0 } else { 3 }),
        };
        let change = with.value - without;
        let change = format!("{}{}", if change < 0.0 { "" } else { "+" }, show(change));
        let cells =
            [model.to_string(), with.label.to_owned(), show(without), show(with.value), change];
        table.push(cells.into_iter().chain(in_sample.map(show)));
    }
    table
}
