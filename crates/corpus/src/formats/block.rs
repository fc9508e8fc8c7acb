//! Cuts a file into blocks of lines that can be parsed alone.

use rulebench_text::limits::SENTENCE_BYTES;
use rulebench_text::{Lines, Result, Sheet, Table};

use super::boundary::Boundary;
use super::wrapping::Wrapping;
use super::{brackets, po, tagged, tmx};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Line,
    /// Up to a blank line, or a rule of `=`.
    Paragraph,
    /// Up to a boundary that the rows themselves show, or a blank line.
    Rows(Boundary),
    /// From a line that starts with this marker up to the next.
    From(&'static str),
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
    /// The first line that cannot be read, and why.
    pub damage: Option<(u32, String)>,
    /// The opening of the file, if its lines are rows of cells.
    table: Option<Table>,
    /// The one cell of each row that is read.
    cell: Option<usize>,
    wrapping: Wrapping,
    /// For each line of markup that was dropped from the text, its number.
    dropped: Vec<u32>,
    /// What followed the closing tag on the block's last line.
    remainder: String,
    tags: tmx::TagFinder,
}

impl Block {
    pub fn of(table: Option<Table>, cell: Option<usize>, wrapping: Wrapping) -> Self {
        Self { table, cell, wrapping, ..Self::default() }
    }

    fn sheet(&self) -> Option<Sheet> {
        self.table.as_ref().map(|table| table.sheet)
    }

    /// Whether every block differs from the file's own text.
    pub fn is_rewritten(&self) -> bool {
        self.cell.is_some() || self.sheet().is_some_and(|sheet| !sheet.is_plain())
    }

    /// Whether some blocks may.
    pub fn may_be_rewritten(&self) -> bool {
        self.table.is_some() || self.wrapping != Wrapping::None
    }

    /// The number in the file of the block's line at `offset`.
    pub fn line_at(&self, offset: usize) -> u32 {
        let line = self.first_line.saturating_add(offset as u32);
        self.dropped.iter().fold(line, |line, &dropped| line + u32::from(dropped <= line))
    }

    /// What is read of the row `line`.
    fn part_of<'a>(&mut self, line: &'a str, number: u32) -> &'a str {
        if self.table.as_ref().is_some_and(|table| table.repeats_header(line)) {
            return "";
        }
        let Some(place) = self.cell.filter(|_| !line.trim().is_empty()) else { return line };
        line.split('\t').nth(place).unwrap_or_else(|| {
            self.damage.get_or_insert((number, format!("the row has no column {}", place + 1)));
            line
        })
    }

    /// Becomes the next block; false at the end.
    pub fn read(&mut self, lines: &mut Lines, framing: Framing) -> Result<bool> {
        self.text.clear();
        self.text.push_str(&std::mem::take(&mut self.remainder));
        (self.first_line, self.damage) = (lines.number(), None);
        self.dropped.clear();
        let (mut is_started, mut depth, mut follows_blank) = (!self.text.is_empty(), 0, false);
        let mut catalogue = po::Progress::default();
        while lines.advance()? {
            self.sheet().iter().try_for_each(|sheet| sheet.complete(lines))?;
            let row = self.sheet().map(|sheet| sheet.tabbed(lines.text()));
            let Some(line) = self.wrapping.unwrap(row.as_deref().unwrap_or(lines.text())) else {
                self.dropped.extend(is_started.then(|| lines.number()));
                continue;
            };
            let line = self.part_of(&line, lines.number());
            if !is_started && framing.passes_over(line) {
                continue;
            }
            let starts_entry = framing == Framing::Catalogue && catalogue.starts_entry(line);
            if is_started && (starts_entry || framing.ends_before(&self.text, line, follows_blank))
            {
                lines.hold();
                break;
            }
            self.append(lines, line, std::mem::replace(&mut is_started, true))?;
            follows_blank = line.trim_start().is_empty();
            let is_complete = match framing {
                Framing::Line => true,
                Framing::Balanced { .. } => {
                    depth += brackets::balance(line);
                    depth <= 0
                }
                Framing::Until(tag) => self.cut_after(tag, line),
                _ => false,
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
        if lines.is_damaged() {
            self.damage.get_or_insert_with(|| (lines.number(), lines.damage()));
        }
        if let Err(limit) = SENTENCE_BYTES.admit(self.text.len()) {
            return Err(lines
                .malformed(self.first_line, format!("the sentence is {limit}"))
                .into());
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
            Self::Paragraph | Self::Rows(_) | Self::From(_) => is_break(line),
            Self::Chunked => is_break(line) || tagged::is_banner(line),
            Self::Balanced { .. } => brackets::is_wrapping(line),
            Self::Line | Self::Until(_) | Self::Catalogue => false,
        }
    }

    fn ends_before(self, block: &str, line: &str, follows_blank: bool) -> bool {
        match self {
            Self::Paragraph => is_break(line),
            // Where the rows name their sentences, an empty one is only a slip.
            Self::Rows(keys @ Boundary::Keys(_)) => keys.falls_between(block.lines(), line),
            Self::Rows(boundary) => is_break(line) || boundary.falls_between(block.lines(), line),
            Self::From(marker) => line.split_whitespace().next() == Some(marker),
            Self::Chunked if line.trim().is_empty() => false,
            Self::Chunked => is_break(line) || (follows_blank && !tagged::continues_sentence(line)),
            Self::Balanced { is_indented } => is_indented && brackets::starts_tree(line),
            Self::Line | Self::Until(_) | Self::Catalogue => false,
        }
    }
}

fn is_break(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || (line.len() > 9 && line.bytes().all(|byte| byte == b'='))
}
