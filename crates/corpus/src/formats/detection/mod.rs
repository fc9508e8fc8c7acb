//! Tells a corpus's format from its opening lines. The file's name plays no part.
//!
//! Evidence comes in three strengths, and the strongest wins: signs that only one format has, then
//! the shape of rows and tokens, and last the mere absence of anything else. Sentence pairs, words
//! and raw text have only the last, so they win only where they leave nothing unexplained.

mod foreign;
mod unexplained;

use itertools::Itertools;
use rulebench_text::cells::share;
use rulebench_text::{Column, Columns, Error, Result, Sheet, Table, bail, ensure, printable};

use super::bmes::LabelNotation;
use super::columns::Layout;
use super::tagged::Notation;
use super::wrapping::Wrapping;
use super::xml::{flex, tei};
use super::{
    Format, brackets, columns, conllu, inflections, jsonl, mecab, parallel, sample, sinica, tokens,
    toolbox,
};
use crate::ReadOptions;

pub struct Detected {
    pub format: Format,
    pub wrapping: Wrapping,
    /// The opening without its wrapping, as the format's reader will see it.
    pub text: String,
    pub table: Option<Table>,
    /// The one column of the table that is read, if it holds whole sentences.
    pub cell: Option<usize>,
}

/// What a file looks like, and what to do about it.
struct Refusal {
    looks_like: String,
    advice: String,
}

impl Refusal {
    fn new(looks_like: impl Into<String>, advice: impl Into<String>) -> Self {
        Self { looks_like: looks_like.into(), advice: advice.into() }
    }

    fn of(self, name: &str) -> Error {
        let Self { looks_like, advice } = self;
        Error::refused(printable(&format!("{name} looks like {looks_like}; {advice}")))
    }
}

/// `is_input` says that each line is to be answered, so that none is wrapping.
pub fn detect(
    name: &str,
    preview: &str,
    options: &ReadOptions,
    is_input: bool,
) -> Result<Detected> {
    let columns = options.columns.as_ref().filter(|_| !is_input);
    let named = columns.map(|columns| format_with(name, columns, options.format)).transpose()?;
    let mut format = options.format.or(named.flatten());
    if format.is_none() && columns.is_none() {
        format = by_sign(preview).map_err(|refusal| refusal.of(name))?;
    }
    let may_be_wrapped = !is_input && format.is_none_or(Format::can_be_wrapped);
    let wrapping = if may_be_wrapped { Wrapping::of(preview) } else { Wrapping::None };
    let (mut text, mut cell) = (wrapping.unwrap_all(preview).into_owned(), None);
    let mut table = None;
    if let Some(columns) = columns.filter(|_| format != Some(Format::Tagged) || named == Some(None))
    {
        let roomy = Table::with_room(name, Table::candidates(&text), columns)?;
        if named == Some(None) {
            cell = Column::Text.place_in(&columns.0);
            text = roomy.column(cell.unwrap_or(0)).join("\n");
            format = format.or(by_sign(&text).map_err(|refusal| refusal.of(name))?);
        }
        table = Some(roomy);
    }
    let (format, found) = match format.or_else(|| conllu::fits(&text).then_some(Format::Conllu)) {
        Some(format) if table.is_none() && !is_input => (format, table_for(format, &text, options)),
        Some(format) => (format, None),
        None => by_shape(preview, &text, options).map_err(|refusal| refusal.of(name))?,
    };
    ensure!(
        cell.is_none() || found.is_none(),
        "{}: the column `text` holds no sentences; name the columns `word` and `tag`",
        printable(name)
    );
    let table = table.or(found).map(|table| match format {
        Format::Columns if columns::has_unknown_header(&table, options) => {
            table.with_first_row_as_header()
        }
        _ => table,
    });
    Ok(Detected { format, wrapping, text, table, cell })
}

/// The format that has these `columns`; `None` if one of them holds sentences of any format.
fn format_with(name: &str, columns: &Columns, given: Option<Format>) -> Result<Option<Format>> {
    const NAMES: &str = "word, lemma, tag, features, id, sentence, head, relation, bmes, source, \
        target, text, and _ for one to pass over";
    let (name, has) = (printable(name), |column| columns.0.contains(&column));
    let is_foreign = |it: &&Column| matches!(it, Column::Other(name) if !name.is_empty());
    if let Some(unknown) = columns.0.iter().find(is_foreign) {
        bail!(
            "{name}: a corpus has no column `{}`; there are {NAMES}",
            printable(&unknown.to_string())
        );
    }
    let is_bare = !(has(Column::Tag) || has(Column::Id) || has(Column::Sentence));
    let format = match has(Column::Word) {
        true if has(Column::Bmes) => Some(Format::Bmes),
        true if has(Column::Lemma) && has(Column::Features) && is_bare => Some(Format::Inflections),
        true => Some(Format::Columns),
        false if parallel::named_sides(&columns.0).is_some() => Some(Format::Parallel),
        false if has(Column::Text) => None,
        false => {
            bail!("{name}: `{columns}` names no `word`, no `text`, and no `source` and `target`")
        }
    };
    let agrees = match (given, format) {
        (None, _) => true,
        (Some(given), None) => !given.is_table(),
        (Some(Format::Columns | Format::Tagged | Format::Bmes), _) => has(Column::Word),
        _ => given == format,
    };
    ensure!(agrees, "{name}: the format {} has no columns `{columns}`", given.iter().join(""));
    Ok(format)
}

/// Whether the file has the signs of a corpus format, even one that is not read.
pub fn has_signs(preview: &str) -> bool {
    conllu::fits(preview)
        || Wrapping::of(preview) == (Wrapping::Sgml { marks_sentences: true })
        || by_sign(preview).map_or(true, |format| format.is_some())
}

/// The formats that announce themselves.
fn by_sign(preview: &str) -> Result<Option<Format>, Refusal> {
    let is_control = |character: char| character < ' ' && !"\t\n\x0b\x0c\x1b".contains(character);
    if preview.len() > 16 && share(preview.chars().take(4000), is_control) > 0.05 {
        let advice = "if it is, --encoding and --format say how to read it";
        return Err(Refusal::new("something that is not text", advice));
    }
    let is_tmx = |text: &str| text.trim_start().starts_with('<') && text.contains("<tmx");
    let is_po = |text: &str| {
        let first = text.lines().map(str::trim).find(|it| !it.is_empty() && !it.starts_with('#'));
        first.is_some_and(|line| line.starts_with("msgid \"") || line.starts_with("msgctxt \""))
    };
    let is_sinica = |text: &str| share(sample(text).map(str::trim_start), sinica::is_tree) >= 0.5;
    type Fits = fn(&str) -> bool;
    let readers: [(Format, Fits); 9] = [
        (Format::Tmx, is_tmx),
        (Format::Po, is_po),
        (Format::Flex, flex::fits),
        (Format::Tei, tei::fits),
        (Format::Toolbox, toolbox::fits),
        (Format::Mecab, mecab::fits),
        (Format::Sinica, is_sinica),
        (Format::Jsonl, jsonl::fits),
        (Format::Brackets, brackets::fits),
    ];
    match foreign::recognise(preview) {
        Some(refusal) => Err(refusal),
        None => Ok(readers.into_iter().find(|(_, fits)| fits(preview)).map(|(format, _)| format)),
    }
}

/// The format of the table, if its rows have the shape of one.
fn shape_of(table: &Table) -> Option<Format> {
    if !table.sheet.is_plain() && !table.is_regular() && table.sheet != Sheet::Bars {
        return None;
    }
    if LabelNotation::Rows(Layout::of(table, &ReadOptions::default())).fits("", Some(table)) {
        Some(Format::Bmes)
    } else if inflections::fits(table) {
        Some(Format::Inflections)
    } else {
        (table.sheet != Sheet::Bars && columns::fits(table)).then_some(Format::Columns)
    }
}

/// The table of a file whose `format` is known.
fn table_for(format: Format, text: &str, options: &ReadOptions) -> Option<Table> {
    let has_header = || sample(text).next().is_some_and(|it| it.to_lowercase().starts_with("id\t"));
    let notation = || Notation::of(text, options, false);
    match format {
        Format::Conllu if has_header() => Table::candidates(text).pop(),
        Format::Tagged if share(sample(text), |line| line.trim().contains(' ')) < 0.5 => {
            tagged_cells(&Table::candidates(text), options).cloned()
        }
        Format::Bmes if notation().evidence(text) > 0.5 => None,
        _ if format.is_table() => {
            let mut tables = Table::candidates(text);
            let fits = |table: &Table| match format {
                Format::Parallel => parallel::fits(table),
                _ => shape_of(table) == Some(format),
            };
            let best = tables.iter().position(fits).or(tables.iter().position(Table::is_regular));
            Some(tables.swap_remove(best.unwrap_or(tables.len() - 1)))
        }
        _ => None,
    }
}

/// A spreadsheet with a sentence in each row, and `word/TAG` in each cell.
fn tagged_cells<'a>(tables: &'a [Table], options: &ReadOptions) -> Option<&'a Table> {
    tables.iter().filter(|table| matches!(table.sheet, Sheet::Quoted { .. })).find(|table| {
        let text = table.lines().join("\n");
        let notation = Notation::of(&text, options, false);
        table.has_cells()
            && table.sheet.delimiter() != notation.separator
            && share(table.lines(), |row| row.contains(' ')) < 0.5
            && notation.evidence(&text) > 0.9
    })
}

fn by_shape(
    preview: &str,
    text: &str,
    options: &ReadOptions,
) -> Result<(Format, Option<Table>), Refusal> {
    unexplained::markup(preview, text).map_or(Ok(()), Err)?;
    let notation = Notation::of(text, options, false);
    let (tagged, is_divided) = (notation.evidence(text), tokens::divider(text).is_some());
    let as_tagged = || match notation {
        _ if LabelNotation::Inline(notation).fits(text, None) => Format::Bmes,
        _ if notation.has_chunks(text) => Format::Chunked,
        _ => Format::Tagged,
    };
    // No table has so many tagged tokens between spaces, and a corpus may have hundreds of files.
    if tagged >= 0.9
        && !is_divided
        && !text.contains("|||")
        && share(sample(text), |line| line.trim().contains(' ')) >= 0.5
    {
        return Ok((as_tagged(), None));
    }
    let tables = Table::candidates(text).into_iter().map(Table::without_title).collect_vec();
    unexplained::lone_header(&tables).map_or(Ok(()), Err)?;
    if let Some(bars) = tables.first().filter(|table| table.sheet == Sheet::Bars) {
        return Ok((Format::Parallel, Some(bars.clone())));
    }
    if let Some(table) = tagged_cells(&tables, options) {
        return Ok((Format::Tagged, Some(table.clone())));
    }
    let shaped = tables.iter().find_map(|table| Some((shape_of(table)?, table)));
    // Half the cells of a table look tagged if its tags are like `B_NP`.
    let is_table = |format, table: &Table| {
        tagged < 0.5 || (tagged < 0.9 && (table.has_cells() || format == Format::Bmes))
    };
    if let Some((format, table)) =
        shaped.filter(|&(format, table)| is_table(format, table) && !is_divided)
    {
        unexplained::entity_labels(format, table).map_or(Ok(()), Err)?;
        return Ok((format, Some(table.clone())));
    }
    if is_divided {
        return Ok((Format::Words, None));
    }
    let pairs = tables.iter().find(|table| parallel::fits(table));
    if tagged >= 0.5 {
        return Ok((as_tagged(), None));
    }
    if let Some(table) = pairs {
        return Ok((Format::Parallel, Some(table.clone())));
    }
    unexplained::structure(text, &tables, notation).map_or(Ok(()), Err)?;
    Ok((if tokens::is_segmented(text) { Format::Words } else { Format::Text }, None))
}
