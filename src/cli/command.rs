//! The table of subcommands.

use clap::{Parser, Subcommand};
use itertools::Itertools;

use super::Exit;

const EXAMPLES: &str = "\
Examples:
  rulebench                                         open the demo
  rulebench init w --gold train.txt --from zh-pku   make a rule base
  rulebench w                                       open it in the workbench
  rulebench score w                                 score its rules
  rulebench apply w --stage tagging news.txt        segment and tag new text

Exit status: 0 for success, 1 for findings that were asked to fail the run, 2 for an error.";

/// A terminal workbench that scores linguistic rules against gold corpora as you type
#[derive(Debug, Parser)]
#[command(name = "rulebench", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, max_term_width = 100)]
#[command(mut_subcommands = hand_down_examples)]
pub struct CommandLine {
    #[command(flatten)]
    open: super::open::Arguments,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Debug, Subcommand)]
enum Command {
    Init(super::init::Arguments),
    Add(super::init::AddArguments),
    Score(super::score::Arguments),
    Errors(super::errors::Arguments),
    Query(super::query::Arguments),
    Repair(super::repair::Arguments),
    Reorder(super::reorder::Arguments),
    Learn(super::learn::Arguments),
    Check(super::check::Arguments),
    Eval(super::eval::Arguments),
    Apply(super::apply::Arguments),
    Parse(super::parse::Arguments),
    Translate(super::translate::Arguments),
    Corpus(super::corpus::Arguments),
    Gold(super::gold::Arguments),
    Reestimate(super::reestimate::Arguments),
    Frame(super::frame::Arguments),
    Collocations(super::collocations::Arguments),
    Align(super::align::Arguments),
    AlignSentences(super::align::SentenceArguments),
    Memory(super::memory::Arguments),
    Lexicon(super::lexicon::Arguments),
    Report(super::report::Arguments),
    Fetch(super::fetch::Arguments),
    Import(super::import::Arguments),
    Export(super::export::Arguments),
    Completions(super::manual::CompletionArguments),
    Man(super::manual::ManArguments),
}

/// Gives each action of `command`, such as `gold undo`, those of its examples that show it.
fn hand_down_examples(command: clap::Command) -> clap::Command {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let name = command.get_name().to_owned();
    command.mut_subcommands(|action| {
        let call = format!("rulebench {name} {} ", action.get_name());
        let own = examples.lines().filter(|line| line.contains(&call)).join("\n");
        if own.is_empty() { action } else { action.after_help(format!("Examples:\n{own}")) }
    })
}

impl CommandLine {
    pub fn run(self) -> anyhow::Result<Exit> {
        let Some(command) = self.command else {
            return super::open::run(self.open);
        };
        match command {
            Command::Init(arguments) => super::init::run(arguments),
            Command::Add(arguments) => super::init::add(arguments),
            Command::Score(arguments) => super::score::run(arguments),
            Command::Errors(arguments) => super::errors::run(arguments),
            Command::Query(arguments) => super::query::run(arguments),
            Command::Repair(arguments) => super::repair::run(arguments),
            Command::Reorder(arguments) => super::reorder::run(arguments),
            Command::Learn(arguments) => super::learn::run(arguments),
            Command::Check(arguments) => super::check::run(arguments),
            Command::Eval(arguments) => super::eval::run(arguments),
            Command::Apply(arguments) => super::apply::run(arguments),
            Command::Parse(arguments) => super::parse::run(arguments),
            Command::Translate(arguments) => super::translate::run(arguments),
            Command::Corpus(arguments) => super::corpus::run(arguments),
            Command::Gold(arguments) => super::gold::run(arguments),
            Command::Reestimate(arguments) => super::reestimate::run(arguments),
            Command::Frame(arguments) => super::frame::run(arguments),
            Command::Collocations(arguments) => super::collocations::run(arguments),
            Command::Align(arguments) => super::align::run(arguments),
            Command::AlignSentences(arguments) => super::align::run_on_sentences(arguments),
            Command::Memory(arguments) => super::memory::run(arguments),
            Command::Lexicon(arguments) => super::lexicon::run(arguments),
            Command::Report(arguments) => super::report::run(arguments),
            Command::Fetch(arguments) => super::fetch::run(arguments),
            Command::Import(arguments) => super::import::run(arguments),
            Command::Export(arguments) => super::export::run(arguments),
            Command::Completions(arguments) => super::manual::completions(arguments),
            Command::Man(arguments) => super::manual::man(arguments),
        }
    }
}
