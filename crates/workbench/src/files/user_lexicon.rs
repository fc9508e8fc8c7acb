//! `user-lexicon.tsv`: the user's own entries, which replace those of the same word in other files.

use std::io::Write;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rulebench_corpus::lexicon;
use rulebench_corpus::lexicon::{Entry, LexiconFormat, LexiconOptions, LoadedLexicon, Table};
use rulebench_text::storage::StoredText;
use rulebench_text::{Context, Error, Result, Symbol, bail, composed, ensure};
use rustc_hash::FxHashSet;

use crate::{Reversible, Workspace};

pub const FILE_NAME: &str = "user-lexicon.tsv";

/// The cells of one row besides the word, each with the name of its column.
type EntryCells = Vec<(String, String)>;

pub(crate) fn read(folder: &Path, strict: bool) -> Result<LoadedLexicon> {
    let path = folder.join(FILE_NAME);
    if path.exists() { read_table(&path, strict) } else { Ok(LoadedLexicon::default()) }
}

fn read_table(path: &Path, strict: bool) -> Result<LoadedLexicon> {
    let options =
        LexiconOptions { format: Some(LexiconFormat::Table), strict, ..Default::default() };
    lexicon::read(path, &options)
}

pub(crate) fn overlay(own: Vec<Entry>, mut others: Vec<Entry>) -> Vec<Entry> {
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

    /// Makes a line like [`Workspace::user_entry`]'s the word's only entries. With an empty one,
    /// the other lexicons speak for the word again.
    pub fn set_user_entry(&mut self, word: &str, line: &str) -> Result<()> {
        let (word, path) = (word.trim(), self.folder().join(FILE_NAME));
        ensure!(!word.is_empty(), "an entry needs a word");
        let readings: Vec<EntryCells> =
            split_readings(line)?.iter().map(|pairs| reading(pairs)).try_collect()?;
        let _turn = self.wait_for_turn();
        let before = StoredText::read(&path)?.text().to_owned();
        let after = with_rows(&before, word, &readings)?;
        verify(&after, &composed(word), readings.len(), read(self.folder(), true)?.entries)?;
        let mut rewrite = Rewrite { path, before, after };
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

/// `text` with `readings` in place of the word's rows. Comments and other rows stay as they are.
fn with_rows(text: &str, word: &str, readings: &[EntryCells]) -> Result<String> {
    let mut lines = text.lines().map(|line| format!("{line}\n")).collect_vec();
    if Table::is_lacking(text) {
        lines.push("word\tpos\n".to_owned());
    }
    let mut table = Table::of(&lines.concat());
    let (key, mut values) = (table.word_column(), Vec::new());
    for reading in readings {
        let placed = reading.iter().map(|(name, value)| (table.column_for(name), value.as_str()));
        values.push(std::iter::once((key, word)).chain(placed).into_group_map());
    }
    let own_rows = values.iter().map(|values| {
        let cell = |place| values.get(&place).map(|cell| cell.join("|")).unwrap_or_default();
        row_text(&table, (0..table.header.len()).map(cell))
    });
    let is_own = |line: &String| {
        table.sheet().row(line).cells.get(key).is_some_and(|cell| composed(cell) == composed(word))
    };
    let mut rows = lines.split_off(table.header_line as usize);
    let place = rows.iter().position(is_own).unwrap_or(rows.len());
    rows.retain(|line| !is_own(line));
    rows.insert(place, own_rows.try_collect()?);
    lines.pop();
    Ok(lines.concat() + &row_text(&table, table.header.clone())? + &rows.concat())
}

fn row_text(table: &Table, cells: impl IntoIterator<Item = String>) -> Result<String> {
    let delimiter = u8::try_from(table.delimiter).map_err(Error::refused)?;
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    writer.write_record(cells).map_err(Error::refused)?;
    String::from_utf8(writer.into_inner().map_err(Error::refused)?).map_err(Error::refused)
}

/// Refuses a `table` that would not give the word its readings, or would change another's entries.
fn verify(table: &str, word: &str, readings: usize, mut former: Vec<Entry>) -> Result<()> {
    let mut trial = tempfile::NamedTempFile::new()?;
    write!(trial, "\u{feff}{table}")?;
    let loaded = read_table(trial.path(), true).map_err(|error| match error.root() {
        Error::Malformed(record) => Error::refused(&record.cause),
        _ => error,
    })?;
    let (own, others): (Vec<_>, Vec<_>) =
        loaded.entries.into_iter().partition(|entry| entry.word.as_str() == word);
    former.retain(|entry| entry.word.as_str() != word);
    if own.len() < readings || own.is_empty() != (readings == 0) || others != former {
        bail!("{FILE_NAME} would not read back as typed, and was left as it is");
    }
    Ok(())
}

fn quoted(value: &str) -> String {
    match value.contains(|character: char| character.is_whitespace() || ";；\"".contains(character))
    {
        true => format!("\"{}\"", value.replace('"', "\"\"")),
        false => value.to_owned(),
    }
}

/// The `name=value` pairs of each reading, without their quotes.
fn split_readings(line: &str) -> Result<Vec<Vec<String>>> {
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

fn reading(pairs: &[String]) -> Result<EntryCells> {
    let cell = |pair: &String| {
        let named = pair.split_once(['=', '＝']).filter(|(name, _)| !name.is_empty());
        let (name, value) = named.with_context(|| format!("`{pair}` is not like pos=n"))?;
        Ok((name.to_owned(), value.to_owned()))
    };
    pairs.iter().map(cell).collect()
}

#[derive(Debug)]
struct Rewrite {
    path: PathBuf,
    before: String,
    after: String,
}

impl Rewrite {
    fn replace(&self, expected: &str, text: &str) -> Result<()> {
        let mut file = StoredText::read(&self.path)?;
        ensure!(file.text() == expected, "{} has changed on disk since", self.path.display());
        file.save(text)
    }
}

impl Reversible for Rewrite {
    fn undo(&mut self) -> Result<()> {
        self.replace(&self.after, &self.before)
    }

    fn redo(&mut self) -> Result<()> {
        self.replace(&self.before, &self.after)
    }
}
