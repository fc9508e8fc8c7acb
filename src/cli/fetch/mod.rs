//! `rulebench fetch`

mod catalogue;
mod download;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use catalogue::{Offer, offers};
use indicatif::HumanBytes;
use workbench::files::user::UserSettings;
use workbench::rules::closest;
use workbench::text::storage::write_atomically;

use super::Exit;
use super::output::{note, say, write_json_list};
use super::table::{Align, Table};

const EXAMPLES: &str = "\
Examples:
  rulebench fetch                           list what there is
  rulebench fetch ud-zh-gsdsimp cc-cedict   download into folders of those names
  rulebench fetch ud-en-ewt --into data";

/// List or download Universal Dependencies treebanks and CC-CEDICT
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// What to download; with no name, all are listed
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The folder in which each gets a folder of its own
    #[arg(long, value_name = "DIR", default_value = ".")]
    into: PathBuf,
    /// A mirror to use in place of the publishers [default: `fetch_base` in settings.ron]
    #[arg(long, value_name = "URL", env = "RULEBENCH_FETCH_BASE", hide_env_values = true)]
    base: Option<String>,
    /// Download files that are there already, and replace them
    #[arg(long)]
    force: bool,
    /// List as JSON, with each file's address
    #[arg(long, conflicts_with = "names")]
    json: bool,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let base = match &arguments.base {
        Some(base) => Some(base.clone()),
        None => UserSettings::load()?.fetch_base,
    };
    let offers = offers(base.as_deref());
    if arguments.json {
        write_json_list("offers", &offers)?;
    } else if arguments.names.is_empty() {
        let mut table =
            Table::new(["name", "licence", "content"].map(|title| (title, Align::Left)));
        offers.iter().for_each(|offer| table.push([&offer.name, offer.licence, &offer.title]));
        say(table)?;
    }
    let chosen = arguments.names.iter().map(|name| find(&offers, name));
    for offer in chosen.collect::<anyhow::Result<Vec<_>>>()? {
        let folder = arguments.into.join(&offer.name);
        fetch(offer, folder.strip_prefix(".").unwrap_or(&folder), arguments.force)?;
    }
    Ok(Exit::Success)
}

fn find<'a>(offers: &'a [Offer], name: &str) -> anyhow::Result<&'a Offer> {
    offers.iter().find(|offer| offer.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        match closest(name, offers.iter().map(|offer| &*offer.name)) {
            Some(meant) => anyhow!("there is no `{name}` to fetch; did you mean `{meant}`?"),
            None => anyhow!("there is no `{name}` to fetch; `rulebench fetch` lists what there is"),
        }
    })
}

fn fetch(offer: &Offer, folder: &Path, replaces: bool) -> anyhow::Result<()> {
    note(format!("{}\nlicence: {}", offer.title, offer.licence));
    let mut downloads = Vec::new();
    for file in &offer.files {
        let path = folder.join(&file.name);
        if path.exists() && !replaces {
            note(format!("{} is there already; --force replaces it", path.display()));
            continue;
        }
        let bytes = download::download(file)?;
        note(format!("{}: {}", file.name, HumanBytes(bytes.len() as u64)));
        downloads.push((path, bytes));
    }
    for (path, bytes) in &downloads {
        fs::create_dir_all(folder)
            .and_then(|()| write_atomically(path, bytes))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let paths = offer.files.iter().map(|file| folder.join(&file.name).display().to_string());
    let flags = offer.files.iter().zip(paths.clone()).filter_map(|(file, path)| {
        Some(format!(" --{} {}", file.role?, shell_words::quote(&path)))
    });
    note(format!("to use it: rulebench init DIR{}", flags.collect::<String>()));
    Ok(say(itertools::join(paths, "\n"))?)
}
