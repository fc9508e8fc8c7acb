//! CoNLL-U, and CoNLL-X, which has the same ten columns.

use std::fmt::Write;

use itertools::Itertools;
use rulebench_text::cells::share;
use rulebench_text::{Symbol, guess_language, is_unspaced, primary_language};

use super::collector::{Collector, Fault};
use super::conll_order::Order;
use super::quote;
use crate::{Dependency, ReadOptions, Record, Sentence, TagColumn, Words};

pub const ID: usize = 0;
pub const FORM: usize = 1;
pub const LEMMA: usize = 2;
pub const UPOS: usize = 3;
const XPOS: usize = 4;
const FEATS: usize = 5;
pub const HEAD: usize = 6;
pub const DEPREL: usize = 7;
pub const DEPS: usize = 8;
pub const MISC: usize = 9;

/// The cells of a line.
pub type Row<'a> = [&'a str; 10];

#[derive(Clone, Debug)]
pub struct ConlluOptions {
    pub column: TagColumn,
    /// The language of the words; empty if unknown.
    pub language: &'static str,
    /// The source and target language, if comments such as `text_en` translate the sentences.
    pub languages: Option<[String; 2]>,
    /// The file's own columns, if they are not CoNLL-U's.
    pub order: Option<Order>,
    translation_key: String,
    /// Whether the comment is the source side, and the annotated sentence its translation.
    is_turned: bool,
}

impl ConlluOptions {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        let order = Order::of(preview);
        let standard = order.as_ref().map(|order| {
            preview
                .split("\n\n")
                .take(100)
                .filter_map(|block| order.standardise(block.trim()).ok())
                .join("\n")
        });
        let preview = standard.as_deref().unwrap_or(preview);
        let rows = preview.lines().filter_map(cells).filter(is_word).take(400).collect_vec();
        let is_filled = |column: usize| share(&rows, |row| row[column] != "_") > 0.0;
        let filled =
            if !is_filled(UPOS) && is_filled(XPOS) { TagColumn::Xpos } else { TagColumn::Upos };
        let language =
            guess_language(&rows.iter().map(|row| row[FORM]).join(" ")).unwrap_or_default();
        let offered =
            preview.lines().filter_map(|line| key_and_value(line)?.0.strip_prefix("text_"));
        let offered =
            offered.filter(|code| primary_language(code).len() == 2).unique().collect_vec();
        let wanted = options.languages();
        let code = offered
            .iter()
            .find(|code| wanted.contains(&primary_language(code)))
            .or(offered.first());
        let mut languages = code.map(|code| [language.to_owned(), primary_language(code)]);
        let is_turned =
            languages.as_ref().is_some_and(|[own, other]| *other == wanted[0] && *own != wanted[0]);
        languages.iter_mut().filter(|_| is_turned).for_each(|pair| pair.reverse());
        let translation_key = format!("text_{}", code.unwrap_or(&"en"));
        Self {
            column: options.tags.unwrap_or(filled),
            language,
            languages,
            order,
            translation_key,
            is_turned,
        }
    }

    pub fn describe(&self) -> String {
        let name = self.order.as_ref().map_or("CoNLL-U", |order| order.name);
        format!("{name} with {} tags", self.column)
    }

    pub fn parse(&self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        let standard = self.order.as_ref().map(|order| order.standardise(block)).transpose()?;
        let block = standard.as_deref().unwrap_or(block);
        let (rows, ranges) = word_rows(block)?;
        if rows.is_empty() {
            collector.leave_out("comments with no sentence");
            return Ok(());
        }
        let is_filled = |column: usize| rows.iter().any(|row| row[column] != "_");
        let mut sentence = Sentence::from(running_words(&rows, &ranges, collector));
        let tags = column_index(self.column);
        if is_filled(tags) {
            sentence.tags = rows.iter().map(|row| collector.tag(row[tags])).collect();
        }
        sentence.tag_column = self.column;
        let other = column_index(self.column.other());
        if is_filled(other) {
            sentence.other_tags = rows.iter().map(|row| unless_blank(row[other])).collect();
        }
        if is_filled(LEMMA) {
            sentence.lemmas = rows.iter().map(|row| collector.word(row[LEMMA])).collect();
        }
        if is_filled(FEATS) {
            sentence.features = rows.iter().map(|row| unless_blank(row[FEATS])).collect();
        }
        if is_filled(HEAD) {
            let links = rows.iter().map(|row| (row[ID], [row[HEAD], row[DEPREL]])).collect_vec();
            sentence.dependencies = dependencies(block, &links)?;
        }
        let translation = comment(block, &self.translation_key).filter(|text| !text.is_empty());
        match translation {
            Some(text) if self.is_turned => collector
                .add_pair(0, [text, comment(block, "text").unwrap_or(sentence.words.text())]),
            None if self.is_turned => collector.leave_out("sentences with no translation"),
            _ => {
                sentence.translation = translation.map(str::to_owned);
                collector
                    .found
                    .push_back(Ok((0, Record { sentence, source: Some(block.to_owned()) })));
            }
        }
        Ok(())
    }
}

fn unless_blank(cell: &str) -> Symbol {
    Symbol::new(if cell == "_" { "" } else { cell })
}

pub fn column_index(column: TagColumn) -> usize {
    match column {
        TagColumn::Upos => UPOS,
        TagColumn::Xpos => XPOS,
    }
}

/// CoNLL-X may lack its last two columns, and an editor may have made spaces of the tabs.
pub fn cells(line: &str) -> Option<Row<'_>> {
    fn fill<'a>(mut cells: impl Iterator<Item = &'a str>) -> Option<Row<'a>> {
        let row = [(); 10].map(|()| cells.next());
        let is_whole = row[DEPREL].is_some() && row[DEPS].is_some() == row[MISC].is_some();
        (is_whole && cells.next().is_none()).then(|| row.map(|cell| cell.unwrap_or("_")))
    }
    let line = line.trim_matches([' ', '\t']);
    if line.starts_with('#') {
        None
    } else if line.contains('\t') {
        fill(line.split('\t').map(|cell| cell.trim_matches(' ')))
    } else {
        fill(line.split_ascii_whitespace())
    }
}

/// Not a range such as `1-2`, nor an empty node such as `1.1`.
pub fn is_word(row: &Row<'_>) -> bool {
    !row[ID].contains(['-', '.'])
}

pub fn fits(preview: &str) -> bool {
    let lines = preview.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
    let lines = lines.take(200);
    (share(lines.clone(), is_token_line) >= 0.5 && share(lines, |it| cells(it).is_some()) >= 0.2)
        || Order::of(preview).is_some()
}

fn is_token_line(line: &str) -> bool {
    let is_id = |cell: &str| cell.splitn(2, ['-', '.']).all(|part| part.parse::<u16>().is_ok());
    let is_ragged = || line.split('\t').count() > 6 && line.contains("\t_");
    line.split_ascii_whitespace().next().is_some_and(is_id)
        && cells(line).map_or_else(is_ragged, |row| row[HEAD] == "_" || is_id(row[HEAD]))
}

fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.trim_start().strip_prefix('#')?.split_once('=')?;
    Some((key.trim(), value.trim()))
}

pub fn comment<'a>(block: &'a str, key: &str) -> Option<&'a str> {
    block.lines().filter_map(key_and_value).find(|(found, _)| *found == key).map(|(_, value)| value)
}

/// A token that stands for several words.
struct Contraction<'a> {
    words: std::ops::Range<usize>,
    row: Row<'a>,
}

fn word_rows(block: &str) -> Result<(Vec<Row<'_>>, Vec<Contraction<'_>>), Fault> {
    let (mut rows, mut ranges) = (Vec::new(), Vec::new());
    for (number, line) in
        block.lines().enumerate().filter(|(_, line)| !line.trim_start().starts_with('#'))
    {
        let columns =
            || format!("expected 10 columns, found {}", line.trim_end().split('\t').count());
        let row = cells(line).ok_or_else(|| Fault::new(number, columns()))?;
        if let Some(empty) = row.iter().position(|cell| cell.is_empty()) {
            return Err(Fault::new(number, format!("column {} is empty; write `_`", empty + 1)));
        }
        let numbers = |mark| {
            row[ID]
                .split_once(mark)
                .and_then(|(a, b): (&str, &str)| a.parse().ok().zip(b.parse().ok()))
        };
        if let Some((first @ 1.., last)) = numbers('-') {
            ranges.push(Contraction { words: first - 1..last, row });
        } else if row[ID].parse() == Ok(rows.len() + 1) {
            rows.push(row);
        } else if numbers('.').is_none() {
            let hint = if row[ID] == "1" { "; is a blank line missing?" } else { "" };
            return Err(Fault::new(
                number,
                format!("expected word {}, found {}{hint}", rows.len() + 1, quote(row[ID])),
            ));
        }
    }
    Ok((rows, ranges))
}

fn running_words(rows: &[Row<'_>], ranges: &[Contraction<'_>], collector: &mut Collector) -> Words {
    let is_glued = |row: &Row<'_>| row[MISC].split('|').any(|item| item == "SpaceAfter=No");
    let mut glued = rows.iter().map(is_glued).collect_vec();
    // Early Chinese treebanks mark no spacing at all; spaces there would give the words away.
    if !glued.contains(&true) && rows.iter().any(|row| row[FORM].chars().any(is_unspaced)) {
        return collector.words(rows.iter().map(|row| row[FORM]));
    }
    for Contraction { words, row } in ranges {
        let Some(parts) = rows.get(words.clone()).filter(|parts| !parts.is_empty()) else {
            continue;
        };
        let rest = parts.iter().try_fold(row[FORM], |rest, part| rest.strip_prefix(part[FORM]));
        glued[words.clone()].fill(rest == Some(""));
        glued[words.end - 1] = is_glued(row);
    }
    let mut words = Words::default();
    for (index, row) in rows.iter().enumerate() {
        if index > 0 && !glued[index - 1] {
            words.push_space();
        }
        words.push_as(row[FORM], collector.word(row[FORM]));
    }
    words
}

/// Each of the `rows` is a slice of its line in `block`, with the word's head and relation.
pub fn dependencies(block: &str, rows: &[(&str, [&str; 2])]) -> Result<Vec<Dependency>, Fault> {
    let link = |&(line, [head, relation]): &(&str, [&str; 2])| match head.parse::<u32>() {
        Ok(head) if head as usize <= rows.len() => {
            Ok(Dependency { governor: head.checked_sub(1), relation: Symbol::new(relation) })
        }
        _ => Err(Fault::at(
            block,
            line,
            format!("head {} is not 0 or one of the {} words", quote(head), rows.len()),
        )),
    };
    let links: Vec<_> = rows.iter().map(link).try_collect()?;
    match Dependency::find_cycle(&links) {
        Some(word) => Err(Fault::at(
            block,
            rows[word].0,
            format!("the heads run in a cycle through word {}, which breaks axiom II", word + 1),
        )),
        None => Ok(links),
    }
}

/// Appends the sentence's lines, each with its line end.
pub fn write(out: &mut String, sentence: &Sentence, source: Option<&str>, column: TagColumn) {
    if let Some(source) = source {
        out.push_str(&overlay(source, sentence, column));
        return out.push('\n');
    }
    let words = &sentence.words;
    let _ = writeln!(out, "# text = {}", words.text().trim().replace('\t', " "));
    if let Some(translation) = &sentence.translation {
        let _ =
            writeln!(out, "# text_{} = {translation}", guess_language(translation).unwrap_or("en"));
    }
    for (index, form) in words.iter().enumerate() {
        let (id, mut row) = ((index + 1).to_string(), ["_"; 10]);
        (row[ID], row[FORM]) = (&id, form);
        fill_reading(&mut row, sentence, index, column);
        let link = sentence.dependencies.get(index).map(|link| (head_number(link), link.relation));
        if let Some((head, relation)) = &link {
            (row[HEAD], row[DEPREL]) = (head, relation.as_str());
        }
        if words.spans().get(index + 1).is_some_and(|next| next.start == words.spans()[index].end) {
            row[MISC] = "SpaceAfter=No";
        }
        let _ = writeln!(out, "{}", row.iter().format("\t"));
    }
}

/// Writes the word's tag, and the rest of its reading where the row has none.
fn fill_reading(row: &mut Row<'_>, sentence: &Sentence, index: usize, column: TagColumn) {
    let value =
        |layer: &[Symbol]| layer.get(index).map(|it| it.as_str()).filter(|it| !it.is_empty());
    let tags = column_index(column);
    row[tags] = value(&sentence.tags).unwrap_or(row[tags]);
    let other_tags = if column == sentence.tag_column { &sentence.other_tags[..] } else { &[] };
    let other = column_index(column.other());
    for (place, layer) in
        [(LEMMA, &sentence.lemmas[..]), (FEATS, &sentence.features), (other, other_tags)]
    {
        if row[place] == "_" {
            row[place] = value(layer).unwrap_or("_");
        }
    }
}

fn head_number(link: &Dependency) -> String {
    link.governor.map_or(0, |governor| governor + 1).to_string()
}

/// `source` with the readings and links of `sentence`, which has the same words.
fn overlay(source: &str, sentence: &Sentence, column: TagColumn) -> String {
    let mut indices = 0..;
    let rewrite = |line: &str| {
        let Some(mut row) = cells(line) else { return line.to_owned() };
        let index = if is_word(&row) { indices.next() } else { None };
        if let Some(index) = index {
            fill_reading(&mut row, sentence, index, column);
        }
        let link = index.and_then(|index| sentence.dependencies.get(index));
        let link = link.map(|link| (head_number(link), link.relation));
        if let Some((head, relation)) = &link {
            (row[HEAD], row[DEPREL]) = (head, relation.as_str());
        }
        row.join("\t")
    };
    source.lines().map(rewrite).join("\n")
}
