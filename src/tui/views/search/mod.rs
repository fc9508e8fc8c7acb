//! Searches the gold while a pattern is typed, groups the hits, and says what tells them apart.

mod choices;
mod findings;
mod pattern;

use std::sync::Arc;

use choices::Grouping;
use findings::Findings;
use itertools::Itertools;
use pattern::PatternField;
use ratatui::layout::Rect;
use workbench::query::{QueryError, Separator};
use workbench::text::control::Cancelled;
use workbench::{StageKind, query};

use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset};
use crate::tui::panes::Browser;
use crate::tui::widgets::{List, MouseAction, title};
use crate::tui::worker::{Memo, Reporter};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Focus {
    #[default]
    Pattern,
    /// The groups or their sentences.
    Browser,
    Separators,
}

/// The hits come first, since what separates them takes longer to find.
enum Update {
    Hits(Findings, Vec<Line>),
    Separators(Vec<Separator>),
    Refused(QueryError),
}

/// A pattern, and the paths that its hits are grouped by.
type Question = (String, Option<String>);

#[derive(Default)]
pub struct Search {
    field: PatternField,
    grouping: Grouping,
    focus: Focus,
    searching: Memo<(Question, u64), Update>,
    asked: Question,
    findings: Option<Findings>,
    browser: Browser,
    separators: List,
}

/// The stage on screen, if its gold annotates running text. Otherwise the pattern decides.
fn searched_stage(bench: &Bench) -> Option<StageKind> {
    (!bench.stage.gives().is_target() && bench.has_gold()).then_some(bench.stage)
}

fn report(findings: Findings, reporter: &Reporter<Update>) -> Result<(), Cancelled> {
    let (search, table) = (Arc::clone(&findings.search), findings.table_of_groups());
    reporter.send(Update::Hits(findings, table));
    reporter.send(Update::Separators(search.separators(&reporter.control)?));
    Ok(())
}

impl Search {
    pub fn invite(&mut self) {
        self.focus = Focus::Pattern;
        self.field.editor.select_all();
    }

    /// The findings and their selected row, if there are hits.
    fn selected(&self) -> Option<(&Findings, usize)> {
        self.findings.as_ref().zip(self.browser.selected())
    }

    fn separators(&self) -> Vec<&Separator> {
        self.selected().map(|(findings, row)| findings.separators_of(row)).unwrap_or_default()
    }

    fn ask(&mut self, bench: &Bench) {
        let question = (self.field.text().to_owned(), self.grouping.paths());
        let key = (question.clone(), bench.scoreboard.edition);
        let Some(worker) = self.searching.renew(key) else { return };
        self.field.show_faults(&[]);
        if std::mem::replace(&mut self.asked, question.clone()) != question {
            self.browser.list.select(0);
        }
        if self.field.is_blank() {
            worker.abandon();
            return self.forget();
        }
        let (engine, book) = bench.snapshot();
        let ((pattern, paths), stage) = (question, searched_stage(bench));
        worker.apart().start(&bench.waker, move |reporter| {
            let request = query::Request {
                pattern: &pattern,
                group_by: paths.as_deref(),
                stage: stage.map(Into::into),
            };
            match query::Search::run(&request, &engine, &book, &reporter.control) {
                Ok(search) => {
                    let (search, is_by_answer) = (Arc::new(search), paths.is_none());
                    report(Findings { search, is_by_answer, separators: None }, reporter)
                }
                Err(error) => {
                    reporter.control.check().map(|()| reporter.send(Update::Refused(error)))
                }
            }
        });
    }

    fn forget(&mut self) {
        self.findings = None;
        self.browser.set_table(Vec::new());
    }

    fn take(&mut self, news: Update) {
        match news {
            Update::Hits(findings, table) => {
                self.field.show_faults(&findings.search.warnings);
                self.browser.set_table(table);
                self.findings = Some(findings);
            }
            Update::Separators(separators) => {
                if let Some(findings) = &mut self.findings {
                    findings.separators = Some(separators);
                }
            }
            Update::Refused(error) => {
                self.field.show_error(&error);
                self.forget();
            }
        }
    }

    /// Goes round the groups, the sentences and the separating tests, or back round them.
    fn turn_pane(&mut self, command: Command) {
        let (groups, sentences) = ((Focus::Browser, false), (Focus::Browser, true));
        let tests = (!self.separators().is_empty()).then_some((Focus::Separators, false));
        let mut round = [groups, sentences].into_iter().chain(tests).collect_vec();
        if command == Command::PreviousPane {
            round.reverse();
        }
        let now = round.iter().position(|&pane| pane == (self.focus, self.browser.in_sentences));
        (self.focus, self.browser.in_sentences) =
            round[now.map_or(0, |now| (now + 1) % round.len())];
    }

    fn obey_with_hits(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        let Some((findings, row)) = self.selected() else { return Ok(()) };
        match (self.focus, command) {
            (_, Command::Draft) => choices::draft(findings, row, bench),
            (_, Command::Export) => choices::export(findings, row, bench),
            (_, Command::NextPane | Command::PreviousPane) => self.turn_pane(command),
            (Focus::Separators, Command::Back) => self.focus = Focus::Browser,
            (Focus::Separators, Command::Narrow) => {
                if let Some(chosen) = self.separators().get(self.separators.index()) {
                    let test = chosen.test.clone();
                    self.field.narrow(&test);
                }
                self.focus = Focus::Browser;
            }
            (Focus::Separators, _) => self.separators.obey(command),
            _ => self.browser.obey(command, bench)?,
        }
        Ok(())
    }

    fn draw_separators(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let focused = self.focus == Focus::Separators;
        let area = canvas.pane(area, title("What separates them", focused));
        let Some((findings, row)) = self.selected() else { return };
        let table = findings.table_of_separators(row, &bench.known_names());
        let advice = match findings.separators {
            _ if findings.search.groups.len() == 1 => {
                "All hits are alike. {group_by} regroups them."
            }
            None => "Working...",
            Some(_) => "No one test stands out. {group_by} regroups the hits.",
        };
        let (heading, rows) = cut_top(area, 1);
        self.separators.draw(canvas, rows, focused, |row| table[row + 1].clone());
        match table.len() {
            1 => canvas.advise(area, &bench.advice(advice)),
            _ => canvas.put(inset(heading), 0, &table[0]),
        }
    }
}

impl View for Search {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::*;
        let with_hits = [Draft, GroupBy, Retype, Export];
        match self.focus {
            Focus::Pattern if self.field.is_blank() => {
                [vec![Example], self.field.editor.commands()].concat()
            }
            Focus::Pattern => {
                [vec![Submit, Done, Down], self.field.editor.commands(), vec![Example]].concat()
            }
            _ if self.selected().is_none() => vec![Retype, GroupBy],
            Focus::Browser if self.browser.in_sentences => {
                [&self.browser.commands(&[]), &with_hits[..]].concat()
            }
            Focus::Browser => [&with_hits[..], &self.browser.commands(&[Open])].concat(),
            Focus::Separators => {
                [&[Narrow][..], &with_hits, &[NextPane, PreviousPane, Back], &Command::MOVES]
                    .concat()
            }
        }
    }

    fn hints(&self, bench: &Bench) -> Vec<Command> {
        [self.commands(bench), vec![Command::Reference]].concat()
    }

    fn is_typing(&self) -> bool {
        self.focus == Focus::Pattern
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match (self.focus, command) {
            (Focus::Pattern, Command::Submit | Command::Done | Command::Down) => {
                (self.focus, self.browser.in_sentences) = (Focus::Browser, false)
            }
            (Focus::Pattern, Command::Example) => self.field.take_example(),
            (Focus::Pattern, _) => self.field.editor.obey(command),
            (_, Command::Retype) => self.focus = Focus::Pattern,
            (_, Command::GroupBy) => self.grouping.choose(bench),
            _ => self.obey_with_hits(command, bench)?,
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, bench: &mut Bench) -> anyhow::Result<()> {
        if self.is_typing() {
            self.field.follow_vocabulary(bench);
            self.field.editor.insert(text);
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        if self.field.editor.point(pointer) {
            self.focus = Focus::Pattern;
        } else if let Some(touch) = self.separators.point(pointer) {
            if touch == MouseAction::Opened && self.focus == Focus::Separators {
                bench.request(Request::Run(Command::Narrow));
            }
            (self.focus, self.browser.in_sentences) = (Focus::Separators, false);
        } else if self.browser.point(pointer, Command::Open, bench) {
            self.focus = Focus::Browser;
        }
    }

    fn update(&mut self, bench: &mut Bench) {
        self.ask(bench);
        while let Some(news) = self.searching.worker.fetch() {
            self.take(news);
        }
        let findings = self.findings.as_ref();
        self.browser.update(bench, |row| findings.map(|it| it.citations(row)).unwrap_or_default());
        self.separators.set_length(self.separators().len());
        if self.focus == Focus::Separators && self.separators().is_empty() {
            self.focus = Focus::Browser;
        }
    }

    fn leave(&mut self) {
        self.searching.suspend();
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        const NO_HITS: &str = "Nothing in this gold matches. A name is a tag or category if the gold has one, and else a word; quotes make it a word.";
        let name = self.findings.as_ref().map_or("Search the gold".to_owned(), Findings::summary);
        let state = if self.searching.worker.is_busy() { "  searching" } else { "" };
        let area = canvas.pane(area, title(name, self.is_typing()).and(state, Role::Doubtful));
        let area = self.field.draw(canvas, area, self.focus == Focus::Pattern);
        let Some(findings) = &self.findings else {
            return pattern::draw_introduction(canvas, area, bench);
        };
        if findings.search.hits.is_empty() {
            return canvas.advise(area, &Line::plain(NO_HITS));
        }
        let separators = findings.separators.as_ref().map_or(0, Vec::len);
        let rows = (findings.search.groups.len() + 1).max(separators).max(3) + 2;
        let (above, below) = cut_top(area, rows.min(usize::from(area.height) * 9 / 20));
        let (groups, tests) = canvas.beside(above, usize::from(area.width) * 2 / 5);
        let focused = self.focus == Focus::Browser;
        let name = format!("By {}", self.asked.1.as_deref().unwrap_or("the gold"));
        let groups = canvas.pane(groups, title(name, focused && !self.browser.in_sentences));
        self.browser.draw_list(canvas, groups, focused, &Line::default());
        self.draw_separators(canvas, tests, bench);
        self.browser.draw_sentences(canvas, below, "Sentences", focused);
    }
}
