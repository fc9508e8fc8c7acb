//! The rule reference, searched by section while a rule is being written.

use std::sync::LazyLock;

use itertools::Itertools;
use ratatui::layout::Rect;
use regex::Regex;

use super::help::Page;
use crate::stages::StageKind;
use crate::tui::bench::Bench;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_left, cut_top, tabulate};
use crate::tui::views::View;
use crate::tui::widgets::{Editor, Lexis, List, fuzzy_matches, rule_lines};

static DOCS: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/docs");

/// Emphasis, and the brackets and address of a link.
static MARKUP: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\*\*|\]\([^)]*\)|\[").expect("the pattern is tested"));

struct Section {
    heading: String,
    body: &'static str,
}

pub struct Manual {
    sections: Vec<Section>,
    filter: Editor,
    shown: Vec<usize>,
    list: List,
    page: Page,
}

impl Manual {
    /// The shared language, the page of `stage`, and the scores.
    pub fn new(stage: StageKind) -> Self {
        let own = match stage {
            StageKind::Transfer | StageKind::Synthesis => "translation",
            _ => stage.into(),
        };
        let pages = ["rule-language", own, "query", "scoring"]
            .map(|name| DOCS.get_file(format!("{name}.md")));
        let sections =
            pages.into_iter().filter_map(|page| page?.contents_utf8()).flat_map(sections).collect();
        let mut manual = Self {
            sections,
            filter: Editor::default(),
            shown: Vec::new(),
            list: List::default(),
            page: Page::default(),
        };
        manual.narrow();
        manual
    }

    /// Sections whose heading matches, then those that mention the words most often.
    fn narrow(&mut self) {
        let sought = self.filter.text().trim().to_lowercase();
        let mentions =
            |place: &usize| self.sections[*place].body.to_lowercase().matches(&sought).count();
        let in_body = (0..self.sections.len()).filter(|place| mentions(place) > 0);
        let in_body = in_body.sorted_by_cached_key(|place| std::cmp::Reverse(mentions(place)));
        let in_heading =
            fuzzy_matches(&sought, self.sections.iter().map(|section| &section.heading));
        let (exact, loose): (Vec<usize>, Vec<usize>) = in_heading
            .into_iter()
            .partition(|&place| self.sections[place].heading.to_lowercase().contains(&sought));
        self.shown = exact.into_iter().chain(in_body).chain(loose).unique().collect();
        self.list.set_length(self.shown.len());
        self.list.select(0);
        self.turn_page();
    }

    fn turn_page(&mut self) {
        let section = self.shown.get(self.list.index()).map(|&place| &self.sections[place]);
        self.page.lines = section
            .map_or_else(|| vec![Line::faint("Nothing matches.")], |section| render(section.body));
        self.page.top = 0;
    }
}

fn sections(page: &'static str) -> Vec<Section> {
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
fn render(markdown: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    for (index, part) in markdown.split("```").enumerate() {
        if index % 2 == 1 {
            lines.extend(rule_lines(
                part.split_once('\n').map_or("", |(_, code)| code),
                Lexis::default(),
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

impl View for Manual {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        self.filter.commands().into_iter().chain(Command::MOVES).collect()
    }

    fn is_typing(&self) -> bool {
        true
    }

    fn obey(&mut self, command: Command, _: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Up | Command::Down => {
                self.list.obey(command);
                self.turn_page();
            }
            _ if Command::MOVES.contains(&command) => self.page.obey(command),
            _ => {
                self.filter.obey(command);
                self.narrow();
            }
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, _: &mut Bench) -> anyhow::Result<()> {
        self.filter.insert(text);
        self.narrow();
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, _: &mut Bench) {
        match self.list.point(pointer) {
            Some(_) => self.turn_page(),
            None => self.page.point(pointer),
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Bench) {
        let inside = canvas.popup(area, "Rule reference", 130, 60);
        self.filter.draw_labelled(
            canvas,
            inside,
            ">",
            "type to search; up and down choose, pagedown reads on",
            true,
        );
        let (headings, text) =
            cut_left(cut_top(inside, 1).1, (usize::from(inside.width) / 4).max(20));
        self.list.draw(canvas, headings, true, |row| {
            Line::plain(&self.sections[self.shown[row]].heading)
        });
        self.page.draw(canvas, text);
    }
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
