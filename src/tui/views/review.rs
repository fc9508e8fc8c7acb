//! The learner's candidates, each with what it would fix and break.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::ensure;
use itertools::Itertools;
use ratatui::layout::Rect;

use crate::control::{Cancelled, Control};
use crate::rules::{RuleFile, edit};
use crate::stages::{Candidate, StageKind};
use crate::tui::actions::mending::effect;
use crate::tui::bench::{Bench, Proposal, Standing, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Align, Canvas, Line, Role, cut_top, inset, numbers, tabulate};
use crate::tui::panes::Browser;
use crate::tui::popups::Form;
use crate::tui::widgets::{Editor, Syntax, describe_fault, rule_line, rule_lines, title, toggle};

#[derive(Default)]
pub struct Review {
    pending: Vec<Arc<Proposal>>,
    /// The bodies of the marked candidates.
    marked: BTreeSet<String>,
    browser: Browser,
    is_learning: bool,
}

impl Review {
    fn selected(&self) -> Option<&Candidate> {
        self.pending.get(self.browser.selected()?).map(|proposal| &proposal.candidate)
    }

    /// The marked candidates, or else the selected one.
    fn take_chosen(&mut self) -> Vec<Candidate> {
        let marked = std::mem::take(&mut self.marked);
        let candidates = self.pending.iter().map(|proposal| &proposal.candidate);
        let chosen =
            candidates.filter(|candidate| marked.contains(&candidate.body)).cloned().collect_vec();
        if chosen.is_empty() { self.selected().cloned().into_iter().collect() } else { chosen }
    }

    fn tabulate(&mut self, bench: &Bench) {
        let row = |proposal: &Arc<Proposal>| {
            let candidate = &proposal.candidate;
            let mark = if self.marked.contains(&candidate.body) { "*" } else { " " };
            let broken = Line::of(
                numbers::count(candidate.broken),
                if candidate.broken > 0 { Role::Bad } else { Role::Faint },
            );
            let body = rule_line(&candidate.body, bench.lexis());
            let fixed = Line::of(numbers::count(candidate.fixed), Role::Good);
            vec![
                Line::of(mark, Role::Focus),
                fixed,
                broken,
                Line::plain(numbers::rate(candidate.held_out_rate)),
                body,
            ]
        };
        let heading = ["", "fixed", "broken", "held out", "rule"].map(Line::faint).to_vec();
        let table = tabulate(
            [heading].into_iter().chain(self.pending.iter().map(row)).collect(),
            &[Align::Right; 4],
        );
        self.browser.set_table(table);
    }

    fn advice(&self, bench: &Bench) -> Line {
        let has_some =
            |&stage: &StageKind| !bench.queue.pending(&bench.workspace, stage).is_empty();
        let elsewhere = StageKind::all()
            .find(has_some)
            .map(|stage| format!(" Candidates for {stage} are waiting: press {{{stage}}}."));
        let here = match bench.queue.found(bench.stage) {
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
            None => {
                "Nothing to review yet. {learn} learns rules from the mistakes that this stage makes on the gold."
            }
        };
        bench.advice(&format!("{here}{}", elsewhere.unwrap_or_default()))
    }
}

fn describe(candidates: &[Candidate]) -> String {
    match candidates {
        [one] => one.name.clone(),
        _ => numbers::counted(candidates.len(), "candidate"),
    }
}

fn edit_candidate(candidate: Candidate, bench: &mut Bench) -> anyhow::Result<()> {
    let (standing, stage) = (bench.current_standing()?, bench.stage);
    let name = edit::unused_name(&candidate.name, |name| bench.file().rule(name).is_some());
    let text = Candidate { name: name.to_string(), ..candidate.clone() }.text();
    let accept = move |typed: &str, bench: &mut Bench| {
        ensure!(!RuleFile::parse(typed).rules().is_empty(), "a rule starts with RULE and a name");
        bench.workspace.accept_edited(stage, &candidate, typed);
        bench.announce(format!("Accepted {} as edited.", candidate.name));
        Ok(())
    };
    let form = Form::new(
        "Edit and accept",
        "The rule is scored as you type.",
        Editor::page(&text, text.len()),
        accept,
    );
    bench.pop_up(
        form.with_syntax(Syntax::Rules(bench.lexis()))
            .previewed(move |typed, control| try_rule(&standing, typed, control)),
    );
    Ok(())
}

/// The faults in `text`, or else what adding it to the rules would do.
fn try_rule(standing: &Standing, text: &str, control: &Control) -> Result<Vec<Line>, Cancelled> {
    let before = standing.scorer.file().source();
    let trial = standing.trial(&edit::append(before, text), control)?;
    let faults = trial
        .program()
        .diagnostics()
        .iter()
        .filter(|fault| fault.span.start as usize >= before.len());
    Ok(faults.map(describe_fault).take(2).chain(effect(standing, &trial, control)?).collect())
}

impl View for Review {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::{Accept, EditCandidate, Mark, MarkAll, Reject, Stop};
        let stop = Vec::from_iter(self.is_learning.then_some(Stop));
        [stop, self.browser.commands(&[Accept, EditCandidate, Reject, Mark, MarkAll])].concat()
    }

    fn hints(&self, bench: &Bench) -> Vec<Command> {
        [
            self.commands(bench),
            Vec::from_iter(bench.has_gold().then_some(Command::Learn)),
            vec![Command::Undo, Command::Save, Command::Equivalents],
        ]
        .concat()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Stop => bench.queue.stop(),
            _ if self.browser.in_sentences => self.browser.obey(command, bench)?,
            Command::Accept => {
                let chosen = self.take_chosen();
                bench.workspace.accept(bench.stage, &chosen);
                bench.announce(format!("Accepted {}.", describe(&chosen)));
            }
            Command::Reject => {
                let chosen = self.take_chosen();
                bench.workspace.reject(bench.stage, &chosen);
                bench.announce(format!(
                    "Rejected {}; it will not be proposed again.",
                    describe(&chosen)
                ));
            }
            Command::EditCandidate => self
                .selected()
                .cloned()
                .map_or(Ok(()), |candidate| edit_candidate(candidate, bench))?,
            Command::Mark | Command::MarkAll => {
                let all = self.pending.iter().map(|proposal| &proposal.candidate);
                let meant = all.filter(|&candidate| {
                    command == Command::MarkAll || Some(candidate) == self.selected()
                });
                let bodies = meant.map(|candidate| candidate.body.clone()).collect_vec();
                toggle(&mut self.marked, &bodies);
                if command == Command::Mark {
                    self.browser.list.obey(Command::Down);
                }
                self.tabulate(bench);
            }
            _ => self.browser.obey(command, bench)?,
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.browser.point(pointer, Command::EditCandidate, bench);
    }

    fn update(&mut self, bench: &mut Bench) {
        if bench.workspace.is_demo() && bench.queue.is_stale(&bench.workspace, bench.stage) {
            bench.queue.learn_unasked(&bench.workspace, bench.stage, &bench.bell);
        }
        self.is_learning = bench.queue.progress().is_some_and(|(stage, _)| stage == bench.stage);
        let pending = bench.queue.pending(&bench.workspace, bench.stage);
        if !pending.iter().map(Arc::as_ptr).eq(self.pending.iter().map(Arc::as_ptr)) {
            if self.pending.is_empty() {
                self.browser.list.select(0);
            }
            self.pending = pending;
            self.tabulate(bench);
        }
        self.browser.update(bench, |row| self.pending[row].examples.clone());
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let mut name = title(
            format!("Candidates ({})", numbers::count(self.pending.len())),
            !self.browser.in_sentences,
        );
        if let Some((_, progress)) = bench.queue.progress().filter(|_| self.is_learning) {
            name = name.and("  learning ", Role::Doubtful).then(numbers::progress_bar(
                progress,
                20,
                canvas.glyphs,
            ));
        } else if bench.queue.is_stale(&bench.workspace, bench.stage) && !self.pending.is_empty() {
            name =
                name.then(bench.advice("  counted before your last edits; {learn} learns again"));
        }
        let height = usize::from(area.height);
        let (above, rest) =
            cut_top(area, if self.pending.is_empty() { height } else { height * 9 / 20 });
        let above = canvas.pane(above, name);
        let advice = self.advice(bench);
        self.browser.draw_list(canvas, above, true, &advice);
        let Some(candidate) = self.selected() else { return };
        let body = rule_lines(&candidate.body, bench.lexis());
        let body =
            body.iter().flat_map(|line| line.wrapped(inset(rest).width.into())).collect_vec();
        let (text, below) = cut_top(rest, body.len().min(height / 4) + 1);
        let text = canvas.pane(text, title(&candidate.name, false));
        canvas.put_all(inset(text), &body);
        self.browser.draw_sentences(canvas, below, "Examples", true);
    }
}
