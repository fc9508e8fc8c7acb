//! `rulebench corpus`

mod stats;

use std::path::PathBuf;

use anyhow::bail;
use stats::Stats;
use workbench::corpus::lexicon::{LexiconFormat, LexiconOptions};
use workbench::corpus::{Output, ReadOptions, Reader, Record, Sentence};
use workbench::format_as_lexicon;

use super::Exit;
use super::diagnostics::announce_reading;
use super::input::{InputFlags, announce_waiting};
use super::output::{write_data, write_json};

const EXAMPLES: &str = "\
Examples:
  rulebench corpus stats train.txt
  rulebench corpus stats --lexicon cedict.txt.gz
  rulebench corpus convert treebank/ --to tagged > train.txt
  rulebench corpus convert tokens.csv --columns sentence,word,_,tag --to conllu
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
    /// A file, gzipped or not, or a folder; - is standard input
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
        format_as_lexicon(&self.file, &self.options())
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let (Action::Convert { source, .. } | Action::Stats { source, .. }) = &arguments.action;
    announce_waiting(&source.file);
    match arguments.action {
        Action::Convert { source, to } => convert(&source, to)?,
        Action::Stats { source, lexicon, json } => {
            let ReadOptions { encoding, columns, strict, .. } = source.options();
            let stats = match lexicon.or_else(|| source.lexicon_format().map(Some)) {
                Some(format) => Stats::of_lexicon(
                    &source.file,
                    &LexiconOptions { format, encoding, columns, strict },
                )?,
                None => Stats::of_corpus(&source.file, &source.options())?,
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
    let (mut reader, mut text) = (Reader::open(&source.file, &options)?.verbatim(), String::new());
    let outcome = reader.by_ref().try_for_each(|record| {
        let Record { mut sentence, source } = record?;
        if let Some(layer) = output.lacking(&sentence) {
            let origin = sentence.origin;
            bail!("{origin}: the sentence has no {layer}, so it cannot be written as {output}");
        }
        // CoNLL-U is carried through as it is, whichever column its tags were read from.
        if output == Output::Conllu && source.is_some() {
            sentence = Sentence::default();
        }
        output.write(&mut text, &sentence, source.as_deref(), options.tags.unwrap_or_default());
        if text.len() >= BATCH_BYTES {
            write_data(&std::mem::take(&mut text))?;
        }
        Ok(())
    });
    write_data(&text)?;
    announce_reading(&source.file, reader.reports());
    outcome
}
