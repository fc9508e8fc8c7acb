//! Cuts a file into blocks of lines that can be parsed alone.

use anyhow::{Result, bail};

use super::{brackets, po, sgml, tagged, tmx};
use crate::limits::SENTENCE_BYTES;
use crate::text::{Lines, Sheet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Line,
    /// Up to a blank line, or a rule of `=`.
    Paragraph,
    /// Like a paragraph, but Penn's `.pos` files also have blank lines inside sentences.
    Chunked,
    /// Up to the line on which all brackets are closed. Where trees are indented, a bracket in
    /// the first column starts a new one, so that a missing bracket costs one tree only.
    Balanced {
        is_indented: bool,
    },
    /// Up to this closing tag.
    Until(&'static str),
    /// Up to the next entry of a gettext catalogue.
    Catalogue,
}

#[derive(Debug, Default)]
pub struct Block {
    pub first_line: u32,
    /// Lines with `\n` between them.
    pub text: String,
    /// The first line that is not valid in the file's encoding.
    pub damaged_line: Option<u32>,
    /// How the rows were saved, if the file is a table.
    pub sheet: Option<Sheet>,
    /// Whether lines of markup stand between the sentences, and count as blank.
    is_wrapped: bool,
    /// What followed the closing tag on the block's last line.
    remainder: String,
    tags: tmx::TagFinder,
}

impl Block {
    pub fn of(sheet: Option<Sheet>, is_wrapped: bool) -> Self {
        Self { sheet, is_wrapped, ..Self::default() }
    }

    /// Becomes the next block; false at the end.
    pub fn read(&mut self, lines: &mut Lines, framing: Framing) -> Result<bool> {
        self.text.clear();
        self.text.push_str(&std::mem::take(&mut self.remainder));
        (self.first_line, self.damaged_line) = (lines.number(), None);
        let (mut is_started, mut depth, mut follows_blank) = (!self.text.is_empty(), 0, false);
        let mut catalogue = po::Progress::default();
        while lines.advance()? {
            self.sheet.iter().try_for_each(|sheet| sheet.complete(lines))?;
            let row = self.sheet.map(|sheet| sheet.tabbed(lines.text()));
            let line = row.as_deref().unwrap_or(lines.text());
            let line = if self.is_wrapped { sgml::blanked(line) } else { line };
            if !is_started && framing.passes_over(line) {
                continue;
            }
            let starts_entry = framing == Framing::Catalogue && catalogue.starts_entry(line);
            if is_started && (starts_entry || framing.ends_before(line, follows_blank)) {
                lines.hold();
                break;
            }
            self.append(lines, line, std::mem::replace(&mut is_started, true))?;
            follows_blank = line.trim_start().is_empty();
            let is_complete = match framing {
                Framing::Line => true,
                Framing::Paragraph | Framing::Chunked | Framing::Catalogue => false,
                Framing::Balanced { .. } => {
                    depth += brackets::balance(line);
                    depth <= 0
                }
                Framing::Until(tag) => self.cut_after(tag, line),
            };
            if is_complete {
                break;
            }
        }
        Ok(is_started)
    }

    fn append(&mut self, lines: &Lines, line: &str, is_started: bool) -> Result<()> {
        if is_started {
            self.text.push('\n');
        } else {
            self.first_line = lines.number();
        }
        self.text.push_str(line);
        self.damaged_line = self.damaged_line.or(lines.is_damaged().then(|| lines.number()));
        if let Err(limit) = SENTENCE_BYTES.admit(self.text.len()) {
            bail!(lines.malformed(self.first_line, format!("the sentence is {limit}")));
        }
        Ok(())
    }

    fn cut_after(&mut self, tag: &str, last_line: &str) -> bool {
        let Some(end) = self.tags.end_of_last(tag, last_line) else { return false };
        self.remainder = self.text.split_off(self.text.len() - last_line.len() + end);
        true
    }
}

impl Framing {
    /// Whether `line` only stands between blocks.
    fn passes_over(self, line: &str) -> bool {
        match self {
            Self::Paragraph => is_break(line),
            Self::Chunked => is_break(line) || tagged::is_banner(line),
            Self::Balanced { .. } => brackets::is_wrapping(line),
            Self::Line | Self::Until(_) | Self::Catalogue => false,
        }
    }

    fn ends_before(self, line: &str, follows_blank: bool) -> bool {
        match self {
            Self::Paragraph => is_break(line),
            Self::Chunked if line.trim().is_empty() => false,
            Self::Chunked => is_break(line) || (follows_blank && !tagged::continues_sentence(line)),
            Self::Balanced { is_indented } => is_indented && line.starts_with('('),
            Self::Line | Self::Until(_) | Self::Catalogue => false,
        }
    }
}

fn is_break(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || (line.len() > 9 && line.bytes().all(|byte| byte == b'='))
}
