//! The rule reference, searched by section while a rule is being written.

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::StageKind;
use workbench::text::Ordered;

use super::markdown::{Section, render, sections};
use crate::tui::bench::{Bench, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, cut_left, cut_top};
use crate::tui::widgets::{Editor, List, Page, fuzzy_matches};

/// How the rules of `stage` are written, what all stages share, patterns, and the scores.
fn pages(stage: StageKind) -> [&'static str; 4] {
    macro_rules! page {
        ($name:literal) => {
            include_str!(concat!("../../../docs/", $name, ".md"))
        };
    }
    let own = match stage {
        StageKind::Segmentation => page!("segmentation"),
        StageKind::Tagging => page!("tagging"),
        StageKind::Analysis => page!("analysis"),
        StageKind::Dependency => page!("dependency"),
        StageKind::Transfer | StageKind::Synthesis => page!("transfer-rules"),
        StageKind::Morphology => page!("morphology"),
    };
    [own, page!("rule-language"), page!("query"), page!("scoring")]
}

pub struct Manual {
    sections: Vec<Section>,
    filter: Editor,
    shown: Vec<usize>,
    list: List,
    page: Page,
}

impl Manual {
    pub fn new(stage: StageKind) -> Self {
        let mut manual = Self {
            sections: pages(stage).into_iter().flat_map(sections).collect(),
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
        let in_body = in_body.ordered_by_key(|place| std::cmp::Reverse(mentions(place)));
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
        let lines = section
            .map_or_else(|| vec![Line::faint("Nothing matches.")], |section| render(section.body));
        self.page = Page::new(lines, 0);
    }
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
