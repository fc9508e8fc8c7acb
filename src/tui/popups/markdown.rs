//! The manual's pages, cut into sections and set as lines.

use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;

use crate::tui::paint::{Line, Role, tabulate};
use crate::tui::widgets::{KnownNames, rule_lines};

/// Emphasis, and the brackets and address of a link.
static MARKUP: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\*\*|\]\([^)]*\)|\[").expect("the pattern is tested"));

pub struct Section {
    pub heading: String,
    pub body: &'static str,
}

pub fn sections(page: &'static str) -> Vec<Section> {
    let (mut starts, mut offset, mut in_code) = (Vec::new(), 0, false);
    for line in page.split_inclusive('\n') {
        in_code ^= line.starts_with("```");
        starts.extend((!in_code && line.starts_with('#')).then_some(offset));
        offset += line.len();
    }
    let section = |(start, end): (usize, usize)| {
        let (heading, body) = page[start..end].split_once('\n')?;
        let indent = if heading.starts_with("##") { " " } else { "" };
        Some(Section {
            heading: format!("{indent}{}", heading.trim_start_matches('#').trim().replace('`', "")),
            body,
        })
    };
    starts.into_iter().chain([page.len()]).tuple_windows().filter_map(section).collect()
}

/// Markdown as lines: rules in colour, tables lined up, paragraphs joined for wrapping.
pub fn render(markdown: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    for (index, part) in markdown.split("```").enumerate() {
        if index % 2 == 1 {
            lines.extend(rule_lines(
                part.split_once('\n').map_or("", |(_, code)| code),
                KnownNames::default(),
            ));
            lines.push(Line::default());
            continue;
        }
        for block in
            part.replace('\r', "").split("\n\n").map(str::trim).filter(|block| !block.is_empty())
        {
            if block.starts_with('|') {
                lines.extend(table(block));
            } else {
                lines.extend(
                    block
                        .replace("\n- ", "\r- ")
                        .split('\r')
                        .map(|item| prose(&item.split_whitespace().join(" "))),
                );
            }
            lines.push(Line::default());
        }
    }
    lines
}

fn table(block: &str) -> Vec<Line> {
    let cells = |row: &str| {
        let row = row.replace("\\|", "\0");
        row.trim_matches('|')
            .split('|')
            .map(|cell| prose(&cell.trim().replace('\0', "|")))
            .collect_vec()
    };
    let rows = block.lines().filter(|row| !row.contains("---")).map(cells).collect_vec();
    let lined_up = tabulate(rows.clone(), &[]);
    if lined_up.iter().all(|line| line.width() <= 50) {
        return lined_up;
    }
    let run_on = |row: Vec<Line>| row.into_iter().reduce(|line, cell| line.gap(2).then(cell));
    rows.into_iter().skip(1).filter_map(run_on).collect()
}

fn prose(text: &str) -> Line {
    let parts = text.split('`').enumerate();
    parts.fold(Line::default(), |line, (index, part)| match index % 2 {
        1 => line.and(part, Role::Literal),
        _ => line.and(MARKUP.replace_all(part, ""), Role::Plain),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_in_an_example_is_no_heading() {
        let found = sections(
            "# Rules\nOne\n[two](a.md).\n## `SET`\n```rules tagging\n# why\nSET a = b\n```\n",
        );
        assert_eq!(
            found.iter().map(|section| section.heading.as_str()).collect_vec(),
            ["Rules", " SET"]
        );
        assert_eq!(render(found[0].body)[0].text(), "One two.");
        assert_eq!(render(found[1].body)[1].text(), "SET a = b");
    }
}
