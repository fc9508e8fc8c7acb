//! `rulebench translate`

use std::path::PathBuf;

use anyhow::{bail, ensure};
use itertools::Itertools;

use super::arguments::ModelArgument;
use super::diagnostics::report_faults;
use super::record::{Converter, Input};
use super::stream::{OnFault, filter, remarking};
use super::{Exit, RuleBaseArgument};
use crate::corpus::{ReadOptions, Reader};
use crate::rules::closest;
use crate::stages::{Model, Pipeline, Resources, StageKind, translation};
use crate::text::{Encoding, Malformed, Symbol};

const EXAMPLES: &str = "\
Examples:
  echo 我昨天买了一本书。 | rulebench translate w
  rulebench translate w --domain medical report.txt
  rulebench translate w --no-rules --model none report.txt";

/// Translate text, a line at a time
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The input; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The subject domain, whose translations are preferred [default: guessed for each line]
    #[arg(long)]
    domain: Option<String>,
    /// Leave out the transfer and synthesis rules
    #[arg(long)]
    no_rules: bool,
    #[command(flatten)]
    model: ModelArgument,
    /// The input's encoding [default: detected]
    #[arg(long)]
    encoding: Option<Encoding>,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let Arguments { base, file, domain, no_rules, model, encoding } = arguments;
    let workspace = base.open_without_dev()?;
    let resources = workspace.engine().resources();
    ensure!(
        !resources.gold(StageKind::Transfer).is_empty()
            || resources.glossary().words().next().is_some()
            || !workspace.book().file(StageKind::Transfer).rules().is_empty(),
        "there is nothing to translate with: add parallel text or a bilingual lexicon to the rule base"
    );
    let domain = domain.map(|name| known_domain(&name, resources)).transpose()?;
    let mut book = workspace.book().clone();
    if no_rules {
        book = book.with(StageKind::Transfer, "").with(StageKind::Synthesis, "");
    }
    // Synthesis writes its words through the morphology rules, so it can come last.
    // As in `eval`, the model is that of word choice; the source is analysed in the usual way.
    let compile = |&stage: &StageKind| {
        let model = if stage < StageKind::Transfer { Model::Default } else { model.model };
        workspace.engine().compile(stage, &book, model)
    };
    let pipeline = Pipeline(StageKind::Synthesis.route().iter().map(compile).collect());
    pipeline.0.iter().for_each(|program| report_faults(&workspace, &**program));
    report_faults(&workspace, &*workspace.compile(StageKind::Morphology, model.model));

    let given = ReadOptions { encoding, ..ReadOptions::default() };
    let options = ReadOptions { translations: None, ..workspace.options_for(&file, &given) };
    let converter =
        Converter { pipeline, input: Input::Text, output: None, column: Default::default() };
    let on_fault = if options.strict { OnFault::Stop } else { OnFault::Write(converter.blank()) };
    filter(
        remarking(Reader::for_input(&file, Input::Text.format(), &options)?),
        on_fault,
        |mut record| {
            let origin = record.sentence.origin;
            record.sentence.domain = domain;
            converter.convert(record).map_err(|error| Malformed {
                file: origin.file.to_string(),
                line: origin.line,
                cause: format!("{error:#}"),
            })
        },
    )?;
    Ok(Exit::Success)
}

fn known_domain(name: &str, resources: &Resources) -> anyhow::Result<Symbol> {
    let (domain, known) = (Symbol::new(name), translation::domains(resources));
    if known.contains(&domain) {
        return Ok(domain);
    }
    let hint = match closest(name, known.iter().map(|domain| domain.as_str())) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if known.is_empty() => {
            "give a parallel corpus a `domain` in the manifest, or use `memory learn`".into()
        }
        None => format!("its domains are {}", known.iter().join(", ")),
    };
    bail!("the rule base has no domain `{name}`; {hint}")
}
