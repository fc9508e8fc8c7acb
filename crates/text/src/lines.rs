//! Decoded lines from a file, a gzip stream or standard input, in constant memory.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::conflict::is_conflict_marker;
use crate::encoding::Guess;
use crate::limits::SENTENCE_BYTES;
use crate::{Context, Encoding, Malformed, MergeConflict, Result, bail, printable};

/// How much is read at once, and so how much formats and encodings are detected from.
const WINDOW: usize = 128 << 10;
const GZIP: &[u8] = b"\x1f\x8b";
const NOT_TEXT: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or an Office document; unpack it, or save it as CSV or text"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save it as CSV or text"),
    (b"%PDF-", "a PDF document; save it as text"),
    (b"BZh91AY", "compressed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ\0", "compressed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

/// Lines end at LF, CR LF or CR. Until a byte outside ASCII comes, the encoding stays open.
pub struct Lines {
    name: String,
    input: Box<dyn Read + Send>,
    is_compressed: bool,
    is_exhausted: bool,
    /// What one read fills, on its way to the window.
    arrivals: Vec<u8>,
    window: Vec<u8>,
    /// Where the window starts in the input, and where the next line starts in the window.
    offset: usize,
    next: usize,
    guess: Option<Guess>,
    number: u32,
    /// How many more lines have been joined to the current one.
    joined: u32,
    text: String,
    bytes: Range<usize>,
    is_damaged: bool,
    is_held: bool,
    /// The first line that opens an unresolved conflict of a merge.
    conflict: Option<u32>,
}

impl Lines {
    /// `-` is standard input.
    pub fn open(path: &Path, encoding: Option<Encoding>) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new("<stdin>", Box::new(io::stdin()), encoding);
        }
        let name = path.to_string_lossy();
        let file = File::open(path).with_context(|| format!("cannot read {}", printable(&name)))?;
        Self::new(&name, Box::new(file), encoding)
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>, encoding: Option<Encoding>) -> Result<Self> {
        Self::new(name, Box::new(Cursor::new(bytes)), encoding)
    }

    fn new(name: &str, input: Box<dyn Read + Send>, encoding: Option<Encoding>) -> Result<Self> {
        let mut lines = Self {
            name: name.to_owned(),
            input,
            is_compressed: false,
            is_exhausted: false,
            arrivals: vec![0; WINDOW],
            window: Vec::new(),
            offset: 0,
            next: 0,
            guess: None,
            number: 0,
            joined: 0,
            text: String::new(),
            bytes: 0..0,
            is_damaged: false,
            is_held: false,
            conflict: None,
        };
        while lines.window.len() < 4 && !lines.window.contains(&b'\n') && lines.fill()? {}
        if lines.window.starts_with(GZIP) {
            lines.decompress()?;
        }
        if let Some((_, kind)) = NOT_TEXT.iter().find(|(magic, _)| lines.window.starts_with(magic))
        {
            bail!("{} is {kind}", printable(name));
        }
        // `utf-16` names no byte order, so a mark overrules it.
        let marked = Encoding::marked(&lines.window);
        let is_wide = |encoding: Encoding| encoding.line_ends()[0].len() == 2;
        let given = encoding.filter(|&given| !(is_wide(given) && marked.is_some_and(is_wide)));
        lines.guess = given.or(marked).map(|encoding| Guess { encoding, is_sure: true });
        Ok(lines)
    }

    fn decompress(&mut self) -> Result<()> {
        let rest = std::mem::replace(&mut self.input, Box::new(io::empty()));
        let start = Cursor::new(std::mem::take(&mut self.window));
        self.input = Box::new(MultiGzDecoder::new(start.chain(rest)));
        (self.is_compressed, self.is_exhausted) = (true, false);
        self.read_ahead()
    }

    /// Reads once, so that a pipe's line is answered before the next one is typed.
    fn fill(&mut self) -> Result<bool> {
        if self.is_exhausted {
            return Ok(false);
        }
        self.window.drain(..self.next);
        self.offset += std::mem::take(&mut self.next);
        let outcome = loop {
            match self.input.read(&mut self.arrivals) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        let count = *outcome.as_ref().unwrap_or(&0);
        self.window.extend_from_slice(&self.arrivals[..count]);
        self.is_exhausted = count == 0;
        let kind = if self.is_compressed { "unpack" } else { "read" };
        outcome.with_context(|| format!("cannot {kind} {}", printable(&self.name)))?;
        Ok(count > 0)
    }

    /// Waits for enough input to detect its format from.
    pub fn read_ahead(&mut self) -> Result<()> {
        while self.window.len() - self.next < WINDOW && self.fill()? {}
        Ok(())
    }

    /// The coming lines that have already arrived, with `\n` between them.
    pub fn preview(&mut self) -> String {
        self.upcoming(usize::MAX)
    }

    /// The coming lines, as far as they lie within so many `bytes`.
    pub(super) fn peek(&mut self, bytes: usize) -> Result<String> {
        while self.window.len() - self.next < bytes && self.fill()? {}
        Ok(self.upcoming(bytes))
    }

    fn upcoming(&mut self, bytes: usize) -> String {
        let rest = &self.window[self.next..];
        if self.guess.is_none() && !rest.is_ascii() {
            self.guess = Some(Encoding::guess(rest));
        }
        let (text, _) = self.encoding().decode(&rest[..bytes.min(rest.len())]);
        let mut text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        if !self.is_exhausted || bytes < rest.len() {
            text.truncate(text.rfind('\n').or_else(|| text.rfind(' ')).unwrap_or(text.len()));
        }
        text.replace(['\u{feff}', '\x1a'], "")
    }

    /// The next line, which must be valid in the file's encoding.
    pub fn next_line(&mut self) -> Result<Option<&str>> {
        if !self.advance()? {
            return Ok(None);
        }
        if self.is_damaged {
            return Err(self.malformed(self.number, self.damage()).into());
        }
        Ok(Some(&self.text))
    }

    /// Moves to the next line; false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.is_held) {
            return Ok(true);
        }
        let length = self.find_line_end()?;
        if self.next == self.window.len() {
            return Ok(false);
        }
        let ending = self.measure_line_end(length)?;
        let mut line = self.next..self.next + length;
        if self.guess.is_none() && !self.window[line.clone()].is_ascii() {
            self.guess = Some(Encoding::guess(&self.window[self.next..]));
        }
        self.next = line.end + ending;
        // Files joined with `cat` have marks in the middle, and DOS ends a file with Ctrl-Z.
        let mark = self.encoding().byte_order_mark();
        while !mark.is_empty() && self.window[line.clone()].starts_with(mark) {
            line.start += mark.len();
        }
        if ending == 0 && mark.len() != 2 && self.window[line.clone()].ends_with(b"\x1a") {
            line.end -= 1;
        }
        let (text, is_damaged) = self.encoding().decode(&self.window[line.clone()]);
        self.text.clear();
        self.text.push_str(&text);
        self.is_damaged = is_damaged;
        self.bytes = self.offset + line.start..self.offset + line.end;
        self.number = self.number.saturating_add(1 + std::mem::take(&mut self.joined));
        if is_conflict_marker(&self.text) {
            self.conflict.get_or_insert(self.number);
        }
        Ok(true)
    }

    /// Passes over so many lines.
    pub fn skip(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.advance().map(drop))
    }

    /// Adds the next `count` lines to the current one, which keeps its number.
    pub(super) fn join(&mut self, count: usize) -> Result<()> {
        let (number, start) = (self.number, self.bytes.start);
        let (mut text, mut is_damaged) = (self.text.clone(), self.is_damaged);
        for _ in 0..count {
            if self.advance()? {
                text = text + "\n" + &self.text;
                is_damaged |= self.is_damaged;
            }
        }
        self.joined += self.number - number;
        (self.number, self.bytes.start, self.text, self.is_damaged) =
            (number, start, text, is_damaged);
        Ok(())
    }

    /// The length of the coming line, all of which is then in the window.
    fn find_line_end(&mut self) -> Result<usize> {
        let [carriage_return, line_feed] = self.encoding().line_ends();
        let (width, mut length) = (line_feed.len(), 0);
        loop {
            let rest = &self.window[self.next + length..];
            let found = if width == 1 {
                rest.iter().position(|&byte| byte == b'\n' || byte == b'\r')
            } else {
                rest.chunks(width).position(|unit| unit == line_feed || unit == carriage_return)
            };
            length += found.unwrap_or(rest.len() / width) * width;
            if let Err(limit) = SENTENCE_BYTES.admit(length) {
                return Err(self.malformed(self.number + 1, format!("the line is {limit}")).into());
            }
            if found.is_some() {
                return Ok(length);
            }
            if !self.fill()? {
                return Ok(self.window.len() - self.next);
            }
        }
    }

    /// CR CR LF, which comes of converting a file twice, is one line end too.
    fn measure_line_end(&mut self, length: usize) -> Result<usize> {
        let [carriage_return, line_feed] = self.encoding().line_ends();
        let width = line_feed.len();
        for count in 1..=3 {
            while self.window.len() < self.next + length + count * width && self.fill()? {}
            let unit = self.window.get(self.next + length + (count - 1) * width..).unwrap_or(&[]);
            if unit.starts_with(line_feed) {
                return Ok(count * width);
            }
            if !unit.starts_with(carriage_return) {
                return Ok(if count == 1 { 0 } else { width });
            }
        }
        Ok(width)
    }

    /// Makes the next [`Lines::advance`] stay on this line.
    pub fn hold(&mut self) {
        self.is_held = true;
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Counted from 1.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// Where the line's text lies in the input.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    pub fn is_damaged(&self) -> bool {
        self.is_damaged
    }

    /// The cause to give for a damaged line.
    pub fn damage(&self) -> String {
        format!(
            "bytes that are not {}; if that is the wrong encoding, give --encoding",
            self.encoding()
        )
    }

    pub fn malformed(&self, line: u32, cause: String) -> Malformed {
        Malformed { file: self.name.clone(), line, cause }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn encoding(&self) -> Encoding {
        self.guess.map(|guess| guess.encoding).unwrap_or_default()
    }

    pub(super) fn conflict(&self) -> Option<MergeConflict> {
        self.conflict.map(|line| MergeConflict { line })
    }

    pub fn is_encoding_sure(&self) -> bool {
        self.guess.is_none_or(|guess| guess.is_sure)
    }

    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }
}
