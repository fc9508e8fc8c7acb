//! Markup and structure that words, raw text or sentence pairs would swallow as text.

use itertools::Itertools;
use rulebench_text::cells::{
    ends_like_sentence, is_code, is_id, is_number, is_phrase, is_placeholder, is_tag, share,
};
use rulebench_text::{Sheet, Table, field_markers, is_unspaced};

use super::Refusal;
use crate::ReadOptions;
use crate::formats::columns::Layout;
use crate::formats::tagged::Notation;
use crate::formats::{Format, brackets, quote, sample, tokens, xml};

const AS_IT_STANDS: &str = "--format words or --format text reads it as it stands";

/// A closing tag, or a tag with attributes. `<UNK>` and `a < b` are neither.
fn has_markup(line: &str) -> bool {
    line.split('<').skip(1).filter_map(|rest| rest.split_once('>')).any(|(tag, _)| {
        let is_named = tag.trim_start_matches('/').starts_with(|it: char| it.is_ascii_alphabetic());
        is_named && (tag.starts_with('/') || tag.contains('=') || tag.ends_with('/'))
    })
}

/// `text` is the `preview` without the tags that only wrap sentences.
pub(super) fn markup(preview: &str, text: &str) -> Option<Refusal> {
    let root = xml::root(preview);
    // The sentences of a table may have markup of their own, as messages of programs do.
    let is_marked =
        |line: &str| has_markup(line) && !line.trim().contains('\t') && !line.contains("|||");
    let marked = share(sample(text), is_marked);
    let is_all_markup = root.is_some() && text.trim().is_empty();
    let is_document = preview.trim_start().starts_with("<?xml") && marked > 0.1;
    if marked < 0.3 && !is_all_markup && !is_document {
        return None;
    }
    Some(match root {
        Some("TEI" | "TEI.2" | "teiCorpus") => Refusal::new(
            "TEI with no <w> elements at its start",
            "save its text with a sentence a line, or give --format tei if words come later",
        ),
        Some(root) => Refusal::new(
            format!("XML or SGML of an unknown kind, which starts with <{root}>"),
            format!("convert it to TEI with <s> and <w>, or to CoNLL-U; {AS_IT_STANDS}"),
        ),
        None => Refusal::new(
            "text with markup in its lines",
            format!("remove the tags; {AS_IT_STANDS}"),
        ),
    })
}

/// Characters labelled `B-LOC` or `O` show where names end, but not where words do.
pub(super) fn entity_labels(format: Format, table: &Table) -> Option<Refusal> {
    let rows = Layout::of(table, &ReadOptions::default()).opening_rows(table);
    let is_character = |word: &str| word.chars().count() == 1 && word.contains(is_unspaced);
    let is_label =
        |tag: &str| tag == "O" || matches!(tag.get(..2), Some("B-" | "I-" | "M-" | "E-" | "S-"));
    let are_labelled = format == Format::Columns
        && share(&rows, |row| is_character(row.word)) >= 0.7
        && share(&rows, |row| is_label(row.tag)) >= 0.95;
    are_labelled.then(|| {
        Refusal::new(
            "characters labelled for named entities, which shows neither words nor their tags",
            "--format columns reads each character as a word",
        )
    })
}

pub(super) fn lone_header(tables: &[Table]) -> Option<Refusal> {
    let is_lone = |table: &Table| table.header.len() > 1 && table.lines().next().is_none();
    let refusal = || Refusal::new("a table's header with no rows under it", AS_IT_STANDS);
    tables.iter().any(is_lone).then(refusal)
}

pub(super) fn structure(text: &str, tables: &[Table], notation: Notation) -> Option<Refusal> {
    let opens_chunk = |token: &str| {
        token
            .strip_prefix('[')
            .is_some_and(|it| it.len() > 1 && it.bytes().all(|it| it.is_ascii_uppercase()))
    };
    let lines = |test: &dyn Fn(&str) -> bool| share(sample(text).map(str::trim), test);
    if brackets::looks_like_trees(text) {
        let advice = format!("use the tagged trees, such as Penn's .mrg files; {AS_IT_STANDS}");
        Some(Refusal::new("bracketed trees whose words have no tags", advice))
    } else if lines(&|line| tokens::split(line).any(opens_chunk)) >= 0.5 {
        Some(Refusal::new(
            "words in labelled brackets",
            format!("remove the brackets; {AS_IT_STANDS}"),
        ))
    } else if matches!(sample(text).next().map(str::trim), Some("[" | "{" | "[{"))
        && text.contains('"')
    {
        Some(Refusal::new(
            "JSON over several lines",
            "write one object a line, as `jq -c '.[]'` does",
        ))
    } else if let Some(marker) = field_markers(text).first() {
        Some(Refusal::new(
            format!("fields with markers such as \\{marker}, but none for text"),
            format!("mark Toolbox text with \\tx and its tags with \\ps; {AS_IT_STANDS}"),
        ))
    } else {
        tags(text, notation).or_else(|| tables.iter().find(|it| is_table(it)).map(table))
    }
}

fn tags(text: &str, notation: Notation) -> Option<Refusal> {
    let tokens = || sample(text).flat_map(tokens::split).take(2000);
    let is_separator = |&separator: &char| {
        let is_tagged = |token: &str| {
            let parts = token.rsplit_once(separator);
            parts.is_some_and(|(word, tag)| !word.is_empty() && is_tag(tag))
        };
        share(tokens(), is_tagged) >= 0.7 && tokens().count() > 2
    };
    if let Some(separator) = "\\^:=+~@%&*§-".chars().find(is_separator) {
        let advice = format!("--tag-separator '{separator}' reads it so, and {AS_IT_STANDS}");
        return Some(Refusal::new(format!("word{separator}TAG"), advice));
    }
    let (percent, separator) = (notation.evidence(text) * 100.0, notation.separator);
    (percent >= 25.0).then(|| {
        Refusal::new(
            format!(
                "partly tagged text: {percent:.0}% of its first tokens are like word{separator}TAG"
            ),
            "--format tagged or --format words settles it",
        )
    })
}

/// Prose has commas and spaces too, but not equally many on each line.
fn is_table(table: &Table) -> bool {
    let rows = table.lines().count();
    match table.sheet {
        Sheet::Plain { .. } if table.has_cells() => {
            let has_spaces = share(table.lines(), |row| row.trim().contains(' ')) >= 0.5;
            let is_segmented =
                table.lines().flat_map(|row| row.split('\t')).all(|it| !is_phrase(it));
            !is_segmented || has_spaces || (table.is_regular() && (rows > 3 || table.width() < 4))
        }
        Sheet::Plain { .. } => {
            let column =
                |place| table.lines().filter_map(move |it| it.split_whitespace().nth(place));
            // A dash that starts a line is a bullet.
            let is_label = |cell: &str, place: usize| {
                (place > 0 && is_placeholder(cell))
                    || (is_tag(cell)
                        && cell.is_ascii()
                        && !cell.contains(char::is_lowercase)
                        && cell.contains(char::is_uppercase)
                        && cell.len() > 1)
            };
            let is_data = |place| {
                share(column(place), |cell| is_label(cell, place)) >= 0.7
                    || (table.runs() > 1 && share(column(place), is_number) >= 0.9)
            };
            rows >= 5 && table.is_regular() && (0..table.width()).any(is_data)
        }
        _ if !table.header.is_empty() => table.is_regular(),
        _ => table.is_regular() && table.is_tight() && rows >= 3 && !is_running_text(table),
    }
}

/// Whether the delimiter is punctuation: it ends each line, or stands inside a sentence that does
/// not start with an id or a label.
fn is_running_text(table: &Table) -> bool {
    let is_clause = |cell: &str| cell.chars().filter(|&it| is_unspaced(it)).count() >= 4;
    let is_sentence = |row: &str| {
        let (start, last) = row.rsplit_once('\t').unwrap_or((row, ""));
        if last.trim().is_empty() {
            return !start.contains('\t') && (start.contains(' ') || is_clause(start));
        }
        !start.split('\t').any(ends_like_sentence)
            && (ends_like_sentence(row) || row.split('\t').all(is_clause))
    };
    let has_labels = share(table.column(0), |cell| is_code(cell) || is_number(cell)) >= 0.9
        || table.column(0).unique().count() * 2 <= table.lines().unique().count();
    share(table.lines(), is_sentence) >= 0.5 && !has_labels
}

/// The advice names the columns as far as their cells tell.
fn table(table: &Table) -> Refusal {
    let (width, first) = (table.width(), table.lines().next().unwrap_or_default());
    let is_text =
        |&place: &usize| share(table.column(place), |it| is_phrase(it) || it.contains(' ')) >= 0.5;
    let texts = (0..width).filter(is_text).filter(|_| table.has_cells()).collect_vec();
    let start = (0..width.saturating_sub(2))
        .take_while(|&it| share(table.column(it), is_id) >= 0.9)
        .count();
    let names: &[(usize, &str)] = match texts[..] {
        [] => &[(start, "word"), (start + 1, "tag")],
        [only] => &[(only, "text")],
        [source, target, ..] => &[(source, "source"), (target, "target")],
    };
    let name = |place| names.iter().find(|(own, _)| *own == place).map_or("_", |(_, name)| name);
    let columns = (0..width.clamp(2, 12)).map(name).join(",");
    Refusal::new(
        format!(
            "a table of {width} columns, with rows such as {}",
            quote(&first.replace('\t', " | "))
        ),
        format!("name them, as in `--columns {columns}`; {AS_IT_STANDS}"),
    )
}
