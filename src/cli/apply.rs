//! `rulebench apply`

use anyhow::ensure;
use workbench::StageKind;
use workbench::corpus::{Origin, Output};
use workbench::engine::{Layer, RuleBook};

use super::arguments::{ModelArgument, choice};
use super::diagnostics::{report_faults, warn_if_unequipped};
use super::record::{Converter, Input};
use super::stream::{Annotation, Text};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  echo 他比我高。 | rulebench apply w --stage tagging
  rulebench apply w --stage tagging --from words --model none words.txt
  rulebench apply w --stage dependency --from conllu test.conllu > parsed.conllu
  printf 'go\\tV;PST\\n' | rulebench apply w --stage morphology --from lemmas";

/// Run the stages up to one on new text, as a filter
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    #[command(flatten)]
    text: Text,
    /// The last stage to run
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: StageKind,
    #[command(flatten)]
    annotation: Annotation,
    /// What to write [default: the stage's usual form]
    #[arg(long, value_name = "FORMAT", value_enum)]
    to: Option<Output>,
    /// Leave out all rules
    #[arg(long)]
    no_rules: bool,
    #[command(flatten)]
    model: ModelArgument,
}

impl Arguments {
    fn output(&self) -> anyhow::Result<Option<Output>> {
        let (stage, usual) = (self.stage, Converter::usual_output(self.stage));
        let is_for_morphology =
            self.annotation.from != Input::Lemmas || stage.gives() == Layer::Forms;
        ensure!(is_for_morphology, "--from lemmas goes with --stage morphology");
        let Some(output) = self.to else { return Ok(usual) };
        let is_possible = match output {
            Output::Brackets => stage.gives() == Layer::Tree,
            Output::Tagged => usual.is_some() && stage.gives() != Layer::Words,
            _ => usual.is_some(),
        };
        ensure!(is_possible, "the result of {stage} cannot be written as {output}");
        Ok(Some(output))
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let output = arguments.output()?;
    let Arguments { base, text, stage, annotation, no_rules, model, .. } = arguments;
    let (workspace, input) = (base.open_without_dev()?, annotation.from);
    let book = if no_rules { &RuleBook::default() } else { workspace.book() };
    let model = model.of(&workspace, &stage.route())?;
    if input != Input::Lemmas {
        warn_if_unequipped(&workspace, stage);
    }
    let pipeline = workspace.engine().pipeline(&input.route(stage), book, model);
    pipeline.0.iter().for_each(|program| report_faults(&workspace, &**program));

    let stream = text.open(&annotation, &workspace)?;
    let converter = Converter { pipeline, input, output, column: stream.column };
    let names_files = text.is_folder();
    stream.filter(converter.blank(), |record| {
        // CoNLL-U input keeps its own comments.
        let needs_id = output == Some(Output::Conllu) && record.source.is_none();
        let id = needs_id.then(|| id_comment(record.sentence.origin, names_files));
        Ok(id.unwrap_or_default() + &converter.convert(record)?)
    })?;
    Ok(Exit::Success)
}

/// A sentence is known by its line in the input. An id can have no spaces, and a slash has a meaning.
fn id_comment(origin: Origin, names_file: bool) -> String {
    let place = if names_file { origin.to_string() } else { origin.line.to_string() };
    let is_barred = |it: char| it.is_whitespace() || it.is_control() || "/\\".contains(it);
    format!("# sent_id = {}\n", place.replace(is_barred, "_"))
}
