//! `rulebench completions` and `rulebench man`

use std::fs;
use std::path::PathBuf;

use anyhow::Context;
use clap::CommandFactory;

use super::Exit;
use super::command::CommandLine;
use super::output::write_data;

/// Print the script that completes rulebench's commands in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  rulebench completions bash > ~/.local/share/bash-completion/completions/rulebench
  rulebench completions fish > ~/.config/fish/completions/rulebench.fish")]
pub struct CompletionArguments {
    /// The shell to write for
    shell: clap_complete::Shell,
}

pub fn completions(arguments: CompletionArguments) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "rulebench", &mut script);
    write_data(&String::from_utf8(script)?)?;
    Ok(Exit::Success)
}

/// Print the man page
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  rulebench man | man -l -
  rulebench man --into ~/.local/share/man/man1")]
pub struct ManArguments {
    /// Write a page for each subcommand too, into this folder
    #[arg(long, value_name = "DIR")]
    into: Option<PathBuf>,
}

pub fn man(arguments: ManArguments) -> anyhow::Result<Exit> {
    if let Some(folder) = arguments.into {
        fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(CommandLine::command(), &folder))
            .with_context(|| format!("cannot write to {}", folder.display()))?;
    } else {
        let mut page = Vec::new();
        clap_mangen::Man::new(CommandLine::command()).render(&mut page)?;
        write_data(&String::from_utf8(page)?)?;
    }
    Ok(Exit::Success)
}
