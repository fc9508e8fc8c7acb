//! `rulebench frame`

use anyhow::ensure;
use workbench::StageKind;
use workbench::engine::Model;

use super::output::say;
use super::pictures::described;
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench frame w 提高
  rulebench frame w VERB --limit 30";

/// Show a word's governors, links, patterns and collocates in the gold dependency trees
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// A word, or a tag for the frame that its rare words back off to
    word: String,
    /// The most rows of each table
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let workspace = arguments.base.open_without_dev()?;
    let word = &arguments.word;
    let pictures = workspace.compile(StageKind::Dependency, Model::None).look_up(word);
    ensure!(!pictures.is_empty(), "no gold dependency tree has the word or tag `{word}`");
    say(described(&pictures, arguments.limit))?;
    Ok(Exit::Success)
}
