//! The learner's candidates, the well attested first, each with what it would fix and break.

mod decisions;
mod listing;
mod triage;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use strum::IntoEnumIterator;
use workbench::StageKind;
use workbench::rules::RuleId;
use workbench::text::Order;

use self::listing::Listing;
use self::triage::{Filter, Grouping, Heading, Row, Sort, Subject, Triage};
use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset, numbers};
use crate::tui::panes::Browser;
use crate::tui::popups::{Choice, Picker};
use crate::tui::widgets::{Editor, title, toggle};

#[derive(Default)]
pub struct Review {
    listing: Listing,
    /// Shared with the menus that set them.
    sort: Rc<Cell<Sort>>,
    filter: Rc<Cell<Filter>>,
    grouping: Rc<Cell<Grouping>>,
    finder: Editor,
    is_finding: bool,
    toggled: BTreeSet<Heading>,
    /// Places in the order of learning.
    marked: BTreeSet<usize>,
    browser: Browser,
    /// The width that the browser's table was made for, while it is up to date.
    tabulated: Option<usize>,
    is_learning: bool,
}

impl Review {
    fn selected(&self) -> Option<&Row> {
        self.listing.rows.get(self.browser.list.index())
    }

    fn opening(&self) -> Command {
        match self.selected().and_then(|row| row.subject.heading()) {
            Some(_) => Command::Open,
            None => Command::EditCandidate,
        }
    }

    /// The written rule that all of the selected row's candidates undo.
    fn undone(&self) -> Option<RuleId> {
        let members = self.selected()?.members.iter();
        members.map(|&place| self.listing.candidate(place).undoes).all_equal_value().ok()?
    }

    fn row_commands(&self) -> Vec<Command> {
        use Command::{Accept, AcceptToHere, Mark, MarkAll, MendInstead, Reject};
        let Some(row) = self.selected() else { return Vec::new() };
        // A key that is held down must not run on into the whole unproven tail.
        let decides = row.subject.heading() != Some(&Heading::Unproven) || !self.marked.is_empty();
        let offered = [
            (MendInstead, self.undone().is_some()),
            (Accept, decides),
            (AcceptToHere, !row.own_members().is_empty()),
            (Reject, decides),
            (self.opening(), true),
            (Mark, true),
            (MarkAll, true),
        ];
        offered
            .into_iter()
            .filter_map(|(command, is_offered)| is_offered.then_some(command))
            .collect()
    }

    /// The marked candidates, or else those of the selected row.
    fn take_chosen(&mut self) -> Vec<usize> {
        match std::mem::take(&mut self.marked) {
            marked if marked.is_empty() => {
                self.selected().map(|row| row.members.clone()).unwrap_or_default()
            }
            marked => marked.into_iter().collect(),
        }
    }

    fn obey_for_row(
        &mut self,
        command: Command,
        row: &Row,
        bench: &mut Bench,
    ) -> anyhow::Result<()> {
        match command {
            Command::Accept => {
                let chosen = self.take_chosen();
                decisions::accept(&self.listing, chosen, bench);
            }
            Command::AcceptToHere => {
                let chosen = self.listing.within(self.browser.list.index() + 1);
                decisions::accept(&self.listing, chosen, bench);
                self.browser.list.select(0);
            }
            Command::Reject => {
                let chosen = self.take_chosen();
                decisions::reject(&self.listing, &chosen, bench);
            }
            Command::EditCandidate => decisions::edit(&self.listing, row.members[0], bench)?,
            Command::MendInstead => {
                if let Some(rule) = self.undone() {
                    anyhow::ensure!(
                        bench.file().rule(rule).is_some(),
                        "there is no {rule} any more"
                    );
                    bench.request(Request::AtRule(rule, Command::Repair));
                }
            }
            Command::Open => toggle(&mut self.toggled, row.subject.heading().cloned().as_slice()),
            Command::Mark => {
                toggle(&mut self.marked, &row.members);
                self.browser.list.obey(Command::Down);
                self.tabulated = None;
            }
            Command::MarkAll => {
                toggle(&mut self.marked, &self.listing.within(usize::MAX));
                self.tabulated = None;
            }
            _ => self.browser.obey(command, bench)?,
        }
        Ok(())
    }

    /// Lists the queue anew if it, or the way to list it, has changed.
    fn arrange(&mut self, bench: &Bench) {
        let (old, proposals) = (&self.listing, bench.queue.proposals(bench.stage));
        let goes_on = old.proposals.len() <= proposals.len()
            && old.proposals.iter().zip(proposals).all(|(old, new)| Arc::ptr_eq(old, new));
        let (sort, filter, grouping) = (self.sort.get(), self.filter.get(), self.grouping.get());
        let sought = self.finder.text().to_owned();
        let asked = Triage { sort, filter, grouping, sought, toggled: old.triage.toggled.clone() };
        let starts_over = !goes_on || asked != old.triage;
        if starts_over {
            self.toggled.clear();
        }
        let triage = Triage { toggled: self.toggled.clone(), ..asked };
        let pending = bench.queue.pending(&bench.workspace, bench.stage);
        if !starts_over && triage == old.triage && pending == old.pending {
            return;
        }
        // The top stays the top while better candidates arrive; elsewhere the row is followed.
        let index = if starts_over { 0 } else { self.browser.list.index() };
        let kept = old.rows.get(index).filter(|_| index > 0).map(|row| row.subject.clone());
        self.marked.retain(|place| goes_on && pending.contains(place));
        self.listing = Listing::new(proposals.to_vec(), pending, triage);
        let is_kept = |row: &Row| match kept.as_ref() {
            Some(kept @ Subject::Candidate(_)) => row.subject == *kept,
            kept => kept.is_some_and(|kept| kept.heading() == row.subject.heading()),
        };
        self.browser.list.set_length(self.listing.rows.len());
        self.browser.list.select(self.listing.rows.iter().position(is_kept).unwrap_or(index));
        let cells = self.tabulated.unwrap_or_default();
        self.browser.set_table(self.listing.table(&self.marked, cells, bench));
    }

    fn advice(&self, bench: &Bench) -> Line {
        let has_some =
            |&stage: &StageKind| !bench.queue.pending(&bench.workspace, stage).is_empty();
        let elsewhere = StageKind::all()
            .find(has_some)
            .map(|stage| format!(" Candidates for {stage} are waiting: press {{{stage}}}."));
        let here = match bench.queue.found(bench.stage) {
            _ if !self.listing.pending.is_empty() => {
                return bench.advice("No candidate is like that. {back} lists them all again.");
            }
            _ if self.is_learning => {
                "Candidates appear here as they are found. {stop} stops learning and keeps them."
            }
            _ if !bench.has_gold() => return bench.lack_of_gold(),
            Some(0) => {
                "The learner found nothing to propose. {overview} shows what mistakes are left."
            }
            Some(_) => {
                "No candidate is left. {save} saves what was accepted, and {learn} learns again from the mistakes that remain."
            }
            None if bench.workspace.could_set_aside() => {
                "Nothing to review yet. {learn} learns rules from the mistakes that this stage makes on the gold. Before that, {set_aside} can keep part of the gold to check them on."
            }
            None => {
                "Nothing to review yet. {learn} learns rules from the mistakes that this stage makes on the gold."
            }
        };
        bench.advice(&format!("{here}{}", elsewhere.unwrap_or_default()))
    }

    fn title(&self, canvas: &Canvas, bench: &Bench) -> Line {
        let name = title(self.listing.title(), !self.browser.in_sentences);
        if let Some((_, progress)) = bench.queue.progress().filter(|_| self.is_learning) {
            let bar = numbers::progress_bar(progress, 20, canvas.glyphs);
            name.and("  learning ", Role::Doubtful).then(bar)
        } else if bench.queue.is_stale(&bench.workspace, bench.stage) && self.selected().is_some() {
            name.then(bench.advice("  from before your edits; {learn} learns again"))
        } else {
            name
        }
    }
}

fn choose<T>(title: &str, setting: &Rc<Cell<T>>, bench: &mut Bench)
where
    T: IntoEnumIterator + Display + 'static,
{
    let choice = |value: T| Choice::setting(Line::plain(value.to_string()), setting, value);
    bench.pop_up(Picker::finder(title, T::iter().map(choice).collect()));
}

impl View for Review {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::{Back, Cancel, Down, Find, GroupCandidates, Stop, Submit, Up};
        if self.is_finding {
            return [vec![Submit, Cancel, Up, Down], self.finder.commands()].concat();
        }
        let mut commands = Vec::from_iter(self.is_learning.then_some(Stop));
        commands.extend(self.browser.commands(&self.row_commands()));
        if !self.browser.in_sentences && !self.listing.pending.is_empty() {
            commands.extend([Find, Command::Sort, GroupCandidates, Command::Filter]);
            commands.extend(self.listing.triage.is_narrowed().then_some(Back));
        }
        commands
    }

    fn hints(&self, bench: &Bench) -> Vec<Command> {
        use Command::{EditCandidate, Equivalents, Learn, Mark, MarkAll, NextPane, Save, Undo};
        let mut hints = self.commands(bench);
        if !self.is_finding {
            // A narrow window has room for the keys that sift a long queue, or for these.
            hints.order_by_key(|it| [EditCandidate, Mark, MarkAll, NextPane].contains(it));
            hints.extend(bench.has_gold().then_some(Learn).into_iter().chain([
                Undo,
                Save,
                Equivalents,
            ]));
        }
        hints
    }

    fn is_typing(&self) -> bool {
        self.is_finding
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Stop => bench.queue.stop(),
            _ if self.browser.in_sentences => self.browser.obey(command, bench)?,
            Command::Find => self.is_finding = true,
            Command::Submit => self.is_finding = false,
            Command::Cancel | Command::Back => {
                (self.finder, self.is_finding) = Default::default();
                self.filter.take();
            }
            _ if self.is_finding && !Command::MOVES.contains(&command) => self.finder.obey(command),
            Command::Sort => choose("Sort the candidates by", &self.sort, bench),
            Command::Filter => choose("Show", &self.filter, bench),
            Command::GroupCandidates => choose("Group the candidates by", &self.grouping, bench),
            _ => {
                if let Some(row) = self.selected().cloned() {
                    self.obey_for_row(command, &row, bench)?;
                }
            }
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, _: &mut Bench) -> anyhow::Result<()> {
        if self.is_finding {
            self.finder.insert(text);
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.is_finding &= !self.browser.point(pointer, self.opening(), bench);
    }

    fn update(&mut self, bench: &mut Bench) {
        if bench.workspace.is_demo() && bench.queue.is_stale(&bench.workspace, bench.stage) {
            bench.queue.learn_unasked(&bench.workspace, bench.stage, &bench.waker);
        }
        self.is_learning = bench.queue.progress().is_some_and(|(stage, _)| stage == bench.stage);
        self.arrange(bench);
        self.browser.update(bench, |row| self.listing.examples(row));
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let (cells, height) = (usize::from(area.width), usize::from(area.height));
        if self.tabulated.replace(cells) != Some(cells) {
            self.browser.set_table(self.listing.table(&self.marked, cells, bench));
            self.browser.update(bench, |row| self.listing.examples(row));
        }
        let is_empty = self.listing.rows.is_empty();
        let (above, rest) = cut_top(area, if is_empty { height } else { height / 2 });
        let name = self.title(canvas, bench);
        let mut above = canvas.pane(above, name);
        if self.is_finding || !self.finder.text().is_empty() {
            let placeholder = "a word, a tag, or part of a name";
            self.finder.draw_labelled(canvas, inset(above), "/", placeholder, self.is_finding);
            above = cut_top(above, 1).1;
        }
        let advice = if is_empty { self.advice(bench) } else { Line::default() };
        self.browser.draw_list(canvas, above, true, &advice);
        let Some(row) = self.selected() else { return };
        let wrapped = |lines: Vec<Line>| {
            lines.iter().flat_map(|line| line.wrapped(inset(rest).width.into())).collect_vec()
        };
        let mut lines = wrapped(self.listing.text(row, bench));
        lines.truncate((height / 5).max(1));
        lines.extend(wrapped(self.listing.remarks(row, bench)));
        let (text, below) = cut_top(rest, lines.len() + 1);
        let text = canvas.pane(text, title(self.listing.name(row), false));
        canvas.put_all(inset(text), &lines);
        self.browser.draw_sentences(canvas, below, "Examples", true);
    }
}
