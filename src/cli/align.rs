//! `rulebench align` and `rulebench align-sentences`

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use itertools::Itertools;
use workbench::corpus;
use workbench::corpus::lexicon::{Dictionary, LexiconOptions};
use workbench::corpus::{ReadOptions, Reader, lexicon};
use workbench::text::{Encoding, Lines, Symbol, composed, guess_language};
use workbench::tools::alignment::{Aligner, Bead, SentenceAligner};
use workbench::tools::bilingual::{Glossary, Script, Splitter, split_sentences};

use super::Exit;
use super::diagnostics::announce_reading;
use super::input::announce_waiting;
use super::output::{counted, note, write_data};

const EXAMPLES: &str = "\
Examples:
  rulebench align pairs.txt
  rulebench align pairs.txt --train tatoeba.tsv news.tmx --lexicon cedict.txt.gz

Each line of FILE is `source words ||| target words`. Its line of output has a link i-j for each
source word i that translates target word j, both counted from 0.";

const SENTENCE_EXAMPLES: &str = "\
Examples:
  rulebench align-sentences book.zh book.en --lexicon cedict.txt.gz > book.tsv
  rulebench align-sentences book.zh book.en --split --all --numbers";

/// How many lines tell a text's language.
const SAMPLE: usize = 200;

/// Link the words of sentence pairs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "rulebench align [FILE] [OPTIONS]")]
pub struct Arguments {
    /// Lines of `source words ||| target words`; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// More parallel text to learn from, in any format, segmented or not
    #[arg(long, value_name = "FILE", num_args = 1..)]
    train: Vec<PathBuf>,
    #[command(flatten)]
    aids: Aids,
}

/// Pair the sentences of a text and its translation
#[derive(Debug, clap::Args)]
#[command(after_help = SENTENCE_EXAMPLES)]
#[command(override_usage = "rulebench align-sentences <SOURCE> <TARGET> [OPTIONS]")]
pub struct SentenceArguments {
    /// The text, a sentence to a line
    source: PathBuf,
    /// Its translation
    target: PathBuf,
    /// Lines are paragraphs: cut them into sentences first
    #[arg(long)]
    split: bool,
    /// Also print the sentences that have no translation
    #[arg(long)]
    all: bool,
    /// Print line numbers instead of the sentences
    #[arg(long)]
    numbers: bool,
    #[command(flatten)]
    aids: Aids,
}

#[derive(Debug, clap::Args)]
struct Aids {
    /// Bilingual lexicons, in either direction
    #[arg(long, value_name = "FILE", num_args = 1..)]
    lexicon: Vec<PathBuf>,
    /// The encoding of the text to align, if it is not to be detected
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Refuse training text and lexicons that have malformed lines
    #[arg(long)]
    strict_input: bool,
}

impl Aids {
    fn glossary(&self, source_sample: &str) -> anyhow::Result<Glossary> {
        let options = LexiconOptions { strict: self.strict_input, ..LexiconOptions::default() };
        let mut entries = Vec::new();
        for path in &self.lexicon {
            let loaded = lexicon::read(path, &options)?;
            announce_reading(path, &loaded.reports);
            entries.extend(loaded.entries);
        }
        Ok(Glossary::new(&Dictionary::new(entries), Some(Script::of_text(source_sample))))
    }

    /// Each line with its number, and the file's name.
    fn lines(&self, path: &Path) -> anyhow::Result<(Vec<(u32, String)>, String)> {
        announce_waiting(path);
        let (mut lines, mut all) = (Lines::open(path, self.encoding)?, Vec::new());
        while let Some(line) = lines.next_line()?.map(str::to_owned) {
            all.push((lines.number(), line));
        }
        Ok((all, lines.name().to_owned()))
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let (mut lines, name) = arguments.aids.lines(&arguments.file)?;
    lines.iter_mut().for_each(|(_, line)| *line = composed(line).into_owned());
    let pairs: Vec<(&str, &str)> =
        lines.iter().map(|(number, line)| sides(&name, *number, line)).try_collect()?;
    let (sources, targets): (Vec<_>, Vec<_>) = pairs.iter().copied().take(SAMPLE).unzip();
    let samples = [sources.join(" "), targets.join(" ")];
    let glossary = arguments.aids.glossary(&samples[0])?;
    let (mut aligner, mut splitter) = (Aligner::default(), glossary.splitter().clone());
    for (source, target) in &pairs {
        aligner.add_pair(source.split_whitespace(), target.split_whitespace());
        // Training text is split as FILE is, as far as FILE shows how.
        let words = source.split_whitespace().chain(target.split_whitespace());
        words
            .filter(|word| !word.is_ascii())
            .for_each(|word| splitter.add(Symbol::new(word).as_str()));
    }
    let [source_language, target_language] =
        samples.map(|it| guess_language(&it).map(String::from));
    let strict = arguments.aids.strict_input;
    let options =
        ReadOptions { source_language, target_language, strict, ..ReadOptions::default() };
    for (path, translations) in corpus::pair_up(&arguments.train) {
        train(&mut aligner, &splitter, &path, &ReadOptions { translations, ..options.clone() })?;
    }
    glossary.advise(&mut aligner);
    let links = aligner.links().into_iter().take(pairs.len());
    let spelled =
        links.map(|links| links.iter().map(|it| format!("{}-{}", it.source, it.target)).join(" "));
    write_data(&spelled.map(|line| line + "\n").collect::<String>())?;
    Ok(Exit::Success)
}

fn sides<'a>(file: &str, number: u32, line: &'a str) -> anyhow::Result<(&'a str, &'a str)> {
    match line.split("|||").collect_vec()[..] {
        [source, target] => Ok((source, target)),
        [blank] if blank.trim().is_empty() => Ok(("", "")),
        [row] if row.contains('\t') => Ok(row.split('\t').next_tuple().unwrap_or_default()),
        _ => {
            bail!("{file}:{number}: expected one ||| between the source words and the target words")
        }
    }
}

fn train(
    aligner: &mut Aligner,
    splitter: &Splitter,
    path: &Path,
    options: &ReadOptions,
) -> anyhow::Result<()> {
    let (mut reader, mut pairs) = (Reader::open(path, options)?.transient(), 0);
    for record in &mut reader {
        let sentence = record?.sentence;
        let Some(translation) = &sentence.translation else { continue };
        let words = &sentence.words;
        let source =
            if words.is_empty() { splitter.split(words.text()) } else { words.iter().collect() };
        aligner.add_pair(source, splitter.split(translation));
        pairs += 1;
    }
    announce_reading(path, reader.reports());
    ensure!(pairs > 0, "{} has no sentence with a translation to learn from", path.display());
    Ok(())
}

pub fn run_on_sentences(arguments: SentenceArguments) -> anyhow::Result<Exit> {
    let (source_lines, _) = arguments.aids.lines(&arguments.source)?;
    let (target_lines, _) = arguments.aids.lines(&arguments.target)?;
    let [source, target] = [&source_lines, &target_lines].map(|it| sentences(it, arguments.split));
    for (path, text) in [(&arguments.source, &source), (&arguments.target, &target)] {
        ensure!(!text.is_empty(), "{} has no sentence", path.display());
        let sample = &text[..text.len().min(SAMPLE)];
        let parts: usize = sample.iter().map(|(_, line)| split_sentences(line).len()).sum();
        if parts > 2 * sample.len() {
            note(format!("{} has many sentences to a line; --split cuts them", path.display()));
        }
    }
    let glossary =
        arguments.aids.glossary(&source.iter().take(SAMPLE).map(|(_, it)| it).join(" "))?;
    let (mut aligner, splitter) = (SentenceAligner::default(), glossary.splitter());
    source.iter().for_each(|(_, text)| aligner.add_source(&splitter.split(&composed(text))));
    target.iter().for_each(|(_, text)| aligner.add_target(&splitter.split(&composed(text))));
    glossary.pairs().for_each(|(word, equivalent)| aligner.add_equivalent(word, equivalent));
    let alignment = aligner.align();
    let cell = |text: &[(u32, &str)], range: &Range<usize>| match arguments.numbers {
        true => text[range.clone()].iter().map(|(number, _)| number).dedup().join(","),
        false => text[range.clone()].iter().map(|(_, text)| text.replace('\t', " ")).join(" "),
    };
    let is_pair = |bead: &&Bead| !bead.source.is_empty() && !bead.target.is_empty();
    let shown = alignment.beads.iter().filter(|bead| arguments.all || is_pair(bead));
    let rows =
        shown.map(|bead| [cell(&source, &bead.source), cell(&target, &bead.target)].join("\t"));
    write_data(&rows.map(|row| row + "\n").collect::<String>())?;
    let pairs = alignment.beads.iter().filter(is_pair).count();
    note(format!(
        "{} and {} with no translation, after {} that found {}",
        counted(pairs, "pair"),
        counted(alignment.beads.len() - pairs, "sentence"),
        counted(alignment.rounds, "round"),
        counted(alignment.new_anchors, "new anchor"),
    ));
    Ok(Exit::Success)
}

/// Each sentence with the number of its line.
fn sentences(lines: &[(u32, String)], split: bool) -> Vec<(u32, &str)> {
    let all = lines.iter().flat_map(|(number, line)| {
        let parts = if split { split_sentences(line) } else { vec![line.trim()] };
        parts.into_iter().map(|part| (*number, part))
    });
    all.filter(|(_, text)| !text.is_empty()).collect()
}
