//! `user-lexicon.tsv`: the user's own entries, which replace those of the same word in other files.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Reversible, Workspace};
use crate::lexicon::{self, Entry, LexiconFormat, LexiconOptions, LoadedLexicon};
use crate::storage::StoredText;
use crate::text::Symbol;

pub const FILE_NAME: &str = "user-lexicon.tsv";

pub(super) fn read(folder: &Path, strict: bool) -> anyhow::Result<LoadedLexicon> {
    let path = folder.join(FILE_NAME);
    let options = LexiconOptions { format: Some(LexiconFormat::Table), encoding: None, strict };
    if path.exists() { lexicon::read(&path, &options) } else { Ok(LoadedLexicon::default()) }
}

pub(super) fn overlay(own: Vec<Entry>, mut others: Vec<Entry>) -> Vec<Entry> {
    let words: FxHashSet<Symbol> = own.iter().map(|entry| entry.word).collect();
    others.retain(|entry| !words.contains(&entry.word));
    others.extend(own);
    others
}

impl Workspace {
    /// The word's entries on one line, as in `pos=n sem=human|place; pos=v gloss="go out"`.
    pub fn user_entry(&self, word: &str) -> String {
        let entries = self.engine().resources().dictionary.entries_of(Symbol::new(word));
        let pair = |(name, value): (&str, String)| format!("{name}={}", quoted(&value));
        entries.map(|entry| fields(entry).into_iter().map(pair).join(" ")).join("; ")
    }

    /// Sets the word's entries from a line like [`Workspace::user_entry`]'s.
    pub fn set_user_entry(&mut self, word: &str, line: &str) -> anyhow::Result<()> {
        let entry = |pairs: &Vec<String>| parse_entry(Symbol::new(word.trim()), pairs);
        let entries: Vec<Entry> = split_readings(line)?.iter().map(entry).try_collect()?;
        self.set_user_entries(word.trim(), &entries)
    }

    /// Makes `entries` the word's only ones. With none, the other lexicons speak for it again.
    pub fn set_user_entries(&mut self, word: &str, entries: &[Entry]) -> anyhow::Result<()> {
        ensure!(!word.is_empty(), "an entry needs a word");
        let path = self.folder().join(FILE_NAME);
        let before = StoredText::read(&path)?.text().to_owned();
        // Strictly, since a row that was skipped would be lost when the file is written again.
        let mut all = read(self.folder(), true)?.entries;
        let place = all.iter().position(|entry| entry.word.as_str() == word).unwrap_or(all.len());
        all.retain(|entry| entry.word.as_str() != word);
        all.splice(place..place, entries.iter().cloned());
        let mut rewrite = Rewrite { path, before, after: table(&all)? };
        rewrite.redo()?;
        self.record_data_change(&format!("edit the entry of {word}"), Box::new(rewrite));
        Ok(())
    }
}

/// The entry's columns besides the word. Its tag is there even if it is empty.
fn fields(entry: &Entry) -> Vec<(&'static str, String)> {
    let mut fields = vec![("pos", entry.tag.unwrap_or_default().to_string())];
    fields.extend(entry.frequency.map(|count| ("frequency", count.to_string())));
    fields.extend((!entry.glosses.is_empty()).then(|| ("gloss", entry.glosses.join("|"))));
    for name in entry.features.iter().map(|&(name, _)| name).unique() {
        let values = entry.features.iter().filter(|(feature, _)| *feature == name);
        fields.push((name.as_str(), values.map(|(_, value)| value).join("|")));
    }
    fields
}

fn table(entries: &[Entry]) -> anyhow::Result<String> {
    let rows = entries.iter().map(fields).collect_vec();
    let names = rows.iter().flatten().map(|&(name, _)| name);
    let columns = ["pos"].into_iter().chain(names).unique().collect_vec();
    let mut writer = csv::WriterBuilder::new().delimiter(b'\t').from_writer(Vec::new());
    writer.write_record(["word"].iter().chain(&columns))?;
    for (entry, row) in entries.iter().zip(&rows) {
        let cell = |column| row.iter().find(|(name, _)| name == column).map_or("", |(_, it)| it);
        writer.write_record([entry.word.as_str()].into_iter().chain(columns.iter().map(cell)))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn quoted(value: &str) -> String {
    match value.contains(|character: char| character.is_whitespace() || ";；\"".contains(character))
    {
        true => format!("\"{}\"", value.replace('"', "\"\"")),
        false => value.to_owned(),
    }
}

/// The `name=value` pairs of each reading, without their quotes.
fn split_readings(line: &str) -> anyhow::Result<Vec<Vec<String>>> {
    let (mut readings, mut pairs, mut pair) = (Vec::new(), Vec::new(), String::new());
    let (mut characters, mut is_quoted) = (line.chars().chain([';']).peekable(), false);
    while let Some(character) = characters.next() {
        let ends_reading = matches!(character, ';' | '；');
        match character {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => pair.push('"'),
            '"' => is_quoted = !is_quoted,
            _ if is_quoted || !(ends_reading || character.is_whitespace()) => pair.push(character),
            _ => {
                pairs.extend(Some(std::mem::take(&mut pair)).filter(|pair| !pair.is_empty()));
                if ends_reading && !pairs.is_empty() {
                    readings.push(std::mem::take(&mut pairs));
                }
            }
        }
    }
    ensure!(!is_quoted, "a quote is not closed");
    Ok(readings)
}

fn parse_entry(word: Symbol, pairs: &[String]) -> anyhow::Result<Entry> {
    let mut entry = Entry { word, ..Entry::default() };
    for pair in pairs {
        let named = pair.split_once(['=', '＝']).filter(|(name, _)| !name.is_empty());
        let (name, value) = named.with_context(|| format!("`{pair}` is not like pos=n"))?;
        let values = value.split('|').map(str::trim).filter(|value| !value.is_empty());
        match name {
            "pos" | "tag" => entry.tag = (!value.is_empty()).then(|| Symbol::new(value)),
            "frequency" => {
                let count = value.parse().ok();
                entry.frequency = Some(count.with_context(|| format!("`{value}` is not a count"))?);
            }
            "gloss" | "english" | "chinese" => entry.glosses.extend(values.map(Box::from)),
            _ => entry.features.extend(values.map(|value| (Symbol::new(name), Symbol::new(value)))),
        }
    }
    Ok(entry)
}

#[derive(Debug)]
struct Rewrite {
    path: PathBuf,
    before: String,
    after: String,
}

impl Rewrite {
    fn replace(&self, expected: &str, text: &str) -> anyhow::Result<()> {
        let mut file = StoredText::read(&self.path)?;
        ensure!(file.text() == expected, "{} has changed on disk since", self.path.display());
        file.save(text)
    }
}

impl Reversible for Rewrite {
    fn undo(&mut self) -> anyhow::Result<()> {
        self.replace(&self.after, &self.before)
    }

    fn redo(&mut self) -> anyhow::Result<()> {
        self.replace(&self.before, &self.after)
    }
}
