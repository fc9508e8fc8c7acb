//! `rulebench lexicon`

use std::collections::BTreeMap;

use anyhow::ensure;
use itertools::Itertools;
use serde::Serialize;
use workbench::corpus::Knowledge;
use workbench::engine::Model;
use workbench::text::Symbol;
use workbench::tools::TranslationResources;
use workbench::tools::bilingual::{Browser, Count, Preference, State};
use workbench::{StageKind, Workspace};

use super::output::{note, say, write_json, write_json_list};
use super::pictures::described;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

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
        /// The word, or an inflected form
        word: String,
        /// Print the equivalents, counts and preferences as JSON
        #[arg(long)]
        json: bool,
    },
    /// Replace a word's entries, in user-lexicon.tsv
    Set {
        #[command(flatten)]
        base: RuleBaseArgument,
        /// The word, which need not be known yet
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
    let resources = workspace.translation();
    let found = Browser::open(resources)?.search(query, limit);
    if json {
        let words =
            found.iter().map(|it| Found { word: Word::new(it.word, resources), state: it.state });
        return write_json_list("words", words.collect_vec());
    }
    if found.is_empty() {
        note(if query.is_empty() {
            "no word is known".into()
        } else {
            format!("no word is like `{query}`")
        });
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
    let mut pictures = Browser::open(workspace.translation())?.pictures(word);
    pictures.extend(workspace.compile(StageKind::Morphology, Model::Default).look_up(word));
    ensure!(!pictures.is_empty(), "nothing is known of `{word}`; try `rulebench lexicon search`");
    Ok(say(described(&pictures, usize::MAX))?)
}

#[derive(Serialize)]
struct Word {
    word: Symbol,
    tags: Vec<Symbol>,
    equivalents: Vec<Symbol>,
}

impl Word {
    fn new(word: Symbol, resources: &TranslationResources) -> Self {
        let equivalents = resources.glossary().equivalents(word).iter().map(|each| each.text);
        let tags = resources.shared.lexicon(Knowledge::Whole).tags(word).to_vec();
        Self { word, tags, equivalents: equivalents.unique().collect() }
    }
}

#[derive(Serialize)]
struct Found {
    #[serde(flatten)]
    word: Word,
    state: Option<State>,
}

#[derive(Serialize)]
struct Counted<'a> {
    #[serde(flatten)]
    word: Word,
    counts: Vec<Count>,
    /// By domain.
    preferences: BTreeMap<Symbol, &'a [Preference]>,
}

fn write_counts(workspace: &Workspace, word: &str) -> anyhow::Result<()> {
    let (resources, word) = (workspace.translation(), Symbol::new(word));
    let (preferences, counts) = (&resources.preferences, Browser::open(resources)?.counts(word));
    let order = |&domain: &Symbol| (domain, preferences.of(word, domain));
    let orders = preferences.domains().iter().map(order).filter(|(_, order)| !order.is_empty());
    write_json(&Counted { word: Word::new(word, resources), counts, preferences: orders.collect() })
}
