//! `corrections.ron`: every correction to the gold, with what it takes to undo it.
//!
//! A correction is journalled before its file is written, and marked undone after its file is
//! restored. So a crash in between can never leave a changed file that the journal does not know.
//!
//! Each entry has one line, so two people's journals are merged by keeping the lines of both.

use std::fs::File;
use std::path::Path;

use rulebench_text::storage::{StoredText, parse_versioned, ron_line, take_turn};
use rulebench_text::{Context, Result, bail};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Preview;
use super::moves::Moves;
use super::patches::Patch;
use super::rewrite::{Replacement, Rewrite, replace_all};
use crate::files::paths::resolve;

pub const FILE_NAME: &str = "corrections.ron";
const VERSION: u32 = 2;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Journal {
    #[serde(rename = "version")]
    _version: u32,
    pub entries: Vec<Entry>,
    #[serde(skip)]
    pub(super) moves: Moves,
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
    /// When it was last made, undone or redone, by the journal's count of those steps.
    #[serde(default)]
    step: u32,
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

    fn is_version_of(&self, other: &Self) -> bool {
        (self.date, &self.rewrites, &self.patches) == (other.date, &other.rewrites, &other.patches)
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
        Self::parse(folder, &StoredText::read(&folder.join(FILE_NAME))?)
    }

    fn parse(folder: &Path, file: &StoredText) -> Result<Self> {
        if file.text().trim().is_empty() {
            return Ok(Self::default());
        }
        let read: Self = parse_versioned(file.path(), file.text(), VERSION)?;
        let entries = reconciled(read.entries);
        let moves = Moves::find(folder, entries.iter().flat_map(Entry::lines).map(|it| it.0));
        Ok(Self { entries, moves, ..read })
    }

    /// The patches in force, in the order in which they were made.
    pub(super) fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.entries.iter().filter(|entry| !entry.undone).flat_map(|entry| &entry.patches)
    }

    /// The entry that was made last, if a crash kept it from reaching its files.
    pub(super) fn unfinished(&self, folder: &Path) -> Option<u32> {
        let last = self.entries.iter().max_by_key(|entry| entry.step).filter(|it| !it.undone)?;
        let replacements = self.replay(folder, last, false).ok()?;
        replacements.iter().any(Replacement::changes_file).then_some(last.id)
    }

    fn replay(&self, folder: &Path, entry: &Entry, backwards: bool) -> Result<Vec<Replacement>> {
        let path = |rewrite: &Rewrite| resolve(folder, self.moves.follow(&rewrite.file));
        entry.rewrites.iter().map(|rewrite| rewrite.replay(path(rewrite), backwards)).collect()
    }

    fn text(&self) -> Result<String> {
        let line = |entry| Ok(format!("    {},\n", ron_line(entry)?));
        let lines: String = self.entries.iter().map(line).collect::<Result<_>>()?;
        Ok(format!("(version: {VERSION}, entries: [\n{lines}])\n"))
    }
}

/// One more than the highest `number` of the `entries`.
fn next(entries: &[Entry], number: impl Fn(&Entry) -> u32) -> u32 {
    entries.iter().map(number).max().unwrap_or(0).saturating_add(1)
}

/// The entries of merged journals. Of two versions of one entry the later holds, and another
/// entry with the same id gets a new one.
fn reconciled(all: Vec<Entry>) -> Vec<Entry> {
    let (mut free, mut entries) = (next(&all, |entry| entry.id), Vec::<Entry>::new());
    let mut places: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for mut entry in all {
        let namesakes = places.entry(entry.id).or_default();
        if let Some(&place) = namesakes.iter().find(|&&it| entries[it].is_version_of(&entry)) {
            let kept = &mut entries[place];
            (kept.step, kept.undone) = (kept.step, kept.undone).max((entry.step, entry.undone));
            continue;
        }
        if !namesakes.is_empty() {
            (entry.id, free) = (free, free.saturating_add(1));
        }
        namesakes.push(entries.len());
        entries.push(entry);
    }
    entries
}

/// The journal as it is on disk, while no other instance can change it.
fn open_locked(folder: &Path) -> Result<(File, StoredText, Journal)> {
    let lock = take_turn(folder, "corrections").with_context(|| {
        format!("cannot keep a journal in {}, so nothing was changed", folder.display())
    })?;
    let file = StoredText::read(&folder.join(FILE_NAME))?;
    let journal = Journal::parse(folder, &file)?;
    Ok((lock, file, journal))
}

pub fn record(folder: &Path, preview: Preview) -> Result<Entry> {
    let (_lock, mut file, mut journal) = open_locked(folder)?;
    let (earlier, summary) = (file.text().to_owned(), preview.summary());
    let (rewrites, replacements): (Vec<_>, Vec<Replacement>) = preview.rewrites.into_iter().unzip();
    let (id, step) = (next(&journal.entries, |it| it.id), next(&journal.entries, |it| it.step));
    let (date, patches) = (jiff::ZonedDateTime::now().date(), preview.patches);
    let entry = Entry { id, date, summary, undone: false, step, rewrites, patches };
    journal.entries.push(entry.clone());
    file.save(&journal.text()?)?;
    if let Err(error) = replace_all(&replacements) {
        file.save(&earlier)
            .with_context(|| format!("{error:#}; the journal still lists it as entry {id}"))?;
        return Err(error);
    }
    Ok(entry)
}

/// Undoes or redoes entry `id`, and gives it with remarks for the user. Doing either twice does
/// no harm.
pub fn set_undone(folder: &Path, id: u32, undone: bool) -> Result<(Entry, Vec<String>)> {
    let (_lock, mut file, mut journal) = open_locked(folder)?;
    let place = journal.entries.iter().position(|entry| entry.id == id);
    let place = place.with_context(|| format!("the journal has no entry {id}"))?;
    // Its lines may have been corrected again since, and that is another entry's to undo.
    if undone && journal.entries[place].undone {
        return Ok((journal.entries.swap_remove(place), Vec::new()));
    }
    let step = next(&journal.entries, |entry| entry.step);
    let entry = Entry { undone, step, ..journal.entries[place].clone() };
    let builds_on_it = |later: &&Entry| {
        let is_same = |patch: &Patch| {
            let place = (journal.moves.follow(&patch.file), patch.line);
            entry.lines().any(|(file, line, _)| (journal.moves.follow(file), line) == place)
        };
        !later.undone && later.patches.iter().any(is_same)
    };
    if let Some(later) = journal.entries[place + 1..].iter().rfind(builds_on_it) {
        bail!("entry {} corrects the same sentence; undo it first", later.id);
    }
    let replacements = journal.replay(folder, &entry, undone)?;
    let earlier = file.text().to_owned();
    journal.entries[place] = entry.clone();
    if undone {
        replace_all(&replacements)?;
        file.save(&journal.text()?)?;
    } else {
        file.save(&journal.text()?)?;
        replace_all(&replacements).or_else(|error| file.save(&earlier).and(Err(error)))?;
    }
    Ok((entry, replacements.into_iter().flat_map(|replacement| replacement.remarks).collect()))
}
