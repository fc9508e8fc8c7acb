//! `rulebench lexicon`

use anyhow::ensure;
use itertools::Itertools;

use super::output::{note, say, write_json};
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};
use crate::stages::bilingual::Browser;
use crate::stages::picture::{Figure, Picture};
use crate::stages::{Model, StageKind};
use crate::text::Symbol;
use crate::workspace::Workspace;

const EXAMPLES: &str = "\
Examples:
  rulebench lexicon search w virus
  rulebench lexicon show w 病毒
  rulebench lexicon set w 病毒 'pos=n sem=nature gloss=\"virus|malware\"'";

/// Look words up, with their equivalents and counts, and edit their entries
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Find words by part of their spelling or of an equivalent
    Search {
        #[command(flatten)]
        base: RuleBaseArgument,
        /// Letters in order, not necessarily together [default: the most frequent words]
        query: Option<String>,
        /// List no more than this many
        #[arg(long, value_name = "N", default_value_t = 20)]
        limit: usize,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Show a word's tags, equivalents, counts by domain, sentences and forms
    Show {
        #[command(flatten)]
        base: RuleBaseArgument,
        word: String,
        /// Print the equivalents, counts and preferences as JSON
        #[arg(long)]
        json: bool,
    },
    /// Replace a word's entries, in user-lexicon.tsv
    Set {
        #[command(flatten)]
        base: RuleBaseArgument,
        word: String,
        /// As in 'pos=n gloss=book; pos=v gloss=write'; '' gives the other lexicons back their say
        entries: String,
    },
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    match arguments.action {
        Action::Search { base, query, limit, json } => {
            search(&base.open_without_dev()?, &query.unwrap_or_default(), limit, json)?;
        }
        Action::Show { base, word, json: true } => write_counts(&base.open_without_dev()?, &word)?,
        Action::Show { base, word, .. } => show(&base.open_without_dev()?, &word)?,
        Action::Set { base, word, entries } => {
            base.open_without_dev()?.set_user_entry(&word, &entries)?;
            note(format!("saved the entries of {word}"));
        }
    }
    Ok(Exit::Success)
}

fn search(workspace: &Workspace, query: &str, limit: usize, json: bool) -> anyhow::Result<()> {
    let found = Browser::open(workspace.engine().resources())?.search(query, limit);
    if json {
        return write_json(&serde_json::json!({ "words": found }));
    }
    if found.is_empty() {
        note(format!("no word is like `{query}`"));
        return Ok(());
    }
    let mut table =
        Table::new(["word", "tags", "memory", "equivalents"].map(|it| (it, Align::Left)));
    for headword in found {
        let state = headword.state.map(|state| state.to_string()).unwrap_or_default();
        table.push([headword.word.to_string(), headword.tags, state, headword.equivalents]);
    }
    Ok(say(table)?)
}

fn show(workspace: &Workspace, word: &str) -> anyhow::Result<()> {
    let mut pictures = Browser::open(workspace.engine().resources())?.pictures(word);
    pictures.extend(workspace.compile(StageKind::Morphology, Model::Default).look_up(word));
    ensure!(!pictures.is_empty(), "nothing is known of `{word}`; try `rulebench lexicon search`");
    Ok(say(pictures.iter().filter_map(described).join("\n\n"))?)
}

fn described(picture: &Picture) -> Option<String> {
    let body = match &picture.figure {
        Figure::Text(lines) => lines.join("\n"),
        Figure::Table(figure) => {
            let mut table = Table::new(figure.header.iter().map(|name| (name, Align::Left)));
            figure.rows.iter().for_each(|row| table.push(row.iter().map(|cell| &cell.text)));
            table.to_string()
        }
        _ => return None,
    };
    Some(format!("{}\n  {}", picture.title, body.replace('\n', "\n  ")))
}

fn write_counts(workspace: &Workspace, word: &str) -> anyhow::Result<()> {
    let (resources, word) = (workspace.engine().resources(), Symbol::new(word));
    let (glossary, browser) = (resources.glossary(), Browser::open(resources)?);
    let order = |&domain: &Symbol| (domain, glossary.preferences(word, domain));
    let orders = glossary.domains().iter().map(order).filter(|(_, order)| !order.is_empty());
    write_json(&serde_json::json!({
        "word": word,
        "equivalents": glossary.equivalents(word).iter().map(|each| each.text).unique().collect_vec(),
        "counts": browser.counts(word),
        "preferences": orders.collect::<std::collections::BTreeMap<_, _>>(),
    }))
}
