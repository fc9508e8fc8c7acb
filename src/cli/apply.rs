//! `rulebench apply`

use std::path::PathBuf;

use anyhow::ensure;

use super::arguments::{ModelArgument, choice};
use super::diagnostics::report_faults;
use super::record::{Converter, Input};
use super::stream::{OnFault, filter, remarking};
use super::{Exit, RuleBaseArgument};
use crate::corpus::{Output, ReadOptions, Reader, TagColumn};
use crate::stages::{RuleBook, StageKind};
use crate::text::{Encoding, Malformed};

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
    /// The input; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The last stage to run
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: StageKind,
    /// What the input is; words and tags that it gives are kept
    #[arg(long, value_enum, default_value_t)]
    from: Input,
    /// What to write [default: the stage's usual form]
    #[arg(long, value_enum)]
    to: Option<Output>,
    /// Leave out all rules
    #[arg(long)]
    no_rules: bool,
    #[command(flatten)]
    model: ModelArgument,
    /// The input's encoding [default: detected]
    #[arg(long)]
    encoding: Option<Encoding>,
    /// The CoNLL-U column that holds the tags [default: the gold's]
    #[arg(long, value_enum)]
    tags: Option<TagColumn>,
    /// The character between a word and its tag in the input [default: detected]
    #[arg(long, value_name = "CHAR")]
    tag_separator: Option<char>,
}

impl Arguments {
    fn output(&self) -> anyhow::Result<Option<Output>> {
        let (stage, usual) = (self.stage, Converter::usual_output(self.stage));
        let is_for_morphology = self.from != Input::Lemmas || stage == StageKind::Morphology;
        ensure!(is_for_morphology, "--from lemmas goes with --stage morphology");
        let Some(output) = self.to else { return Ok(usual) };
        let is_possible = match output {
            Output::Brackets => stage == StageKind::Analysis,
            Output::Tagged => usual.is_some() && stage != StageKind::Segmentation,
            _ => usual.is_some(),
        };
        ensure!(is_possible, "the result of {stage} cannot be written as {output}");
        Ok(Some(output))
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let output = arguments.output()?;
    let Arguments { base, file, stage, from, encoding, tags, tag_separator, .. } = &arguments;
    let workspace = base.open_without_dev()?;
    let book = if arguments.no_rules { &RuleBook::default() } else { workspace.book() };
    let pipeline = workspace.engine().pipeline(from.route(*stage), book, arguments.model.model);
    pipeline.0.iter().for_each(|program| report_faults(&workspace, &**program));

    let (encoding, tags, tag_separator) = (*encoding, *tags, *tag_separator);
    let given = ReadOptions { encoding, tags, tag_separator, ..ReadOptions::default() };
    let options = workspace.options_for(file, &given);
    // Left to detection, an empty UPOS column would be read from XPOS instead of being filled.
    let column = options.tags.unwrap_or_default();
    let options = ReadOptions { translations: None, tags: Some(column), ..options };
    let converter = Converter { pipeline, input: *from, output, column };
    let on_fault = if options.strict { OnFault::Stop } else { OnFault::Write(converter.blank()) };
    filter(remarking(Reader::for_input(file, from.format(), &options)?), on_fault, |record| {
        let origin = record.sentence.origin;
        converter.convert(record).map_err(|error| Malformed {
            file: origin.file.to_string(),
            line: origin.line,
            cause: format!("{error:#}"),
        })
    })?;
    Ok(Exit::Success)
}
