//! `rulebench corpus`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::bail;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Exit;
use super::input::InputFlags;
use super::output::{note, say, write_data, write_json};
use crate::corpus::{Output, ReadOptions, Reader, Sentence};
use crate::lexicon::{self, LexiconFormat, LexiconOptions};
use crate::stages::StageKind;
use crate::text::{Lines, Report, Symbol};

const EXAMPLES: &str = "\
Examples:
  rulebench corpus stats train.txt
  rulebench corpus stats --lexicon cedict.txt.gz
  rulebench corpus convert treebank/ --to tagged > train.txt
  rulebench corpus convert old.txt --encoding big5 --to jsonl";

/// How much output is gathered before it is written.
const BATCH_BYTES: usize = 64 << 10;

/// Describe or convert a corpus
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Say what a corpus or lexicon holds, and list its malformed lines
    Stats {
        #[command(flatten)]
        source: Source,
        /// Read FILE as a lexicon, of this format if one is given
        #[arg(long, value_name = "FORMAT", require_equals = true)]
        lexicon: Option<Option<LexiconFormat>>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a corpus in another format, as UTF-8
    Convert {
        #[command(flatten)]
        source: Source,
        /// The format to write
        #[arg(long, value_name = "FORMAT")]
        to: Output,
    },
}

#[derive(Debug, clap::Args)]
struct Source {
    /// A file, gzipped or not, or a folder
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    input: InputFlags,
    /// Refuse a file that has malformed lines
    #[arg(long)]
    strict_input: bool,
}

impl Source {
    fn options(&self) -> ReadOptions {
        ReadOptions { strict: self.strict_input, ..self.input.options() }
    }

    /// The format of a file that can only be a lexicon.
    fn lexicon_format(&self) -> Option<LexiconFormat> {
        let options = self.options();
        let is_open_question = self.file.is_file() && options.format.is_none();
        let mut lines =
            is_open_question.then(|| Lines::open(&self.file, options.encoding))?.ok()?;
        LexiconFormat::unmistakable(&lines.preview())
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    match arguments.action {
        Action::Convert { source, to } => convert(&source, to)?,
        Action::Stats { source, lexicon, json } => {
            let ReadOptions { encoding, strict, .. } = source.options();
            let stats = match lexicon.or_else(|| source.lexicon_format().map(Some)) {
                Some(format) => {
                    Stats::of_lexicon(&source.file, &LexiconOptions { format, encoding, strict })?
                }
                None => Stats::of_corpus(&source)?,
            };
            if json { write_json(&stats)? } else { stats.print()? }
        }
    }
    Ok(Exit::Success)
}

fn convert(source: &Source, output: Output) -> anyhow::Result<()> {
    // A bare list can just as well be read as sentences of one word.
    if let Some(format) = source.lexicon_format().filter(|&format| format != LexiconFormat::List) {
        bail!(
            "{} is a lexicon ({format}), not a corpus; --format reads it as one all the same",
            source.file.display()
        );
    }
    let options = source.options();
    let (mut reader, mut text) = (Reader::open(&source.file, &options)?, String::new());
    let outcome = reader.by_ref().try_for_each(|record| {
        let record = record?;
        if let Some(layer) = output.lacking(&record.sentence) {
            bail!(
                "{}: the sentence has no {layer}, so it cannot be written as {output}",
                record.sentence.origin
            );
        }
        // CoNLL-U is carried through as it is, whichever column its tags were read from.
        let unchanged = Sentence::default();
        let sentence = if output == Output::Conllu && record.source.is_some() {
            &unchanged
        } else {
            &record.sentence
        };
        output.write(
            &mut text,
            sentence,
            record.source.as_deref(),
            options.tags.unwrap_or_default(),
        );
        if text.len() >= BATCH_BYTES {
            write_data(&std::mem::take(&mut text))?;
        }
        Ok(())
    });
    write_data(&text)?;
    for report in reader.reports() {
        note(report);
        report.warnings().iter().for_each(note);
    }
    outcome
}

#[derive(Debug, Default, Serialize)]
struct Stats {
    #[serde(flatten)]
    counts: BTreeMap<&'static str, usize>,
    /// The commonest first.
    tags: Vec<(Symbol, usize)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    features: Vec<(Symbol, usize)>,
    /// How many sentences can judge each stage.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    stages: BTreeMap<StageKind, usize>,
    files: Vec<Report>,
}

const COUNTS: [&str; 8] = [
    "sentences",
    "entries",
    "words",
    "distinct_words",
    "characters",
    "longest_sentence",
    "translated",
    "malformed",
];

fn ranked(counts: impl IntoIterator<Item = (Symbol, usize)>) -> Vec<(Symbol, usize)> {
    counts.into_iter().sorted_by_key(|&(name, count)| (std::cmp::Reverse(count), name)).collect()
}

impl Stats {
    fn of_corpus(source: &Source) -> anyhow::Result<Self> {
        let mut reader = Reader::open(&source.file, &source.options())?;
        let (mut stats, mut vocabulary, mut tags) =
            (Self::default(), FxHashSet::default(), FxHashMap::default());
        let (mut sentences, mut words, mut characters, mut longest) = (0, 0, 0, 0);
        for record in reader.by_ref() {
            let sentence = record?.sentence;
            sentences += 1;
            words += sentence.words.len();
            characters += sentence
                .words
                .text()
                .chars()
                .filter(|character| !character.is_whitespace())
                .count();
            longest = sentence.words.len().max(longest);
            vocabulary.extend(sentence.words.symbols().iter().copied());
            sentence.tags.iter().for_each(|&tag| *tags.entry(tag).or_default() += 1);
            for stage in StageKind::all().filter(|stage| stage.can_judge(&sentence)) {
                *stats.stages.entry(stage).or_default() += 1;
            }
        }
        stats.counts.extend([
            ("sentences", sentences),
            ("words", words),
            ("distinct_words", vocabulary.len()),
        ]);
        stats.counts.extend([("characters", characters), ("longest_sentence", longest)]);
        Ok(Self { tags: ranked(tags), ..stats }.with_files(reader.reports().to_vec()))
    }

    fn of_lexicon(path: &Path, options: &LexiconOptions) -> anyhow::Result<Self> {
        let loaded = lexicon::read(path, options)?;
        let entries = || loaded.entries.iter();
        let counts = [
            ("entries", entries().len()),
            ("distinct_words", entries().map(|entry| entry.word).unique().count()),
            ("translated", entries().filter(|entry| !entry.glosses.is_empty()).count()),
        ];
        let features =
            entries().flat_map(|entry| entry.features.iter().map(|(name, _)| *name).dedup());
        let (tags, features) =
            (ranked(entries().filter_map(|entry| entry.tag).counts()), ranked(features.counts()));
        Ok(Self { counts: counts.into(), tags, features, ..Self::default() }
            .with_files(loaded.reports))
    }

    fn with_files(mut self, files: Vec<Report>) -> Self {
        self.counts.insert("malformed", files.iter().map(|report| report.malformed.len()).sum());
        Self { files, ..self }
    }

    fn print(&self) -> anyhow::Result<()> {
        self.files.iter().try_for_each(say)?;
        for (name, count) in COUNTS.iter().filter_map(|name| Some((name, self.counts.get(name)?))) {
            say(format!("{:<18}{count}", name.replace('_', " ")))?;
        }
        for (name, list) in [("tags", &self.tags), ("features", &self.features)] {
            if !list.is_empty() {
                let items = list.iter().map(|(item, count)| format!("{item} {count}")).join(", ");
                say(format!("{name:<18}{}: {items}", list.len()))?;
            }
        }
        if !self.stages.is_empty() {
            say(format!("{:<18}{}", "can judge", self.stages.keys().join(", ")))?;
        }
        for report in &self.files {
            report.malformed.iter().for_each(note);
            report.notes.iter().for_each(|remark| note(format!("{}: {remark}", report.file)));
        }
        Ok(())
    }
}
