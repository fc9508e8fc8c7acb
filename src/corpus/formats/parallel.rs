//! Sentence pairs on one line, with a tab or `|||` between the sides. Further columns are ignored.

use itertools::Itertools;

use super::harvest::{Fault, Harvest};
use super::{sample, share};
use crate::corpus::ReadOptions;
use crate::text::{guess_language, primary_language};

/// What a header calls the two sides, the surer names first: a `source` may be a credit.
const HEADINGS: [&str; 2] = [
    "chinese english zh en 中文 英文 汉语 英语",
    "source target src tgt trg text translation sentence original reference 原文 译文",
];

/// How far down the header may stand, below titles and notes.
const HEADER_ROWS: usize = 6;

#[derive(Clone, Debug)]
pub struct Sides {
    pub separator: &'static str,
    /// The source's column and the target's.
    pub columns: [usize; 2],
    pub languages: [String; 2],
}

pub fn has_bars(preview: &str) -> bool {
    share(sample(preview), |line| line.contains("|||")) >= 0.5
}

pub fn is_parallel(preview: &str) -> bool {
    share(sample(preview), |line| line.trim().contains('\t')) >= 0.5
        && share(sample(preview), |line| line.split('\t').count() > 3 && !line.contains(' ')) < 0.5
        && !is_segmented_by_tabs(preview)
}

/// Words between tabs give rows of many widths, and no column in another language.
fn is_segmented_by_tabs(preview: &str) -> bool {
    let cells = sample(preview).flat_map(|line| line.trim().split('\t'));
    let widths = sample(preview).map(|line| line.trim().split('\t').count());
    widths.unique().count() > 1
        && share(cells, |cell| !cell.contains(' ') && cell.chars().count() <= 3) > 0.9
}

/// The columns that a header gives to the two sides.
pub fn named_columns(preview: &str, separator: &str) -> Option<[usize; 2]> {
    sample(preview).take(HEADER_ROWS).cartesian_product(HEADINGS).find_map(|(row, names)| {
        row.split(separator).positions(|cell| is_among(names, cell)).next_array()
    })
}

impl Sides {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        let separator = if has_bars(preview) { "|||" } else { "\t" };
        let column =
            |index: usize| sample(preview).filter_map(move |line| line.split(separator).nth(index));
        let is_id = |cell: &str| {
            cell.is_ascii()
                && !cell.trim().contains(' ')
                && cell.contains(|c: char| c.is_ascii_digit())
        };
        // Tatoeba's own export puts a number before each side.
        let texts = (0..4)
            .filter(|&index| column(index).next().is_some() && share(column(index), is_id) < 0.8);
        let named = named_columns(preview, separator);
        let mut columns = named.or_else(|| { texts }.next_array()).unwrap_or([0, 1]);
        let mut languages =
            columns.map(|index| guess_language(&column(index).join(" ")).unwrap_or_default());
        if options.wants_turned(languages) {
            columns.reverse();
            languages.reverse();
        }
        Self { separator, columns, languages: languages.map(str::to_owned) }
    }

    pub fn parse(&self, line: &str, harvest: &mut Harvest) -> Result<(), Fault> {
        let [Some(source), Some(target)] =
            self.columns.map(|index| line.split(self.separator).nth(index).map(str::trim))
        else {
            let separator = if self.separator == "\t" { "tab" } else { "|||" };
            return Err(Fault::new(
                0,
                format!("the line has no {separator} between a sentence and its translation"),
            ));
        };
        if source.is_empty() || target.is_empty() {
            return Err(Fault::new(0, "one side of the pair is empty"));
        }
        let is_heading = |cell: &str| HEADINGS.iter().any(|names| is_among(names, cell));
        if harvest.is_first_block && is_heading(source) && is_heading(target) {
            harvest.leave_out("header rows");
        } else {
            harvest.add_pair(0, [source, target]);
        }
        Ok(())
    }
}

/// `zh-CN` and `source_text` name a side, but `zh_id` and `source_url` only tell of one.
fn is_among(headings: &str, cell: &str) -> bool {
    let is_qualifier = |part: &str| {
        (part.len() == 2 && part != "id")
            || ["hans", "hant"].contains(&part)
            || HEADINGS.iter().any(|names| names.split(' ').contains(&part))
    };
    headings.split(' ').contains(&&*primary_language(cell))
        && cell.trim().to_lowercase().split(['-', '_']).skip(1).all(is_qualifier)
}

/// `text` with one space for each run of spaces and line ends.
pub fn on_one_line(text: &str) -> String {
    text.split_ascii_whitespace().join(" ")
}
