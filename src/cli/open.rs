//! `rulebench [DIR]`

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use clap::CommandFactory;
use workbench::rules::closest;
use workbench::text::printable;
use workbench::{NewRuleBase, OpenOptions, Sources, Workspace, demo_folder};

use super::arguments::{Layout, open_announcing};
use super::command::CommandLine;
use super::diagnostics::announce;
use super::output::note;
use super::scope::Scope;
use super::{Exit, score};
use crate::builtin;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A rule base to open, or a corpus file to make one for [default: this folder, else the demo]
    #[arg(value_name = "DIR")]
    place: Option<PathBuf>,
    /// Refuse corpora and lexicons that have malformed lines
    #[arg(long)]
    strict_input: bool,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let open_options =
        OpenOptions { strict_input: arguments.strict_input, ..builtin::open_options() };
    let Some(folder) = choose_folder(arguments.place, open_options)? else {
        return Ok(Exit::Success);
    };
    if is_interactive() {
        let mut workspace = Workspace::open(&folder, open_options)?;
        workspace.begin_session();
        crate::tui::run(workspace)?;
        return Ok(Exit::Success);
    }
    let mut workspace = open_announcing(&folder, open_options)?;
    score::print(&Scope::default().assess(&mut workspace, &[])?, None, Layout::Table)?;
    Ok(Exit::Success)
}

fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// The rule base to open; `None` if the user declined to make one.
fn choose_folder(
    place: Option<PathBuf>,
    open_options: OpenOptions,
) -> anyhow::Result<Option<PathBuf>> {
    let Some(place) = place else {
        let here = PathBuf::from(".");
        return Ok(Some(if Workspace::exists_in(&here) {
            here
        } else {
            demo_folder(builtin::BUILT_INS)?
        }));
    };
    if !place.exists() {
        refuse_misspelt_command(&place)?;
    }
    let is_own_file = place.extension().is_some_and(|end| end == "rules" || end == "ron");
    match place.parent() {
        _ if !place.is_file() => Ok(Some(place)),
        Some(folder) if is_own_file => Ok(Some(Path::new(".").join(folder))),
        _ => offer_rule_base(&place, open_options),
    }
}

fn refuse_misspelt_command(place: &Path) -> anyhow::Result<()> {
    let (command, typed) = (CommandLine::command(), place.to_string_lossy());
    match closest(&typed, command.get_subcommands().map(clap::Command::get_name)) {
        Some(meant) => bail!("there is no folder or command `{typed}`; did you mean `{meant}`?"),
        None => Ok(()),
    }
}

fn offer_rule_base(corpus: &Path, open_options: OpenOptions) -> anyhow::Result<Option<PathBuf>> {
    let name = corpus.file_prefix().context("the file has no name")?.to_string_lossy();
    let folder = PathBuf::from(format!("{name}-rules"));
    let (shown_corpus, shown_folder) = (corpus.display().to_string(), folder.display().to_string());
    if !is_interactive() {
        let command =
            shell_words::join(["rulebench", "init", &shown_folder, "--gold", &shown_corpus]);
        bail!(
            "{shown_corpus} is a file, not a rule base; to make a rule base for it, run\n  {command}"
        );
    }
    if Workspace::exists_in(&folder) {
        return Ok(confirm(&format!("Open the rule base {shown_folder}?"))?.then_some(folder));
    }
    let sources = Sources { gold: vec![corpus.to_owned()], ..Sources::default() };
    sources.preview(&folder, open_options)?.iter().for_each(announce);
    if !confirm(&format!("Make a rule base for {shown_corpus} in {shown_folder}?"))? {
        return Ok(None);
    }
    NewRuleBase { sources, ..NewRuleBase::default() }.create(&folder, open_options)?;
    note(format!("made {shown_folder}; next time, run `rulebench {shown_folder}`"));
    Ok(Some(folder))
}

fn confirm(question: &str) -> io::Result<bool> {
    write!(io::stderr(), "{} [Y/n] ", printable(question))?;
    let mut answer = String::new();
    let is_answered = io::stdin().read_line(&mut answer)? > 0;
    Ok(is_answered && matches!(&*answer.trim().to_lowercase(), "" | "y" | "yes"))
}
