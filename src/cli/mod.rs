//! The command line. Each subcommand in [`command`] is a file with its `Arguments` and its `run`;
//! the other files are what they share.

mod align;
mod apply;
mod arguments;
mod assessment;
mod baseline;
mod changes;
mod check;
mod citation;
mod collocations;
mod command;
mod corpus;
mod diagnostics;
mod errors;
mod eval;
mod examples;
mod export;
mod fetch;
mod frame;
mod gold;
mod import;
mod init;
mod input;
mod learn;
mod lexicon;
mod manual;
mod memory;
mod open;
mod output;
mod parse;
mod pictures;
mod progress;
mod query;
mod record;
mod reestimate;
mod reorder;
mod repair;
mod report;
mod scope;
mod score;
mod scoreboard;
mod stream;
mod table;
mod translate;

use std::io;
use std::process::ExitCode;

use arguments::RuleBaseArgument;
use clap::Parser;
use workbench::text::Error;

/// How a command that did its work ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success,
    /// It found what it was asked to fail on.
    Findings,
}

impl Exit {
    fn failing_if(found: bool) -> Self {
        if found { Self::Findings } else { Self::Success }
    }

    /// Findings fail a run even if nobody read to the end of what was `printed`.
    fn after(self, printed: anyhow::Result<()>) -> anyhow::Result<Self> {
        match printed {
            Err(error) if !is_closed_pipe(&error) => Err(error),
            _ => Ok(self),
        }
    }
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    match command::CommandLine::parse().run() {
        Ok(Exit::Success) => ExitCode::SUCCESS,
        Ok(Exit::Findings) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

/// A reader such as `head` has all that it wants.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref().map(Error::root) {
        Some(Error::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
