//! Cuts a file into blocks of lines that can be parsed alone.

use anyhow::{Result, bail};

use super::brackets;
use crate::limits::SENTENCE_BYTES;
use crate::text::Lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Line,
    /// Up to a blank line, or a rule of `=`.
    Paragraph,
    /// Up to the line on which all brackets are closed. Where trees are indented, a bracket in
    /// the first column starts a new one, so that a missing bracket costs one tree only.
    Balanced {
        is_indented: bool,
    },
    /// Up to this closing tag.
    Until(&'static str),
}

#[derive(Debug, Default)]
pub struct Block {
    pub first_line: u32,
    /// Lines with `\n` between them.
    pub text: String,
    /// The first line that is not valid in the file's encoding.
    pub damaged_line: Option<u32>,
    /// What followed the closing tag on the block's last line.
    remainder: String,
}

impl Block {
    /// Becomes the next block; false at the end.
    pub fn read(&mut self, lines: &mut Lines, framing: Framing) -> Result<bool> {
        self.text.clear();
        self.text.push_str(&std::mem::take(&mut self.remainder));
        (self.first_line, self.damaged_line) = (lines.number(), None);
        let (mut is_started, mut depth) = (!self.text.is_empty(), 0);
        while lines.advance()? {
            let line = lines.text();
            match framing {
                Framing::Paragraph if is_break(line) && is_started => break,
                Framing::Paragraph if is_break(line) => continue,
                Framing::Balanced { .. } if !is_started && brackets::is_wrapping(line) => continue,
                Framing::Balanced { is_indented: true } if is_started && line.starts_with('(') => {
                    lines.hold();
                    break;
                }
                _ => self.append(lines, std::mem::replace(&mut is_started, true))?,
            }
            let is_complete = match framing {
                Framing::Line => true,
                Framing::Paragraph => false,
                Framing::Balanced { .. } => {
                    depth += brackets::balance(lines.text());
                    depth <= 0
                }
                Framing::Until(tag) => self.cut_after(tag, lines.text()),
            };
            if is_complete {
                break;
            }
        }
        Ok(is_started)
    }

    fn append(&mut self, lines: &Lines, is_started: bool) -> Result<()> {
        if is_started {
            self.text.push('\n');
        } else {
            self.first_line = lines.number();
        }
        self.text.push_str(lines.text());
        self.damaged_line = self.damaged_line.or(lines.is_damaged().then(|| lines.number()));
        if let Err(limit) = SENTENCE_BYTES.admit(self.text.len()) {
            bail!(lines.malformed(self.first_line, format!("the sentence is {limit}")));
        }
        Ok(())
    }

    fn cut_after(&mut self, tag: &str, last_line: &str) -> bool {
        let Some(place) = last_line.rfind(tag) else { return false };
        self.remainder = self.text.split_off(self.text.len() - last_line.len() + place + tag.len());
        true
    }
}

fn is_break(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || (line.len() > 9 && line.bytes().all(|byte| byte == b'='))
}
