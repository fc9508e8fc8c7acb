//! `rulebench translate`

use anyhow::{bail, ensure};
use itertools::Itertools;
use workbench::StageKind;
use workbench::engine::{Model, Pipeline};
use workbench::rules::closest;
use workbench::text::Symbol;
use workbench::tools::TranslationResources;

use super::arguments::ModelArgument;
use super::diagnostics::report_faults;
use super::record::{Converter, Input};
use super::stream::{Annotation, Text};
use super::{Exit, RuleBaseArgument};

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
    #[command(flatten)]
    text: Text,
    /// The subject domain, whose translations are preferred [default: guessed for each line]
    #[arg(long, value_name = "D")]
    domain: Option<String>,
    /// Leave out the transfer and synthesis rules
    #[arg(long)]
    no_rules: bool,
    #[command(flatten)]
    model: ModelArgument,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let Arguments { base, text, domain, no_rules, model } = arguments;
    let workspace = base.open_without_dev()?;
    let resources = workspace.translation();
    ensure!(
        workspace.is_equipped_for(StageKind::Transfer),
        "there is nothing to translate with: add parallel text or a bilingual lexicon to the rule base"
    );
    let domain = domain.map(|name| known_domain(&name, resources)).transpose()?;
    let model = model.of(&workspace, &[StageKind::Transfer])?;
    let mut book = workspace.book().clone();
    if no_rules {
        book = book.with(StageKind::Transfer, "").with(StageKind::Synthesis, "");
    }
    // Synthesis writes its words through the morphology rules, so it can come last.
    // As in `eval`, the model is that of word choice; the source is analysed in the usual way.
    let compile = |&stage: &StageKind| {
        let model = if !stage.gives().is_target() { Model::Default } else { model };
        workspace.engine().compile(stage, &book, model)
    };
    let pipeline = Pipeline(StageKind::Synthesis.route().iter().map(compile).collect());
    pipeline.0.iter().for_each(|program| report_faults(&workspace, &**program));
    report_faults(&workspace, &*workspace.compile(StageKind::Morphology, model));

    let stream = text.open(&Annotation::default(), &workspace)?;
    let converter = Converter { pipeline, input: Input::Text, output: None, column: stream.column };
    stream.filter(converter.blank(), |mut record| {
        record.sentence.domain = domain;
        converter.convert(record)
    })?;
    Ok(Exit::Success)
}

fn known_domain(name: &str, resources: &TranslationResources) -> anyhow::Result<Symbol> {
    let (domain, known) = (Symbol::new(name), resources.domains());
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
