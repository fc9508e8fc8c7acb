//! Reads sentences from a file, a folder or standard input.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rulebench_text::{Lines, Listing, Report, Result, composed, is_composed};

use crate::formats::{Purpose, SourceFile};
use crate::pairing::{Pair, pair_up};
use crate::{Format, ReadOptions, Sentence, TagColumn};

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub sentence: Sentence,
    /// The sentence's lines, if they are CoNLL-U.
    pub source: Option<String>,
}

#[derive(Debug, Default)]
pub struct Loaded {
    pub sentences: Vec<Sentence>,
    /// One for each file.
    pub reports: Vec<Report>,
    /// Where the first CoNLL-U file had its tags.
    pub tag_column: Option<TagColumn>,
}

/// Reads all of `path` into memory. `-` is standard input.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    Reader::open(path, options)?.load()
}

pub fn read_bytes(name: &str, bytes: Vec<u8>, options: &ReadOptions) -> Result<Loaded> {
    let lines = Lines::from_bytes(name, bytes, options.encoding)?;
    let current = Some(Open::Single(Box::new(SourceFile::new(lines, options, Purpose::Corpus)?)));
    Reader { current, options: options.clone(), ..Reader::default() }.load()
}

/// Sentences one at a time, in constant memory apart from the words that it interns.
#[derive(Default)]
pub struct Reader {
    options: ReadOptions,
    purpose: Purpose,
    is_verbatim: bool,
    /// Each file with the file of its translations.
    waiting: VecDeque<(PathBuf, Option<PathBuf>)>,
    current: Option<Open>,
    folder_note: Option<String>,
    tag_column: Option<TagColumn>,
    reports: Vec<Report>,
}

enum Open {
    Single(Box<SourceFile>),
    Pair(Box<Pair>),
}

impl Reader {
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let listing = Listing::of(path)?;
        let waiting = match &options.translations {
            Some(translations) => vec![(path.to_owned(), Some(translations.clone()))],
            None if options.format.is_some() => {
                listing.files.iter().map(|file| (file.clone(), None)).collect()
            }
            None => pair_up(&listing.files),
        };
        let (options, folder_note) = (options.clone(), listing.note());
        Ok(Self { options, waiting: waiting.into(), folder_note, ..Self::default() })
    }

    /// For text to be processed: each line gives a record, even an empty one, or else an error.
    pub fn for_input(path: &Path, format: Format, options: &ReadOptions) -> Result<Self> {
        let options = ReadOptions { format: Some(format), strict: true, ..options.clone() };
        Ok(Self { purpose: Purpose::Input, ..Self::open(path, &options)? })
    }

    /// Leaves new words uninterned, so that memory does not grow with the vocabulary.
    pub fn transient(self) -> Self {
        Self { purpose: Purpose::Stream, ..self }
    }

    /// Leaves translations in the file's own characters, where they would be composed as words are.
    pub fn verbatim(self) -> Self {
        Self { is_verbatim: true, ..self }
    }

    /// One for each file that has been read to its end.
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    fn load(mut self) -> Result<Loaded> {
        let sentences = self.by_ref().map(|record| Ok(record?.sentence)).collect::<Result<_>>()?;
        Ok(Loaded { sentences, reports: self.reports, tag_column: self.tag_column })
    }

    fn next_record(&mut self) -> Result<Option<Record>> {
        loop {
            let record = match &mut self.current {
                Some(Open::Single(file)) => file.next_record()?,
                Some(Open::Pair(pair)) => pair.next_record()?,
                None => None,
            };
            if let Some(mut record) = record {
                if let Some(text) = &mut record.sentence.translation
                    && !self.is_verbatim
                    && !is_composed(text)
                {
                    *text = composed(text).into_owned();
                }
                return Ok(Some(record));
            }
            match self.current.take() {
                Some(Open::Single(file)) => {
                    self.tag_column = self.tag_column.or(file.tag_column());
                    self.reports.push(file.close()?);
                }
                Some(Open::Pair(pair)) => self.reports.extend(pair.close()?),
                None => {}
            }
            if let Some(report) = self.reports.first_mut() {
                report.notes.extend(self.folder_note.take());
            }
            let Some((path, translations)) = self.waiting.pop_front() else { return Ok(None) };
            let (options, purpose) = (&self.options, self.purpose);
            self.current = Some(match translations {
                Some(second) => {
                    Open::Pair(Box::new(Pair::open([&path, &second], options, purpose)?))
                }
                None => Open::Single(Box::new(SourceFile::open(&path, options, purpose)?)),
            });
        }
    }
}

impl Iterator for Reader {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_record().transpose()
    }
}
