//! `rulebench frame`

use anyhow::ensure;

use super::output::say;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};
use crate::stages::picture::Figure;
use crate::stages::{Model, StageKind};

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
    let pictures = workspace.compile(StageKind::Dependency, Model::None).look_up(&arguments.word);
    ensure!(
        !pictures.is_empty(),
        "no gold dependency tree has the word or tag `{}`",
        arguments.word
    );
    for (index, picture) in pictures.iter().enumerate() {
        let Figure::Table(figure) = &picture.figure else { continue };
        let align = |column: usize| {
            let is_number = figure.rows.iter().all(|row| row[column].text.parse::<f64>().is_ok());
            if is_number { Align::Right } else { Align::Left }
        };
        let mut table = Table::new(figure.header.iter().zip((0..).map(align)));
        for row in figure.rows.iter().take(arguments.limit) {
            table.push(row.iter().map(|cell| &cell.text));
        }
        say(format!("{}{}\n{table}", if index == 0 { "" } else { "\n" }, picture.title))?;
        if figure.rows.len() > arguments.limit {
            say(format!("and {} more", figure.rows.len() - arguments.limit))?;
        }
    }
    Ok(Exit::Success)
}
