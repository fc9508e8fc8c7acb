//! What reading a file found out, so that nothing is guessed or skipped in silence.

use std::fmt;

use crate::{Encoding, Languages, Lines, Result, bail, printable};

/// How many malformed records a warning lists before it only counts them.
const LISTED: usize = 20;

/// A sentence or entry that could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize)]
#[error("{}:{line}: {}", printable(file), printable(cause))]
pub struct Malformed {
    pub file: String,
    pub line: u32,
    pub cause: String,
}

/// Displays as the one line that says what was detected.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Report {
    pub file: String,
    pub format: String,
    pub encoding: Encoding,
    pub compressed: bool,
    /// How many sentences or entries were read.
    pub count: usize,
    /// What is counted, in the singular and the plural.
    #[serde(skip)]
    unit: [&'static str; 2],
    /// Only parallel text has them.
    pub languages: Option<Languages>,
    pub malformed: Vec<Malformed>,
    pub notes: Vec<String>,
}

impl Report {
    pub fn new(lines: &Lines, format: String, unit: [&'static str; 2]) -> Self {
        let (file, encoding, compressed) =
            (lines.name().to_owned(), lines.encoding(), lines.is_compressed());
        Self { file, format, encoding, compressed, unit, ..Self::default() }
    }

    /// Notes a malformed record, or refuses it if input is `strict`.
    pub fn skip(&mut self, malformed: Malformed, strict: bool) -> Result<(), Malformed> {
        if strict {
            return Err(malformed);
        }
        self.malformed.push(malformed);
        Ok(())
    }

    /// Completes the report once `lines` are at their end. A file with nothing but faults is refused.
    pub fn close(&mut self, lines: &Lines) -> Result<()> {
        self.encoding = lines.encoding();
        self.notes.extend(lines.conflict().map(|conflict| conflict.to_string()));
        if !lines.is_encoding_sure() {
            let guess = self.encoding;
            self.notes
                .push(format!("too little text to be sure of {guess}; --encoding settles it"));
        }
        if let Some(first) = self.malformed.first().filter(|_| self.count == 0) {
            bail!("{first} (nothing in the file reads as {}; see --format)", self.format);
        }
        Ok(())
    }

    /// The malformed records and the notes, one to a line.
    pub fn warnings(&self) -> Vec<String> {
        let file = printable(&self.file);
        let mut lines: Vec<_> =
            self.malformed.iter().take(LISTED).map(Malformed::to_string).collect();
        let count = self.malformed.len();
        if count > 0 {
            let unit = self.unit[usize::from(count != 1)];
            let rest = if count > LISTED { " (`corpus stats` lists all)" } else { "" };
            lines.push(format!(
                "{file}: skipped {count} malformed {unit}{rest}; --strict-input refuses them"
            ));
        }
        lines.extend(self.notes.iter().map(|note| format!("{file}: {}", printable(note))));
        lines
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", printable(&self.file), printable(&self.format))?;
        if let Some(Languages { source, target }) = &self.languages {
            let [source, target] =
                [source, target].map(|code| if code.is_empty() { "?" } else { code });
            write!(formatter, ", {} to {}", printable(source), printable(target))?;
        }
        let (gzip, unit) =
            (if self.compressed { ", gzip" } else { "" }, self.unit[usize::from(self.count != 1)]);
        write!(formatter, ", {}{gzip}, {} {unit}", self.encoding, self.count)?;
        match self.malformed.len() {
            0 => Ok(()),
            count => write!(formatter, ", {count} malformed"),
        }
    }
}
