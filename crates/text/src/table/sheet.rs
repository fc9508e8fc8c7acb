//! The rows and cells of a table, as a spreadsheet or a person saved it.

use std::borrow::Cow;

use itertools::Itertools;

use crate::{Lines, Result};

/// How far a quoted cell may run past its first line before its quote counts as unclosed.
const CELL_BYTES: usize = 16 << 10;

pub(super) const BARS: &str = "|||";

/// A way of saving rows. A cell's own tabs and line breaks are read as spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    /// Quotes round a cell are no part of it.
    Quoted { delimiter: char },
    /// Tabs between the cells, and quotes that are the text's own unless only a spreadsheet
    /// would have put them there. Most rows have `width` cells.
    Plain { width: usize },
    /// `|||` between the cells, as word aligners have it. All quotes are the text's own.
    Bars,
}

#[derive(Debug)]
pub struct Row<'a> {
    pub cells: Vec<Cow<'a, str>>,
    /// Whether a cell starts a quotation that nothing closes, and so keeps its quote.
    pub is_unclosed: bool,
    /// All its lines.
    pub text: &'a str,
}

impl Sheet {
    /// The plain sheet that starts with `preview`.
    pub fn plain(preview: &str) -> Self {
        let widths =
            preview.lines().map(|line| line.split('\t').count()).filter(|&width| width > 1);
        let usual = widths.counts().into_iter().max_by_key(|&(width, rows)| (rows, width));
        Self::Plain { width: usual.map_or(2, |(width, _)| width) }
    }

    /// Whether `line` only tells Excel the delimiter, as `sep=;` does.
    pub fn is_delimiter_hint(line: &str) -> bool {
        line.trim().trim_matches('"').strip_prefix("sep=").is_some_and(|rest| rest.len() <= 1)
    }

    /// The first row of `text`.
    pub fn row(self, text: &str) -> Row<'_> {
        if self == Self::Bars {
            let text = text.split('\n').next().unwrap_or_default();
            let cells = text.split(BARS).map(|cell| cell.trim().replace('\t', " ").into());
            return Row { cells: cells.collect(), is_unclosed: false, text };
        }
        let row = self.cut(text);
        let Self::Plain { width } = self else { return row };
        // Lines that are rows in their own right only happen to open and close a quotation.
        let is_short = |line: &str| {
            !line.trim().is_empty() && line.split('\t').count() < width.min(row.cells.len())
        };
        if row.cells.len() > 1 && (!row.text.contains('\n') || row.text.lines().any(is_short)) {
            return row;
        }
        let text = text.split('\n').next().unwrap_or_default();
        Row { cells: text.split('\t').flat_map(|cell| self.cut(cell).cells).collect(), text, ..row }
    }

    /// The rows of `text`, each on one line and with tabs between its cells.
    pub fn tabbed(self, text: &str) -> Cow<'_, str> {
        if self.is_plain() && !text.contains('"') {
            return text.into();
        }
        self.rows(text).map(|row| row.cells.join("\t")).join("\n").into()
    }

    pub fn rows(self, text: &str) -> impl Iterator<Item = Row<'_>> {
        let mut rest = Some(text);
        std::iter::from_fn(move || {
            let row = self.row(rest?);
            rest = rest?.get(row.text.len() + 1..);
            Some(row)
        })
    }

    /// Makes the current line of `lines` a whole row, if a quoted cell goes on in the next ones.
    pub fn complete(self, lines: &mut Lines) -> Result<()> {
        if lines.text().contains('"') && self.row(lines.text()).is_unclosed {
            let following = lines.peek(CELL_BYTES)?;
            let text = format!("{}\n{following}", lines.text());
            lines.join(self.row(&text).text.matches('\n').count())?;
        }
        Ok(())
    }

    pub fn is_plain(self) -> bool {
        matches!(self, Self::Plain { .. })
    }

    pub fn delimiter(self) -> char {
        match self {
            Self::Quoted { delimiter } => delimiter,
            Self::Plain { .. } => '\t',
            Self::Bars => '|',
        }
    }

    fn cut(self, text: &str) -> Row<'_> {
        let (mut cells, mut is_unclosed, mut rest) = (Vec::new(), false, text);
        loop {
            let opened = rest.trim_start_matches(' ').strip_prefix('"');
            let opened =
                opened.filter(|inside| !(self.delimiter() == '\t' && inside.starts_with('\t')));
            let closed = opened.and_then(up_to_closing_quote);
            is_unclosed |= opened.is_some() && closed.is_none();
            match closed.filter(|&(inside, after)| self.is_quoted(inside, after)) {
                Some((inside, after)) => {
                    let parts = inside.split(['\t', '\n']).map(str::trim);
                    let cell = parts.filter(|part| !part.is_empty()).join(" ");
                    cells.push(cell.replace("\"\"", "\"").into());
                    rest = after;
                }
                None => {
                    let cell;
                    (cell, rest) =
                        rest.split_at(rest.find([self.delimiter(), '\n']).unwrap_or(rest.len()));
                    let cell = if self.is_plain() { cell } else { cell.trim() };
                    cells.push(if cell.contains('\t') {
                        cell.replace('\t', " ").into()
                    } else {
                        cell.into()
                    });
                }
            }
            match rest.strip_prefix(self.delimiter()) {
                Some(next) => rest = next,
                None => return Row { cells, is_unclosed, text: &text[..text.len() - rest.len()] },
            }
        }
    }

    /// Whether the quotes round `inside` mark off a cell.
    fn is_quoted(self, inside: &str, after: &str) -> bool {
        let ends_cell = after.is_empty() || after.starts_with([self.delimiter(), '\n']);
        // A corpus has words that are one quote, and two such words are no pair.
        let opens_with_word = inside.starts_with([self.delimiter(), '\n']) && inside.contains('\n');
        // A lone `""` in the middle is where one quotation ends and the next begins.
        let doubled = inside.matches("\"\"").count();
        let needs_them = inside.contains(['\t', '\n'])
            || inside.starts_with('"')
            || inside.ends_with('"')
            || (doubled > 0 && doubled.is_multiple_of(2));
        ends_cell && !opens_with_word && (!self.is_plain() || needs_them)
    }
}

/// What stands before and after the first quote that is not doubled.
fn up_to_closing_quote(text: &str) -> Option<(&str, &str)> {
    let mut end = text.find('"')?;
    while text[end + 1..].starts_with('"') {
        end += 2 + text[end + 2..].find('"')?;
    }
    Some((&text[..end], text[end + 1..].trim_start_matches(' ')))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `|` stands for a tab, and `'` for a quote.
    fn tabbed(sheet: Sheet, text: &str) -> String {
        let text = text.replace('|', "\t").replace('\'', "\"");
        sheet.tabbed(&text).replace('\t', "|").replace('"', "'")
    }

    #[test]
    fn quoted_cells_hold_delimiters_quotes_and_line_breaks() {
        for (text, expected) in [
            ("a, 'b,\n\n c' ,''''\n',',''\n", "a|b, c|'\n,|\n"),
            ("'a' b,c\n'd,e\nf,'g,h'", "'a' b|c\n'd|e\nf|g,h"),
            ("',w\na,n\n',w", "'|w\na|n\n'|w"),
        ] {
            assert_eq!(tabbed(Sheet::Quoted { delimiter: ',' }, text), expected);
        }
    }

    #[test]
    fn between_tabs_quotes_stay_unless_a_spreadsheet_needed_them() {
        let saved = "'a\nb'|'c|d'\n'say ''hi'''|''''|'''so'";
        assert_eq!(tabbed(Sheet::Plain { width: 2 }, saved), "a b|c d\nsay 'hi'|'|'so");
        assert_eq!(tabbed(Sheet::Plain { width: 3 }, "a|'b\nc'|d"), "a|b c|d");
        for own in [
            "'a'| b \n'a''b'|c",
            "'a|b\n\nc'|d",
            "'a|b'",
            "a|'b\nc'|d",
            "1|'|w|'\n2|'|w|'",
            "w|'\nn\nw|'",
        ] {
            assert_eq!(tabbed(Sheet::Plain { width: 2 }, own), own);
        }
    }
}
