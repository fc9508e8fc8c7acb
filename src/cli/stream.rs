//! Runs a filter in constant memory and on all cores, with its output in the order of its input.

use std::path::PathBuf;

use anyhow::bail;
use workbench::Workspace;
use workbench::corpus::{Origin, ReadOptions, Reader, Record, TagColumn};
use workbench::engine::RunError;
use workbench::text::{Encoding, Error, Malformed, parallel};

use super::input::announce_waiting;
use super::output::{counted, note, write_data};
use super::record::Input;

/// The most records that are worked on at once; as many more may be waiting.
const BATCH: usize = 256;

/// The file that a filter reads.
#[derive(Debug, clap::Args)]
pub struct Text {
    /// The input; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The input's encoding [default: detected]
    #[arg(long)]
    encoding: Option<Encoding>,
}

/// How far that file is annotated already.
#[derive(Debug, Default, clap::Args)]
pub struct Annotation {
    /// What the input is; words and tags that it gives are kept
    #[arg(long, value_name = "KIND", value_enum, default_value_t)]
    pub from: Input,
    /// The CoNLL-U column that holds the tags [default: the gold's]
    #[arg(long, value_name = "COLUMN", value_enum)]
    tags: Option<TagColumn>,
    /// The character between a word and its tag in the input [default: detected]
    #[arg(long, value_name = "CHAR")]
    tag_separator: Option<char>,
}

/// A filter's input, before it is read.
pub struct Stream {
    reader: Reader,
    is_strict: bool,
    pub column: TagColumn,
}

impl Text {
    pub fn is_folder(&self) -> bool {
        self.file.is_dir()
    }

    pub fn open(&self, annotation: &Annotation, workspace: &Workspace) -> anyhow::Result<Stream> {
        let (encoding, &Annotation { from, tags, tag_separator }) = (self.encoding, annotation);
        let given = ReadOptions { encoding, tags, tag_separator, ..ReadOptions::default() };
        let options = workspace.options_for(&self.file, &given);
        // Left to detection, an empty UPOS column would be read from XPOS instead of being filled.
        let column = options.tags.unwrap_or(workspace.tag_column());
        let options = ReadOptions { translations: None, tags: Some(column), ..options };
        announce_waiting(&self.file);
        if from == Input::Text && self.is_annotated() {
            let file = self.file.display();
            note(format!("warning: {file} is annotated, but is read as plain text; see --from"));
        }
        let reader = Reader::for_input(&self.file, from.format(), &options)?;
        Ok(Stream { reader, is_strict: options.strict, column })
    }

    /// Only a regular file can be looked into without using it up.
    fn is_annotated(&self) -> bool {
        let options = ReadOptions { encoding: self.encoding, ..ReadOptions::default() };
        let first = || Reader::open(&self.file, &options).ok()?.transient().next()?.ok();
        self.file.is_file() && first().is_some_and(|record| !record.sentence.tags.is_empty())
    }
}

impl Stream {
    /// Writes `answer` of each record to standard output, or `blank` for one that has none.
    pub fn filter(
        self,
        blank: &'static str,
        answer: impl Fn(Record) -> anyhow::Result<String> + Sync,
    ) -> anyhow::Result<()> {
        let on_fault = if self.is_strict { OnFault::Stop } else { OnFault::Write(blank) };
        filter(remarking(self.reader), on_fault, |record| {
            let Origin { file, line } = record.sentence.origin;
            if record.sentence.words.text().trim().is_empty() {
                return Ok(blank.to_owned());
            }
            answer(record).map_err(|error| {
                match matches!(error.downcast_ref(), Some(RunError::RuleBase(_))) {
                    true => error,
                    false => {
                        Malformed { file: file.to_string(), line, cause: format!("{error:#}") }
                            .into()
                    }
                }
            })
        })
    }
}

/// What a filter does with a record that it cannot read or process.
#[derive(Clone, Copy, Debug)]
enum OnFault {
    Stop,
    /// Names it, writes this in its place so that the records still line up, and fails at the end.
    Write(&'static str),
}

/// The records of `reader`. At their end, says what was detected unless it was plain UTF-8.
fn remarking(mut reader: Reader) -> impl Iterator<Item = anyhow::Result<Record>> + Send {
    std::iter::from_fn(move || {
        let next = reader.next();
        for report in reader.reports().iter().filter(|_| next.is_none()) {
            if report.encoding != Encoding::UTF_8 {
                note(report);
            }
            report.warnings().iter().for_each(note);
        }
        next.map(|record| Ok(record?))
    })
}

/// A record is answered as soon as no other is waiting, so a program at the other end of a pipe
/// can ask one thing at a time.
fn filter(
    records: impl Iterator<Item = anyhow::Result<Record>> + Send + 'static,
    on_fault: OnFault,
    answer: impl Fn(Record) -> anyhow::Result<String> + Sync,
) -> anyhow::Result<()> {
    let (sender, waiting) = crossbeam_channel::bounded(BATCH);
    // Not joined on failure: it may be waiting for input that never comes.
    let reader = std::thread::spawn(move || {
        for record in records {
            let is_fatal = record.as_ref().is_err_and(|error| !is_malformed(error));
            if sender.send(record).is_err() || is_fatal {
                break;
            }
        }
    });
    let mut faults = 0;
    while let Ok(first) = waiting.recv() {
        let batch: Vec<_> = std::iter::once(first).chain(waiting.try_iter()).take(BATCH).collect();
        let answers = parallel::map_owned(batch, |record| answer(record?));
        faults += write_batch(answers, on_fault)?;
    }
    if reader.join().is_err() {
        bail!("reading stopped before the end of the input");
    }
    if faults > 0 {
        bail!("{} left unanswered", counted(faults, "sentence"));
    }
    Ok(())
}

/// Gives the number of faults that were passed over.
fn write_batch(answers: Vec<anyhow::Result<String>>, on_fault: OnFault) -> anyhow::Result<usize> {
    let (mut text, mut faults) = (String::new(), 0);
    for answer in answers {
        match (answer, on_fault) {
            (Ok(answer), _) => text += &answer,
            (Err(error), OnFault::Write(blank)) if is_malformed(&error) => {
                note(format!("error: {error}"));
                text += blank;
                faults += 1;
            }
            (Err(error), _) => {
                write_data(&text)?;
                return Err(error);
            }
        }
    }
    write_data(&text)?;
    Ok(faults)
}

/// Whether only one record is at fault.
fn is_malformed(error: &anyhow::Error) -> bool {
    error.is::<Malformed>()
        || matches!(error.downcast_ref().map(Error::root), Some(Error::Malformed(_)))
}
