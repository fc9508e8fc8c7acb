//! Where sentences end in a file with one token a line, if no blank line says so.

use itertools::Itertools;
use rulebench_text::cells::{has_stops, is_stop};

/// Blank lines that are on average more rows apart than this end paragraphs, and not sentences.
const SENTENCE_ROWS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// Where a cell changes in one of the columns whose bits are set.
    Keys(u32),
    /// Where the words' numbers in this column start again.
    Numbers(usize),
    /// After a full stop or the like in this column.
    Stops(usize),
    /// The same, where this character stands between a word and its tag.
    TaggedStops(char),
}

impl Boundary {
    /// The one of the `candidates` that finds most sentences in the `lines`, if it finds more than
    /// blank lines do. Stops are a last resort, since some stand inside sentences.
    pub fn choose<'a>(
        candidates: impl IntoIterator<Item = Self>,
        lines: impl Iterator<Item = &'a str>,
    ) -> Option<Self> {
        let lines = lines.collect_vec();
        let runs = lines.split(|line| line.trim().is_empty()).filter(|run| !run.is_empty());
        let count = |boundary: Self| runs.clone().map(|run| boundary.count_in(run)).sum::<usize>();
        let breaks = runs.clone().count().saturating_sub(1);
        let is_telling = |&(boundary, count): &(Self, usize)| match boundary {
            Self::Keys(_) | Self::Numbers(_) => count > 0 && count >= breaks,
            Self::Stops(_) | Self::TaggedStops(_) => {
                let words = runs.clone().flatten().map(|line| boundary.cell(line)).collect_vec();
                let is_unmarked = breaks == 0 || words.len() > SENTENCE_ROWS * (breaks + 1);
                is_unmarked && count > 2 * breaks && has_stops(&words)
            }
        };
        let counted = candidates.into_iter().map(|boundary| (boundary, count(boundary)));
        let best = counted.filter(is_telling).max_by_key(|&(it, count)| (!it.is_guessed(), count));
        best.map(|(boundary, _)| boundary)
    }

    fn count_in(self, run: &[&str]) -> usize {
        let mut start = 0;
        let starts_sentence = |&index: &usize| {
            let falls = self.falls_between(run[start..index].iter().copied(), run[index]);
            start = if falls { index } else { start };
            falls
        };
        (1..run.len()).filter(starts_sentence).count()
    }

    /// Whether it goes by the words, so that correcting them could move it.
    pub fn is_guessed(self) -> bool {
        matches!(self, Self::Stops(_) | Self::TaggedStops(_))
    }

    /// Whether `line` starts a sentence after the `earlier` lines of the current one.
    pub fn falls_between<'a>(
        self,
        earlier: impl DoubleEndedIterator<Item = &'a str> + Clone,
        line: &'a str,
    ) -> bool {
        let is_row = |line: &&str| {
            !line.trim().is_empty() && !line.starts_with("# ") && *line != super::wrapping::GLUE
        };
        let mut earlier = earlier.filter(is_row);
        match self {
            _ if !is_row(&line) => false,
            // Some tables give the id in a sentence's first row only.
            Self::Keys(columns) => earlier.next().is_some_and(|first| {
                let places =
                    (0..u32::BITS - columns.leading_zeros()).filter(|it| columns >> it & 1 == 1);
                let mut keys = places.map(|place| [first, line].map(|it| cell(it, place as usize)));
                keys.any(|[own, other]| !other.is_empty() && own != other)
            }),
            Self::Numbers(_) => {
                let number = |line| self.cell(line).parse::<u32>().ok();
                number(line)
                    .zip(earlier.rev().find_map(number))
                    .is_some_and(|(it, last)| it <= last)
            }
            Self::Stops(_) | Self::TaggedStops(_) => {
                follows_stop(earlier.map(|line| self.cell(line)), self.cell(line))
            }
        }
    }

    fn cell(self, line: &str) -> &str {
        match self {
            Self::Numbers(place) | Self::Stops(place) => cell(line, place),
            Self::TaggedStops(separator) => line.trim().split(separator).next().unwrap_or_default(),
            Self::Keys(_) => line,
        }
    }
}

fn cell(line: &str, place: usize) -> &str {
    let mut cells = line.split('\t');
    let found =
        if line.contains('\t') { cells.nth(place) } else { line.split_whitespace().nth(place) };
    found.unwrap_or_default().trim()
}

/// Whether `word` starts a sentence after the `earlier` ones. Closing quotes and brackets stay with
/// the stop before them.
pub fn follows_stop<'a>(
    earlier: impl DoubleEndedIterator<Item = &'a str> + Clone,
    word: &str,
) -> bool {
    let closes = |word: &str| {
        matches!(word, "”" | "’" | "»" | "」" | "』" | "''" | ")" | "）" | "]" | "-RRB-")
    };
    let last = earlier.clone().rev().find(|&word| !closes(word) && word != "\"");
    let ends_quotation = || word == "\"" && earlier.filter(|&it| it == "\"").count() % 2 == 1;
    last.is_some_and(is_stop) && !(closes(word) || is_stop(word) || word == "," || ends_quotation())
}
