//! A block of a source file while it is being changed.

use std::ops::Range;

use rulebench_text::{Context, Order, Result};

use crate::formats::collector::offset_in;

/// Replacements in a block, each named by slices of it.
pub struct Draft<'a> {
    pub block: &'a str,
    replacements: Vec<(Range<usize>, String)>,
}

impl<'a> Draft<'a> {
    pub fn of(block: &'a str) -> Self {
        Self { block, replacements: Vec::new() }
    }

    fn range(&self, part: &str) -> Range<usize> {
        offset_in(self.block, part)..offset_in(self.block, part) + part.len()
    }

    /// What stands after `first` and before `second`.
    pub fn between(&self, first: &str, second: &str) -> &'a str {
        &self.block[self.range(first).end..self.range(second).start]
    }

    /// The parts of `whole` before and after its `part`.
    pub fn around(&self, whole: &str, part: &str) -> (&'a str, &'a str) {
        (self.between(&whole[..0], part), self.between(part, &whole[whole.len()..]))
    }

    pub fn replace(&mut self, part: &str, text: impl Into<String>) {
        self.replacements.push((self.range(part), text.into()));
    }

    pub fn insert_before(&mut self, part: &str, text: impl Into<String>) {
        self.replace(&part[..0], text);
    }

    pub fn insert_after(&mut self, part: &str, text: impl Into<String>) {
        self.replace(&part[part.len()..], text);
    }

    /// Puts `text` between the parts of `word`, in place of any space there.
    pub fn split(&mut self, word: &str, byte: usize, text: String) {
        self.replace(&word[word[..byte].trim_end().len()..byte], text);
    }

    pub fn finish(mut self) -> Result<String> {
        self.replacements.order_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut copied) = (String::new(), 0);
        for (range, replacement) in self.replacements {
            text += self.block.get(copied..range.start).context("two changes overlap")?;
            text += &replacement;
            copied = range.end;
        }
        Ok(text + &self.block[copied..])
    }
}
