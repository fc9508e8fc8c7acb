//! Amendments to CoNLL-U. Ids are renumbered in heads, enhanced graphs, ranges and empty nodes alike.

use itertools::Itertools;
use rulebench_text::{Ordered, Result, ensure, is_unspaced};

use super::INEXPRESSIBLE;
use super::draft::Draft;
use super::guidelines::universal;
use super::rows::{edges, range_of};
use super::validity::misspelling;
use crate::amendment::{UNSPECIFIED_RELATION, governs};
use crate::formats::conllu::{
    DEPREL, DEPS, FORM, HEAD, ID, LEMMA, MISC, Row, cells, column_index, comment, is_word,
};
use crate::{Amendment, Sentence, TagColumn};

const NO_SPACE: &str = "SpaceAfter=No";

#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    row: Row<'a>,
    /// CoNLL-X may have eight columns; the rest of `row` is then no part of `text`.
    width: usize,
}

impl<'a> Line<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let row = cells(text)?;
        let width = row
            .iter()
            .filter(|cell| text.as_bytes().as_ptr_range().contains(&cell.as_ptr()))
            .count();
        Some(Self { text, row, width })
    }

    fn renumbered(&self, renumber: Renumbering) -> [String; 10] {
        let mut row = self.row.map(str::to_owned);
        (row[ID], row[HEAD]) = (renumber.id(self.row[ID]), renumber.head(self.row[HEAD]));
        let edge = |edge: &str| match edge.split_once(':') {
            Some((head, relation)) => format!(
                "{}:{relation}",
                if head.contains('.') { renumber.id(head) } else { renumber.head(head) }
            ),
            None => renumber.head(edge),
        };
        row[DEPS] = in_order(self.row[DEPS].split('|').map(edge));
        row
    }

    fn write(&self, draft: &mut Draft<'_>, row: &[String; 10]) {
        for (old, new) in self.row.iter().zip(row).take(self.width).filter(|(old, new)| *old != new)
        {
            draft.replace(old, new);
        }
    }
}

/// A cell of enhanced edges: each once, by head and then by relation.
fn in_order(edges: impl Iterator<Item = String>) -> String {
    let key = |edge: &String| {
        let (head, relation) = edge.split_once(':')?;
        let numbers = head.split('.').map(|number| number.parse::<u32>().ok()).collect_vec();
        Some((numbers, relation.to_owned()))
    };
    edges.unique().ordered_by_key(key).join("|")
}

/// Words after number `word` move by `step`.
#[derive(Clone, Copy)]
struct Renumbering {
    word: usize,
    step: isize,
}

impl Renumbering {
    fn moved(self, number: &str, from: usize) -> String {
        match number.parse::<usize>() {
            Ok(value) if value >= from => value.saturating_add_signed(self.step).to_string(),
            _ => number.to_owned(),
        }
    }

    fn head(self, number: &str) -> String {
        self.moved(number, self.word + 1)
    }

    /// The end of a range, and an empty node, go with the second part of a split word.
    fn id(self, id: &str) -> String {
        let trailing = |number| self.moved(number, self.word + usize::from(self.step < 0));
        match (id.split_once('-'), id.split_once('.')) {
            (Some((first, last)), _) => format!("{}-{}", self.head(first), trailing(last)),
            (_, Some((word, rank))) => format!("{}.{rank}", trailing(word)),
            _ => self.head(id),
        }
    }
}

pub fn amend(
    draft: &mut Draft<'_>,
    column: TagColumn,
    sentence: &Sentence,
    amendment: Amendment,
) -> Result<()> {
    let lines = draft.block.split('\n').filter_map(Line::read).collect_vec();
    let words = lines.iter().positions(|line| is_word(&line.row)).collect_vec();
    ensure!(words.len() == sentence.words.len(), "{INEXPRESSIBLE}");
    match amendment {
        Amendment::Tag { word, tag } => {
            draft.replace(lines[words[word]].row[column_index(column)], tag.as_str())
        }
        Amendment::Link { word, governor, relation } => {
            let line = &lines[words[word]];
            let mut row = line.row.map(str::to_owned);
            (row[HEAD], row[DEPREL]) =
                (governor.map_or(0, |head| head + 1).to_string(), relation.to_string());
            // The enhanced edge that repeats the old link gives way to one that repeats the new.
            let moved = |(head, relation): (&str, &str)| {
                let repeats =
                    head == line.row[HEAD] && universal(relation) == universal(line.row[DEPREL]);
                match (repeats, row[DEPREL] == line.row[DEPREL]) {
                    (true, true) => format!("{}:{relation}", row[HEAD]),
                    (true, false) => format!("{}:{}", row[HEAD], row[DEPREL]),
                    (false, _) => format!("{head}:{relation}"),
                }
            };
            // An enhanced graph has empty nodes in place of orphans.
            if line.row[DEPS].contains(':') && row[DEPREL] != "orphan" {
                row[DEPS] = in_order(edges(line.row[DEPS]).map(moved));
            }
            line.write(draft, &row);
        }
        Amendment::Split(gap) => {
            let (word, byte) = gap.locate(&sentence.words)?;
            let forms = sentence.words.get(word).split_at(byte);
            split(draft, &lines, words[word], word + 1, forms);
        }
        Amendment::Join(gap) => {
            let (second, _) = gap.locate(&sentence.words)?;
            let place = words[second - 1];
            let is_in_token = check_tokens(&lines, second, [place, words[second]])?;
            ensure!(
                words[second] == place + 1,
                "an empty node stands between the words; keep it as a patch"
            );
            let spans = sentence.words.spans();
            let is_spaced = !is_in_token && spans[second - 1].end < spans[second].start;
            let space = if is_spaced { " " } else { "" };
            join(
                draft,
                &lines,
                place,
                second,
                space,
                governs(&sentence.dependencies, second, second - 1),
            );
        }
        _ => {}
    }
    Ok(())
}

/// Refuses to join word `number` to the next if a multiword token would lose its spelling, and says
/// whether they are in one. `places` are the two words' lines.
fn check_tokens(lines: &[Line<'_>], number: usize, places: [usize; 2]) -> Result<bool> {
    let joined = places.map(|place| lines[place].row[FORM]).concat();
    let mut is_in_token = false;
    for (range, token) in lines.iter().filter_map(|it| Some((range_of(&it.row)?, it.row[FORM]))) {
        ensure!(
            range.contains(&number) == range.contains(&(number + 1)),
            "only one of the words is in the multiword token `{token}`, so they cannot be joined"
        );
        ensure!(
            range != (number..=number + 1) || token == joined,
            "the words would make `{joined}`, but their multiword token is written `{token}`"
        );
        is_in_token |= range.contains(&number);
    }
    Ok(is_in_token)
}

fn set_form(row: &mut [String; 10], form: &str) {
    if row[LEMMA] != "_" {
        form.clone_into(&mut row[LEMMA]);
    }
    form.clone_into(&mut row[FORM]);
}

/// Only the note on spacing is still true of a new word; others, such as its transliteration, are not.
fn spacing_note(is_glued: bool) -> String {
    (if is_glued { NO_SPACE } else { "_" }).to_owned()
}

fn split(
    draft: &mut Draft<'_>,
    lines: &[Line<'_>],
    place: usize,
    number: usize,
    (head, tail): (&str, &str),
) {
    let renumber = Renumbering { word: number, step: 1 };
    let rows = lines.iter().map(|line| line.row).collect_vec();
    let marks_spacing = rows.iter().any(|row| row[MISC].contains(NO_SPACE))
        || !rows.iter().any(|row| row[FORM].chars().any(is_unspaced))
        || comment(draft.block, "text").is_some() && misspelling(draft.block, &rows).is_none();
    let is_in_range = rows.iter().filter_map(range_of).any(|range| range.contains(&number));
    for (index, line) in lines.iter().enumerate() {
        let mut row = line.renumbered(renumber);
        if index == place {
            let mut second = row.clone();
            set_form(&mut row, head.trim_end());
            set_form(&mut second, tail);
            row[MISC] = spacing_note(marks_spacing && !is_in_range && head == head.trim_end());
            second[MISC] = spacing_note(line.row[MISC].contains(NO_SPACE));
            second[ID] = (number + 1).to_string();
            if second[HEAD] != "_" {
                (second[HEAD], second[DEPREL]) =
                    (number.to_string(), UNSPECIFIED_RELATION.to_owned());
            }
            if second[DEPS].contains(':') {
                second[DEPS] = format!("{number}:{UNSPECIFIED_RELATION}");
            }
            draft.insert_after(line.text, format!("\n{}", second[..line.width].join("\t")));
        }
        line.write(draft, &row);
    }
}

fn join(
    draft: &mut Draft<'_>,
    lines: &[Line<'_>],
    place: usize,
    number: usize,
    space: &str,
    second_governs: bool,
) {
    let renumber = Renumbering { word: number, step: -1 };
    let (first, second) = (&lines[place], &lines[place + 1]);
    let mut is_glued = second.row[MISC].contains(NO_SPACE);
    for (index, line) in lines.iter().enumerate().filter(|(index, _)| *index != place) {
        let mut row = line.renumbered(renumber);
        if row[ID] == format!("{number}-{number}") {
            // A range over just these two words is now the word itself.
            is_glued = line.row[MISC].contains(NO_SPACE);
            draft.replace(
                draft.between(&line.text[..0], lines.get(index + 1).unwrap_or(line).text),
                "",
            );
            continue;
        }
        if index == place + 1 {
            if !second_governs {
                row[HEAD..=DEPS].clone_from_slice(&first.renumbered(renumber)[HEAD..=DEPS]);
            }
            let loops = format!("{number}:");
            let edges = row[DEPS].split('|').filter(|edge| !edge.starts_with(&loops)).join("|");
            row[DEPS] = if edges.is_empty() { "_".to_owned() } else { edges };
            set_form(&mut row, &format!("{}{space}{}", first.row[FORM], second.row[FORM]));
            row[MISC] = spacing_note(is_glued);
        }
        line.write(draft, &row);
    }
    draft.replace(draft.between(&first.text[..0], second.text), "");
}
