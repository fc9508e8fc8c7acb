//! A file's own bytes, in which some lines can be replaced and all others stay as they are.

use std::ops::Range;
use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::{Context, Encoding, Lines, Ordered, Result, ensure};

/// The most bytes that any encoding spends on a character.
const CHARACTER_BYTES: usize = 4;

/// Whole lines, with `\n` between them, and what replaces them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Hunk {
    /// Where `before` starts, counted from 1.
    pub line: u32,
    pub before: String,
    pub after: String,
}

impl Hunk {
    /// The hunks that take back `hunks`, which are in order.
    pub fn inverses(hunks: &[Self]) -> Vec<Self> {
        let mut growth = 0;
        let invert = |Self { line, before, after }: &Self| {
            let line = line.saturating_add_signed(growth);
            growth += after.split('\n').count() as i32 - before.split('\n').count() as i32;
            Self { line, before: after.clone(), after: before.clone() }
        };
        hunks.iter().map(invert).collect()
    }
}

#[derive(Debug)]
pub struct Original {
    bytes: Vec<u8>,
    encoding: Encoding,
    /// Each line's bytes without its line end, and its text.
    lines: Vec<(Range<usize>, String)>,
    /// The hash of each line with its number, in order.
    index: OnceLock<Vec<(u64, u32)>>,
}

impl Original {
    pub fn new(name: &str, bytes: Vec<u8>, encoding: Option<Encoding>) -> Result<Self> {
        let (mut source, mut lines) =
            (Lines::from_bytes(name, bytes.clone(), encoding)?, Vec::new());
        ensure!(!source.is_compressed(), "{name} is compressed");
        while source.advance()? {
            lines.push((source.bytes(), source.text().to_owned()));
        }
        Ok(Self { bytes, encoding: source.encoding(), lines, index: OnceLock::new() })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// The line at `index`, counted from 0.
    pub fn line(&self, index: usize) -> &str {
        &self.lines[index].1
    }

    /// Whether the lines from number `line` on are `text`.
    pub fn has_at(&self, line: u32, text: &str) -> bool {
        let mut rest = self.lines.get((line as usize).wrapping_sub(1)..).unwrap_or_default().iter();
        text.split('\n').all(|wanted| rest.next().is_some_and(|(_, found)| found == wanted))
    }

    /// The numbers of the lines at which `text` stands.
    pub fn places_of(&self, text: &str) -> Vec<u32> {
        let index = self.index.get_or_init(|| {
            self.lines.iter().map(|(_, line)| xxh3_64(line.as_bytes())).zip(1..).ordered().collect()
        });
        let first = xxh3_64(text.split('\n').next().unwrap_or_default().as_bytes());
        let rest = &index[index.partition_point(|&(hash, _)| hash < first)..];
        let starts = rest.iter().take_while(|&&(hash, _)| hash == first).map(|&(_, line)| line);
        starts.filter(|&line| self.has_at(line, text)).collect()
    }

    /// The file after `hunks`, which must be in order and stand where they say.
    pub fn with(&self, hunks: &[Hunk]) -> Result<Vec<u8>> {
        let (mut bytes, mut copied) = (Vec::with_capacity(self.bytes.len()), 0);
        for hunk in hunks {
            ensure!(self.has_at(hunk.line, &hunk.before), "line {} has changed", hunk.line);
            let old = &self.lines[hunk.line as usize - 1..][..hunk.before.split('\n').count()];
            bytes.extend(self.bytes.get(copied..old[0].0.start).context("two changes overlap")?);
            self.write_lines(old, &hunk.after, &mut bytes)?;
            copied = old[old.len() - 1].0.end;
        }
        bytes.extend(&self.bytes[copied..]);
        Ok(bytes)
    }

    fn write_lines(
        &self,
        old: &[(Range<usize>, String)],
        text: &str,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let units = old.iter().map(|(range, _)| self.units(range.clone())).collect_vec();
        let spellings =
            units.iter().flatten().map(|(text, bytes)| (text.as_str(), *bytes)).collect();
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                out.extend(self.line_end(
                    old.get(index - 1..).filter(|rest| rest.len() > 1).unwrap_or(&self.lines),
                ));
            }
            self.write_line(&units[index.min(units.len() - 1)], line, &spellings, out)?;
        }
        Ok(())
    }

    /// What stands between the first two of `lines`.
    fn line_end(&self, lines: &[(Range<usize>, String)]) -> &[u8] {
        match lines {
            [(first, _), (second, _), ..] => &self.bytes[first.end..second.start],
            _ => self.encoding.line_ends()[1],
        }
    }

    /// Each character with its bytes. Big5 has two codes for some characters, and its encoder
    /// lacks the Hong Kong ones, so encoding the text again would not give the same file.
    fn units(&self, range: Range<usize>) -> Vec<(String, &[u8])> {
        let (mut rest, mut units) = (&self.bytes[range], Vec::new());
        while !rest.is_empty() {
            let mut lengths = 1..=CHARACTER_BYTES.min(rest.len());
            let length =
                lengths.find(|&length| !self.encoding.decode(&rest[..length]).1).unwrap_or(1);
            units.push((self.encoding.decode(&rest[..length]).0.into_owned(), &rest[..length]));
            rest = &rest[length..];
        }
        units
    }

    fn write_line(
        &self,
        mut old: &[(String, &[u8])],
        mut line: &str,
        spellings: &FxHashMap<&str, &[u8]>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        while let [(text, bytes), rest @ ..] = old
            && let Some(tail) = line.strip_prefix(text)
        {
            out.extend(*bytes);
            (old, line) = (rest, tail);
        }
        let mut kept = old.len();
        while kept > 0
            && let Some(head) = line.strip_suffix(&old[kept - 1].0)
        {
            (kept, line) = (kept - 1, head);
        }
        let mut unused = old[..kept].iter();
        for character in line.split_inclusive(|_| true) {
            let own = (!character.is_ascii())
                .then(|| unused.clone().position(|(text, _)| text == character))
                .flatten();
            match own
                .and_then(|place| unused.nth(place))
                .map(|(_, bytes)| bytes)
                .or(spellings.get(character))
            {
                Some(bytes) => out.extend(*bytes),
                None => out.extend(
                    self.encoding
                        .encode(character)
                        .with_context(|| format!("{} has no {character}", self.encoding))?,
                ),
            }
        }
        old[kept..].iter().for_each(|(_, bytes)| out.extend(*bytes));
        Ok(())
    }
}
