//! Rules that get in each other's way, with the sentences that show it.

use std::sync::Arc;

use ratatui::layout::Rect;
use workbench::engine::picture::Link;
use workbench::engine::scoring::{Conflict, Scorer};

use crate::tui::bench::{Bench, Request, View};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Align, Canvas, Line, Role, numbers, tabulate};
use crate::tui::panes::Browser;
use crate::tui::popups::{Choice, Picker};
use crate::tui::widgets::working;
use crate::tui::worker::Memo;

type Found = (Arc<Scorer>, Vec<Conflict>);

#[derive(Default)]
pub struct Conflicts {
    finding: Memo<Option<u64>, Found>,
    found: Option<Found>,
    browser: Browser,
}

fn table(conflicts: &[Conflict]) -> Vec<Line> {
    let row = |conflict: &Conflict| {
        let names = Line::of(conflict.rule.as_str(), Role::Heading)
            .and(format!(" {} ", conflict.kind.verb()), Role::Plain);
        vec![
            Line::plain(numbers::count(conflict.evidence.len())),
            names.and(conflict.other.as_str(), Role::Heading),
        ]
    };
    let heading = ["places", "rules"].map(Line::faint).to_vec();
    tabulate([heading].into_iter().chain(conflicts.iter().map(row)).collect(), &[Align::Right])
}

impl View for Conflicts {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        self.browser.commands(&[Command::GoToRule])
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        let selected = self
            .found
            .as_ref()
            .zip(self.browser.selected())
            .map(|((_, conflicts), row)| &conflicts[row]);
        let Some(conflict) = selected.filter(|_| command == Command::GoToRule) else {
            return self.browser.obey(command, bench);
        };
        let choices = [conflict.rule, conflict.other].map(|rule| {
            Choice::new(Line::plain(rule.as_str()), move |bench| {
                bench.ask(Request::Follow(Link::Rule(bench.stage.id(), rule)))
            })
        });
        bench.pop_up(Picker::menu("Go to", choices.into()));
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.browser.point(pointer, Command::GoToRule, bench);
    }

    fn update(&mut self, bench: &mut Bench) {
        if let Some(worker) = self.finding.renew(bench.standing().map(|standing| standing.serial)) {
            self.found = None;
            self.browser.set_table(Vec::new());
            worker.abandon();
            if let Some(scorer) = bench.standing().map(|standing| Arc::clone(&standing.scorer)) {
                worker
                    .compute(&bench.waker, move |_| Ok((Arc::clone(&scorer), scorer.conflicts())));
            }
        }
        if let Some(found) = self.finding.worker.latest() {
            self.browser.set_table(table(&found.1));
            self.found = Some(found);
        }
        let cite = |row: usize| {
            self.found
                .as_ref()
                .map(|(scorer, conflicts)| Citation::all_of(scorer, &conflicts[row].evidence))
        };
        self.browser.update(bench, |row| cite(row).unwrap_or_default());
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let advice = match self.found {
            _ if !bench.has_gold() => bench.lack_of_gold(),
None => working(),
            Some(_) => bench.advice("In this gold no rule collides with another, shadows it or makes it redundant. {back} goes back to the rules."),
        };
        self.browser.draw(canvas, area, ["Conflicts", "Sentences"], true, &advice);
    }
}
