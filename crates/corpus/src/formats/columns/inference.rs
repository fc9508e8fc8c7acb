//! Tells which column of a token table is which, and whether a file is such a table at all.

use itertools::Itertools;
use rulebench_text::cells::{
    ends_like_sentence, has_stops, is_bundle, is_code, is_id, is_non_latin, is_number, is_phrase,
    is_placeholder, is_tag, is_tag_name, is_terse, letter_weight, likeness, share,
};
use rulebench_text::{Column, Table, is_unspaced};

use super::{Layout, Row};
use crate::formats::bmes;
use crate::{ReadOptions, TagColumn};

/// In fewer rows, tags need not repeat.
const FEW_ROWS: usize = 20;

/// The cells of the opening rows.
#[derive(Clone, Copy)]
struct Sample<'a>(&'a [Vec<&'a str>]);

impl<'a> Sample<'a> {
    fn column(self, place: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.0.iter().filter_map(move |row| row.get(place).copied())
    }

    fn has(self, place: usize) -> bool {
        self.column(place).count() * 2 >= self.0.len().max(1)
    }

    fn most(self, place: usize, test: impl Fn(&str) -> bool) -> bool {
        share(self.column(place), test) >= 0.8
    }

    fn distinct(self, place: usize) -> usize {
        self.column(place).unique().count()
    }

    /// Whether the column's values stay the same from row to row, and never come back.
    fn has_runs(self, place: usize) -> bool {
        let filled = self.column(place).filter(|cell| !cell.is_empty());
        let runs = filled.clone().dedup().count();
        runs < self.0.len()
            && runs * 10 <= filled.unique().count() * 11
            && runs * 4 <= self.0.len() * 3
    }

    /// What a column of ids before the word is. Ids that do not count words are of no use.
    fn kind_of_id(self, place: usize) -> Column {
        if self.has_runs(place) && self.0.len() > self.distinct(place) && !self.counts_words(place)
        {
            Column::Sentence
        } else if self.most(place, |cell| cell.parse::<u32>().is_ok()) {
            Column::Id
        } else {
            Column::SKIPPED
        }
    }

    fn counts_words(self, place: usize) -> bool {
        let numbers = self.column(place).filter_map(|cell| cell.parse::<u64>().ok());
        share(numbers.tuple_windows(), |(one, next)| one.checked_add(1) == Some(next)) > 0.6
    }

    fn is_lemma(self, word: usize, place: usize) -> bool {
        let pairs = self.0.iter().filter_map(|row| Some((*row.get(word)?, *row.get(place)?)));
        let next_is_tag = self.most(place + 1, is_tag)
            && share(self.column(place + 1), |cell| cell.contains(char::is_uppercase)) >= 0.5
            && !self.has_spans(place + 1)
            && self.distinct(place) >= self.distinct(place + 1)
            && self.distinct(place) * 2 > self.distinct(word);
        let is_alike = likeness(pairs);
        is_alike >= 0.7 || (!self.most(place, is_tag) && (is_alike >= 0.3 || next_is_tag))
    }

    /// Whether the column `place` has the words, and the `other` their lemmas. Words have more
    /// capitals, and more of them differ.
    fn has_forms(self, place: usize, other: usize) -> bool {
        let is_capitalised = |cell: &&str| cell.starts_with(char::is_uppercase);
        let capitals = [place, other].map(|it| self.column(it).filter(is_capitalised).count());
        let [own, others] = [place, other].map(|it| self.distinct(it));
        (capitals[0] > capitals[1] && own >= others)
            || (capitals[0] == capitals[1] && own * 9 >= others * 10)
    }

    /// Labels such as `B-LOC` and `O`, which mark names or chunks and are no parts of speech.
    fn has_spans(self, place: usize) -> bool {
        self.most(place, |cell| cell == "O" || cell.starts_with("B-") || cell.starts_with("I-"))
    }

    /// Whether the column `first` is more like tags than the next one, which has single words.
    fn has_tag_first(self, first: usize, has_tabs: bool) -> bool {
        let [tags, words] = [first, first + 1].map(|place| self.distinct(place));
        let is_terser = self.most(first, is_terse)
            && !self.most(first + 1, |cell| is_code(cell) && is_terse(cell));
        let repeats = tags * 2 <= self.0.len() || self.0.len() < FEW_ROWS;
        self.most(first, is_code)
            && self.most(first + 1, |cell| !is_phrase(cell) && (has_tabs || is_one_word(cell)))
            && ((is_terser && repeats && tags <= words) || (has_tabs && tags * 2 <= words))
    }
}

/// Whether whole lines are words, spaces and all, as a stop alone on its line shows.
pub fn has_a_word_a_line(table: &Table) -> bool {
    has_stops(&table.lines().map(str::trim).collect_vec()) && share(table.lines(), is_phrase) < 0.1
}

pub fn columns(table: &Table, rows: &[Vec<&str>], tags: Option<TagColumn>) -> Vec<Column> {
    let sample = Sample(rows);
    let mut columns = named(table, sample, tags).unwrap_or_else(|| by_shape(table, sample));
    let word = Column::Word.place_in(&columns).unwrap_or(0);
    let holds_bmes = |&place: &usize| {
        bmes::are_labels(rows.iter().filter_map(|row| Some((*row.get(word)?, *row.get(place)?))))
    };
    if let Some(place) = (0..columns.len()).filter(|&place| place != word).find(holds_bmes) {
        let was_tag = std::mem::replace(&mut columns[place], Column::Bmes) == Column::Tag;
        if was_tag && sample.most(place + 1, is_tag) && !sample.has_spans(place + 1) {
            columns.truncate(place + 1);
            columns.push(Column::Tag);
        }
    }
    columns
}

/// What the header says, if it names the words.
fn named(table: &Table, sample: Sample<'_>, tags: Option<TagColumn>) -> Option<Vec<Column>> {
    let mut columns = table.columns();
    let has_tag = columns.contains(&Column::Tag);
    let text = Column::Text.place_in(&columns).filter(|_| has_tag);
    let word = Column::Word.place_in(&columns).or(text)?;
    let is_wanted = |place: usize| {
        tags.is_some_and(|it| table.header[place].to_uppercase().starts_with(&it.to_string()))
    };
    let demerits = |&place: &usize| {
        (!is_wanted(place), sample.has_spans(place) || sample.most(place, is_placeholder))
    };
    let unnamed = |&place: &usize| {
        !columns[place].is_known() && sample.most(place, |it| is_tag(it) && !is_placeholder(it))
    };
    let tag = columns.iter().positions(|it| *it == Column::Tag).min_by_key(demerits);
    let tag = tag.or_else(|| (0..columns.len()).find(unnamed));
    let counts_from_one =
        |place| sample.column(place).next() == Some("1") && sample.counts_words(place);
    let is_numbered = columns.iter().positions(|it| *it == Column::Id).any(counts_from_one);
    for (place, column) in columns.iter_mut().enumerate() {
        *column = match &*column {
            _ if place == word => Column::Word,
            _ if Some(place) == tag => Column::Tag,
            Column::Word | Column::Tag => Column::SKIPPED,
            Column::Id => sample.kind_of_id(place),
            Column::Other(_) if place < word && sample.most(place, is_id) => {
                sample.kind_of_id(place)
            }
            // Heads that are words, or are counted otherwise than from 1, would be misread.
            Column::Head if !is_numbered || !sample.column(place).contains(&"0") => Column::SKIPPED,
            other => other.clone(),
        };
    }
    Some(columns)
}

/// Ids come first, then the word, and then the tag, lemma and features in any order.
fn by_shape(table: &Table, sample: Sample<'_>) -> Vec<Column> {
    let is_leading = |&place: &usize| {
        let cells = sample.column(place).filter(|cell| !cell.is_empty());
        let are_tags = || {
            !sample.has_runs(place)
                && sample.most(place, is_tag)
                && sample.distinct(place) < sample.0.len()
        };
        sample.has(place + 1)
            && share(cells, is_id) >= 0.9
            && (sample.most(place, is_number) || !are_tags())
    };
    let mut columns = (0..).take_while(is_leading).map(|it| sample.kind_of_id(it)).collect_vec();
    let has_tabs = table.has_cells();
    if (has_tabs || table.runs() > 1) && sample.has_tag_first(columns.len(), has_tabs) {
        columns.push(Column::Tag);
    }
    let word = columns.len();
    columns.push(Column::Word);
    for place in (word + 1..).take_while(|&place| sample.has(place)).take(32) {
        let is_empty = sample.column(place).all(is_placeholder);
        let has_bundles = sample.column(place).any(is_bundle)
            && sample.most(place, |cell| is_bundle(cell) || is_placeholder(cell));
        let fitting = [
            (Column::Lemma, sample.is_lemma(word, place)),
            (Column::Tag, !sample.most(place, is_number) && !sample.most(place, |it| it == "_")),
            (Column::Features, has_bundles),
        ];
        let found =
            fitting.into_iter().find(|(it, fits)| *fits && !is_empty && !columns.contains(it));
        columns.push(found.map_or(Column::SKIPPED, |(column, _)| column));
    }
    if let Some(lemma) = Column::Lemma.place_in(&columns).filter(|&it| sample.has_forms(it, word)) {
        columns.swap(word, lemma);
    }
    columns
}

fn is_one_word(text: &str) -> bool {
    let weight: usize = text.chars().filter(|&it| is_unspaced(it)).map(letter_weight).sum();
    let is_short = weight <= if text.starts_with(|it| it < '\u{2e80}') { 60 } else { 36 };
    !text.contains(' ')
        && (text.chars().count() == 1 || (is_short && !text.contains(['。', '？', '！', '，'])))
}

/// Whether the first row has a word such as `Wortart` where all others have a tag.
pub fn has_unknown_header(table: &Table, options: &ReadOptions) -> bool {
    let rows = Layout::of(table, options).opening_rows(table);
    let Some((first, rest)) = rows.split_first() else { return false };
    table.lines().next() == Some(first.line)
        && first.tag.chars().count() > 3
        && !is_tag(first.tag)
        && rest.len() >= 3
        && rest.iter().all(|row| is_tag(row.tag))
}

/// Whether the tag could as well be the next word. Two letters, as in `love it`, pass for a tag
/// unless the table `drops_lines` as comments.
fn could_be_text(&Row { word, tag, .. }: &Row<'_>, drops_lines: bool) -> bool {
    let is_marked = is_id(tag) || tag.contains(':') || is_tag_name(tag);
    tag.matches(char::is_lowercase).count() > 1
        && (drops_lines || !is_terse(tag))
        && !is_marked
        && !is_non_latin(word)
}

/// A column of tags is told from one of translations by their shape, or by how they repeat.
pub fn fits(table: &Table) -> bool {
    let layout = Layout::of(table, &ReadOptions::default());
    let (cells, rows) = (layout.sample(table), layout.opening_rows(table));
    let words = rows.iter().map(|row| row.word).collect_vec();
    let (is_running, breaks) = (has_stops(&words), table.runs().saturating_sub(1));
    let has_ends = breaks > 0 || layout.boundary.is_some() || is_running;
    let usual = cells.iter().filter(|row| row.len() == layout.width).count();
    let is_regular = layout.has_tabs || (usual > 1 && usual * 5 >= cells.len() * 4);
    let is_prose =
        |row: &Vec<&str>| row.last().is_some_and(|it| ends_like_sentence(it) && !is_tag(it));
    let is_prose = !layout.has_tabs && share(&cells, is_prose) >= 0.5;
    if !is_regular || is_prose || share(&words, |word| is_phrase(word)) >= 0.3 {
        return false;
    }
    let named = table.columns();
    if named.contains(&Column::Tag)
        && (named.contains(&Column::Word) || named.contains(&Column::Text))
    {
        return true;
    }
    let are_words = share(&words, |word| is_one_word(word)) >= 0.9 || is_running;
    if layout.tag.is_none() {
        let has_no_more = layout.width == layout.word + 1
            || (layout.has_tabs && (layout.lemma.is_some() || named.contains(&Column::Word)));
        let is_whole = rows.len() * 10 >= cells.len() * 9;
        return has_ends && breaks * 3 <= cells.len() && has_no_more && is_whole && are_words;
    }
    let tags = || rows.iter().map(|row| row.tag);
    let repeat = tags().unique().count() * 2 <= rows.len();
    // With no tabs and no sentence ends, only the tags tell a table from short lines of text.
    let is_shown = layout.has_tabs || has_ends || (repeat && rows.len() >= FEW_ROWS);
    let drops_lines = cells.len() < table.lines().count();
    if !is_shown && share(&rows, |row| could_be_text(row, drops_lines)) > 0.5 {
        return false;
    }
    let look_like_tags = share(tags(), is_tag) >= 0.8 || (has_ends && (repeat || layout.has_tabs));
    let are_sentences =
        share(tags(), |tag| tag.len() > 2 && ends_like_sentence(tag) && !is_tag(tag)) >= 0.5;
    let are_codes = share(tags(), is_code) >= 0.8 && look_like_tags;
    // Tags such as 名词 could be translations, but for how they repeat.
    let are_native = layout.has_tabs
        && has_ends
        && repeat
        && share(tags(), is_one_word) >= 0.9
        && share(tags(), str::is_ascii) < 0.5;
    (are_codes || are_native) && !are_sentences && (table.sheet.is_plain() || are_words)
}
