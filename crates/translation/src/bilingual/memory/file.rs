//! The memory on disk: `memory.tsv`, one sorted line for each item, and `memory-sentences.tsv`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::Origin;
use rulebench_text::storage::{CACHE_FOLDER, take_turn, write_shared};
use rulebench_text::{Context, Ordered, Result, Symbol, bail, ensure};

use super::compilation::compile;
use super::item::{Item, Record, Term, Text, TextId, Witness};
use super::rows::{FileKind, parse_cell};
use crate::bilingual::{Glossary, Memory, Pair, State, check_domain};

const FILE: &str = "memory.tsv";
const SENTENCES_FILE: &str = "memory-sentences.tsv";

const LEGEND: [&str; 5] = [
    "accepted or rejected: source, target",
    "pinned: domain, source, target",
    "pair: domain, source, target, state, count, last seen, each text's share",
    "source or target: domain, word, state, count, last seen, each text's share",
    "text: id, domain, date, sentences, name",
];

impl Memory {
    /// The memory of the rule base in `folder`; an empty one if it has none.
    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_file(&folder.join(FILE))
    }

    /// The memory in a file, or in a rule base's folder, which must be there.
    pub fn read_other(path: &Path) -> Result<Self> {
        let file = if path.is_dir() { path.join(FILE) } else { path.to_owned() };
        file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
        Self::read_file(&file)
    }

    /// Reads the rule base's memory, changes it, saves it and compiles it. Runs take turns.
    pub fn update<T>(
        folder: &Path,
        glossary: &Glossary,
        change: impl FnOnce(&mut Self) -> T,
    ) -> Result<T> {
        let _turn = turn_at(folder, "memory")?;
        let mut memory = Self::read(folder)?;
        let result = change(&mut memory);
        // The counts go first: all else can be made again from them.
        FileKind::Memory.write(&folder.join(FILE), &LEGEND, &memory.rows())?;
        let legend = ["domain, source, target, file, line, source sentence, target sentence"];
        FileKind::Sentences.write(&folder.join(SENTENCES_FILE), &legend, &memory.witness_rows())?;
        let _turn = turn_at(folder, "preferences")?;
        compile(&memory, glossary).write(folder)?;
        Ok(result)
    }

    /// As [`Memory::update`], but quick enough for a key: `change` sees only the reviews and pins,
    /// and the compiling is left to [`Memory::catch_up`].
    pub fn decide<T>(folder: &Path, change: impl FnOnce(&mut Self) -> T) -> Result<T> {
        let (path, _turn) = (folder.join(FILE), turn_at(folder, "memory")?);
        let (mut memory, mut counts) = (Self::default(), String::new());
        FileKind::Memory.read(&path, |cells| match cells {
            ["pair", _, _, _, _, ..] | ["source" | "target", ..] => {
                counts.extend([&cells.join("\t"), "\n"]);
                Ok(())
            }
            _ => memory.read_row(cells),
        })?;
        let result = change(&mut memory);
        let decisions = memory.rows();
        FileKind::Memory.write(&path, &LEGEND, &format!("{decisions}{counts}"))?;
        let arrears = arrears_path(folder);
        write_shared(&arrears, decisions.as_bytes())
            .with_context(|| format!("cannot write {}", arrears.display()))?;
        Ok(result)
    }

    /// Whether the memory holds decisions that the preferences lack.
    pub fn is_in_arrears(folder: &Path) -> bool {
        arrears_path(folder).exists()
    }

    /// Compiles those decisions. More can be made meanwhile.
    pub fn catch_up(folder: &Path, glossary: &Glossary) -> Result<()> {
        let arrears = arrears_path(folder);
        let Ok(decisions) = fs::read(&arrears) else { return Ok(()) };
        let turn = turn_at(folder, "preferences")?;
        compile(&Self::read(folder)?, glossary).write(folder)?;
        drop(turn);
        let _turn = turn_at(folder, "memory")?;
        if fs::read(&arrears).is_ok_and(|latest| latest == decisions) {
            fs::remove_file(&arrears)?;
        }
        Ok(())
    }

    fn read_file(path: &Path) -> Result<Self> {
        let mut memory = Self::default();
        FileKind::Memory.read(path, |cells| memory.read_row(cells))?;
        FileKind::Sentences.read(&path.with_file_name(SENTENCES_FILE), |cells| {
            let [domain, source, target, file, line, sentence, translation] = cells else {
                bail!("expected 7 cells, found {}", cells.len());
            };
            let origin =
                Origin { file: Symbol::verbatim(file), line: parse_cell(line, "a line number")? };
            let witness =
                Witness { origin, source: sentence.to_string(), target: translation.to_string() };
            memory.add_witnesses(pair_item(domain, source, target)?, vec![Arc::new(witness)]);
            Ok(())
        })?;
        Ok(memory)
    }

    /// An item on several lines, as a merge by git can leave it, is merged.
    fn read_row(&mut self, cells: &[&str]) -> Result<()> {
        match cells {
            ["text", id, domain, date, sentences, name] => {
                let text = Text {
                    date: parse_cell(date, "a date such as 2025-01-31")?,
                    domain: check_domain(domain)?,
                    sentences: parse_cell(sentences, "a number of sentences")?,
                    name: name.to_string(),
                };
                self.texts.insert(parse_cell(id, "a text's id")?, text);
            }
            [review @ ("accepted" | "rejected"), source, target] => {
                self.reviews.insert(
                    Pair::new(source, target)?,
                    review.parse().map_err(rulebench_text::Error::refused)?,
                );
            }
            // A pair with no count was written by hand.
            ["pinned" | "pair", domain, source, target] => {
                self.pins.insert(pair_item(domain, source, target)?);
            }
            ["pair", domain, source, target, record @ ..] => {
                self.merge_record(pair_item(domain, source, target)?, parse_record(record)?);
            }
            [side @ ("source" | "target"), domain, word, record @ ..] => {
                let term = Term::Word(
                    side.parse().map_err(rulebench_text::Error::refused)?,
                    Symbol::new(word),
                );
                self.merge_record(
                    Item { domain: check_domain(domain)?, term },
                    parse_record(record)?,
                );
            }
            _ => bail!("expected one of these, with tabs between the cells: {}", LEGEND.join("; ")),
        }
        Ok(())
    }

    fn rows(&self) -> String {
        let texts = self.texts.iter().map(|(id, Text { date, domain, sentences, name })| {
            format!("text\t{id}\t{domain}\t{date}\t{sentences}\t{}\n", in_one_cell(name))
        });
        let reviews = self
            .reviews
            .iter()
            .map(|(Pair { source, target }, review)| format!("{review}\t{source}\t{target}\n"));
        let pins = self.pins.iter().map(|item| format!("pinned\t{}\n", cells_of(item)));
        let records = self.records.iter().map(|(item, Record { count, seen, state, shares })| {
            let kind = if let Term::Word(side, _) = item.term { side.into() } else { "pair" };
            let shares = shares.iter().map(|(text, count)| format!("\t{text}:{count}")).format("");
            format!("{kind}\t{}\t{state}\t{count}\t{seen}{shares}\n", cells_of(item))
        });
        texts.chain(reviews.chain(pins).ordered()).chain(records.ordered()).collect()
    }

    /// Sentences are kept for the items that are or were active.
    fn witness_rows(&self) -> String {
        let shown = self.items().filter(|&(_, _, state)| state != State::Passive);
        let rows = shown.filter_map(|(item, ..)| {
            let row = |witness: &Arc<Witness>| {
                let Witness { origin, source, target } = &**witness;
                let [file, source, target] =
                    [origin.file.as_str(), source, target].map(in_one_cell);
                format!("{}\t{file}\t{}\t{source}\t{target}\n", cells_of(&item), origin.line)
            };
            Some(self.witnesses.get(&item)?.iter().map(row).collect::<String>())
        });
        rows.ordered().collect()
    }
}

/// This file is there from a decision until it is compiled, so quitting in between loses nothing.
fn arrears_path(folder: &Path) -> PathBuf {
    folder.join(CACHE_FOLDER).join("uncompiled")
}

fn turn_at(folder: &Path, task: &str) -> Result<File> {
    take_turn(folder, task)
        .with_context(|| format!("cannot lock the {task} of {}", folder.display()))
}

fn cells_of(item: &Item) -> String {
    match item.term {
        Term::Pair(Pair { source, target }) => format!("{}\t{source}\t{target}", item.domain),
        Term::Word(_, word) => format!("{}\t{word}", item.domain),
    }
}

/// Never empty, since empty cells at the end of a line are not read.
fn in_one_cell(text: &str) -> String {
    let words = text.split(|character: char| character.is_whitespace() || character.is_control());
    let joined = words.filter(|word| !word.is_empty()).join(" ");
    if joined.is_empty() { "-".to_owned() } else { joined }
}

fn pair_item(domain: &str, source: &str, target: &str) -> Result<Item> {
    Ok(Item { domain: check_domain(domain)?, term: Term::Pair(Pair::new(source, target)?) })
}

fn parse_record(cells: &[&str]) -> Result<Record> {
    let [state, count, seen, shares @ ..] = cells else {
        bail!("expected a state, a count and a date after the words");
    };
    let state = parse_cell(state, "active, fading, forgotten or passive")?;
    ensure!(state != State::Pinned, "to pin a pair, add a line: pinned, domain, source, target");
    let share = |cell: &&str| -> Result<(TextId, u64)> {
        let (text, count) = cell.split_once(':').unwrap_or((cell, ""));
        Ok((parse_cell(text, "a text's id")?, parse_cell(count, "a count after the text's id")?))
    };
    Ok(Record {
        state,
        count: parse_cell(count, "a count")?,
        seen: parse_cell(seen, "a date such as 2025-01-31")?,
        shares: shares.iter().map(share).try_collect()?,
    })
}
