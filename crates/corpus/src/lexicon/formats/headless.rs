//! Lexicon tables whose first row has no known heading: whether it is a header, and if not, what
//! the columns hold.

use itertools::Itertools;
use rulebench_text::cells::{is_non_latin, is_number, is_placeholder, is_tag, likeness, share};
use rulebench_text::{Column, Table};

fn cells(table: &Table) -> Vec<Vec<&str>> {
    let has_tabs = table.has_cells();
    let split = |row| match has_tabs {
        true => str::split(row, '\t').map(str::trim).collect_vec(),
        false => str::split_whitespace(row).collect_vec(),
    };
    table.lines().map(split).collect()
}

fn column<'a>(rows: &[Vec<&'a str>], place: usize) -> Vec<&'a str> {
    rows.iter().filter_map(|row| row.get(place).copied()).filter(|it| !is_placeholder(it)).collect()
}

fn has_tags(cell: &str) -> bool {
    cell.split('|').all(is_tag)
}

/// The first row is a header if it is unlike the others. With nothing to go by, only a table of two
/// columns that no one has called a table is taken for a glossary.
pub fn has_header(table: &Table, is_expected: bool) -> bool {
    let rows = cells(table);
    let Some((first, rest)) = rows.split_first().filter(|_| table.has_cells()) else {
        return false;
    };
    // For each column whose cells pass `test`, whether its first one does too.
    let agreements = |test: fn(&str) -> bool| {
        let places = (0..first.len()).filter(|&it| !first[it].is_empty());
        let passing = places.filter(|&it| {
            share(column(rest, it), test) >= 0.9 || rest.is_empty() && test(first[it])
        });
        passing.map(|place| test(first[place])).collect_vec()
    };
    let by_codes = [agreements(is_number), agreements(has_tags)].concat();
    let is_heading = |cell: &&str| {
        matches!(
            Column::named(cell),
            Column::Tag | Column::Frequency | Column::Gloss | Column::Language(_)
        )
    };
    let recurs = (1..first.len()).any(|place| column(rest, place).contains(&first[place]));
    let (foreign, latin) = (agreements(is_non_latin), agreements(|cell| !is_non_latin(cell)));
    if first.iter().any(|cell| is_number(cell)) || recurs {
        false
    } else if !by_codes.is_empty() {
        !by_codes.contains(&true) || first.iter().any(is_heading)
    } else if is_expected
        || first.iter().any(is_heading)
        || foreign.iter().chain(&latin).contains(&false)
    {
        true
    } else {
        let has_two_scripts = !foreign.is_empty() && !latin.is_empty();
        let others = column(rest, 1);
        !has_two_scripts
            && (first.len() > 2 || others.iter().unique().count() * 10 < others.len() * 9)
    }
}

/// Numbers are frequencies, unless they number the rows. The first text is the word.
pub fn headings(table: &Table) -> Vec<String> {
    let (rows, mut headings) = (cells(table), Vec::<String>::new());
    for place in 0..table.width().max(1) {
        let cells = column(&rows, place);
        let numbers = cells.iter().filter_map(|cell| cell.parse::<u64>().ok());
        let counts_rows = place == 0
            && share(numbers.tuple_windows(), |(one, next)| next.checked_sub(one) == Some(1))
                >= 0.9;
        let word = headings.iter().position(|heading| heading == "word");
        let pairs = rows.iter().filter_map(|row| Some((*row.get(word?)?, *row.get(place)?)));
        let are_numbers = share(&cells, |cell| is_number(cell)) >= 0.8;
        let are_tags = share(&cells, |cell| has_tags(cell)) >= 0.8;
        let fitting = [
            ("id", counts_rows),
            ("frequency", are_numbers),
            ("pos", are_tags && word.is_some()),
            ("word", !are_numbers && !cells.is_empty()),
            ("lemma", table.width() > 2 && likeness(pairs) >= 0.5),
            ("gloss", !are_numbers && !are_tags && !cells.is_empty()),
        ];
        let is_free = |name: &str| !headings.iter().any(|heading| heading == name);
        let found = fitting.into_iter().find(|&(name, fits)| fits && is_free(name));
        headings.push(
            found.map_or_else(|| format!("column{}", place + 1), |(name, _)| name.to_owned()),
        );
    }
    headings
}
