//! `corrections.ron`: every correction to the gold, with what it takes to undo it.
//!
//! A correction is journalled before its file is written, and marked undone after its file is
//! restored. So a crash in between can never leave a changed file that the journal does not know.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Preview;
use super::patches::Patch;
use super::rewrite::{Replacement, Rewrite, replace_all};
use crate::storage::{StoredText, parse_versioned, ron_text, take_turn};

pub const FILE_NAME: &str = "corrections.ron";
const VERSION: u32 = 1;
/// Deep enough for each hunk and patch to have lines of its own, so that the file diffs well.
const LAYOUT_DEPTH: usize = 7;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Journal {
    version: u32,
    pub entries: Vec<Entry>,
}

/// Corrections that were made, and are undone, together.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub id: u32,
    pub date: jiff::civil::Date,
    pub summary: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undone: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rewrites: Vec<Rewrite>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    patches: Vec<Patch>,
}

impl Entry {
    /// The first place that was corrected, and how many others were.
    pub fn places(&self) -> String {
        let mut places = self.lines().map(|(file, line, kind)| {
            let name =
                Path::new(file).file_name().map_or(file.into(), |name| name.to_string_lossy());
            format!("{name}:{line}{kind}")
        });
        let first = places.next().unwrap_or_default();
        match places.count() {
            0 => first,
            more => format!("{first} and {more} more"),
        }
    }

    fn lines(&self) -> impl Iterator<Item = (&str, u32, &'static str)> {
        let in_source = self
            .rewrites
            .iter()
            .flat_map(|rewrite| rewrite.hunks.iter().map(|hunk| (&*rewrite.file, hunk.line, "")));
        in_source.chain(self.patches.iter().map(|patch| (&*patch.file, patch.line, " (patch)")))
    }
}

impl Journal {
    pub fn load(folder: &Path) -> Result<Self> {
        Self::parse(&StoredText::read(&folder.join(FILE_NAME))?)
    }

    fn parse(file: &StoredText) -> Result<Self> {
        if file.text().trim().is_empty() {
            return Ok(Self { version: VERSION, entries: Vec::new() });
        }
        let journal: Self = parse_versioned(file.path(), file.text(), VERSION)?;
        if let Some(id) = journal.entries.iter().map(|entry| entry.id).duplicates().next() {
            bail!(
                "{} has two entries with id {id}; give the later one a new number",
                file.path().display()
            );
        }
        Ok(journal)
    }

    /// The patches in force, in the order in which they were made.
    pub(super) fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.entries.iter().filter(|entry| !entry.undone).flat_map(|entry| &entry.patches)
    }

    fn text(&self) -> Result<String> {
        Ok(ron_text(self, LAYOUT_DEPTH)? + "\n")
    }
}

/// The journal as it is on disk, while no other instance can change it.
fn open_locked(folder: &Path) -> Result<(File, StoredText, Journal)> {
    let lock = take_turn(folder, "corrections").with_context(|| {
        format!("cannot keep a journal in {}, so nothing was changed", folder.display())
    })?;
    let file = StoredText::read(&folder.join(FILE_NAME))?;
    let journal = Journal::parse(&file)?;
    Ok((lock, file, journal))
}

pub fn record(folder: &Path, preview: Preview) -> Result<Entry> {
    let (_lock, mut file, mut journal) = open_locked(folder)?;
    let (earlier, summary) = (journal.text()?, preview.summary());
    let (rewrites, replacements): (Vec<_>, Vec<Replacement>) = preview.rewrites.into_iter().unzip();
    let id = journal.entries.iter().map(|entry| entry.id).max().unwrap_or(0).saturating_add(1);
    let date = jiff::ZonedDateTime::now().date();
    let entry = Entry { id, date, summary, undone: false, rewrites, patches: preview.patches };
    journal.entries.push(entry.clone());
    file.save(&journal.text()?)?;
    if let Err(error) = replace_all(&replacements) {
        file.save(&earlier)
            .with_context(|| format!("{error:#}; the journal still lists it as entry {id}"))?;
        return Err(error);
    }
    Ok(entry)
}

/// Undoes or redoes entry `id`. Doing either twice does no harm.
pub fn set_undone(folder: &Path, id: u32, undone: bool) -> Result<Entry> {
    let (_lock, mut file, mut journal) = open_locked(folder)?;
    let place = journal.entries.iter().position(|entry| entry.id == id);
    let place = place.with_context(|| format!("the journal has no entry {id}"))?;
    // Its lines may have been corrected again since, and that is another entry's to undo.
    if undone && journal.entries[place].undone {
        return Ok(journal.entries.swap_remove(place));
    }
    let entry = Entry { undone, ..journal.entries[place].clone() };
    let builds_on_it = |later: &&Entry| {
        let is_same = |patch: &Patch| {
            entry.lines().any(|(file, line, _)| (file, line) == (&patch.file, patch.line))
        };
        !later.undone && later.patches.iter().any(is_same)
    };
    if let Some(later) = journal.entries[place + 1..].iter().rfind(builds_on_it) {
        bail!("entry {} corrects the same sentence; undo it first", later.id);
    }
    let replacements: Vec<_> =
        entry.rewrites.iter().map(|rewrite| rewrite.replay(folder, undone)).try_collect()?;
    let earlier = journal.text()?;
    journal.entries[place] = entry.clone();
    if undone {
        replace_all(&replacements)?;
        file.save(&journal.text()?)?;
    } else {
        file.save(&journal.text()?)?;
        replace_all(&replacements).or_else(|error| file.save(&earlier).and(Err(error)))?;
    }
    Ok(entry)
}
