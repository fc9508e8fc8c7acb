//! The sentences behind the selected rule's figures.

use std::sync::Arc;

use ratatui::layout::Rect;
use workbench::StageKind;
use workbench::corpus::CaseId;
use workbench::engine::scoring::Status;
use workbench::engine::{Trace, Verdict};
use workbench::rules::RuleId;

use crate::tui::bench::{Bench, ScoredRules};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, numbers};
use crate::tui::panes::{Concordance, Steps};
use crate::tui::widgets::Tabs;
use crate::tui::worker::Memo;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
enum Tab {
    #[default]
    Wrong,
    Right,
    Fixed,
    Broken,
    Trace,
}

const TABS: [Tab; 5] = [Tab::Wrong, Tab::Right, Tab::Fixed, Tab::Broken, Tab::Trace];

/// Which sentences are listed.
type Subject = (StageKind, Option<RuleId>, Tab);

#[derive(Default)]
pub struct EvidencePane {
    tab: Tab,
    /// Whether the user turned to `tab`. Until then it shows the wrong firings, if there are any.
    is_chosen: bool,
    /// The last tab that was a list, from which the trace takes its sentence.
    list_tab: Tab,
    tabs: Tabs,
    rule: Option<RuleId>,
    citing: Memo<(Subject, Option<u64>), (Subject, Vec<Citation>)>,
    subject: Option<Subject>,
    /// Goes up with each new list.
    lists: u64,
    sentences: Concordance,
    tracing: Memo<(u64, Option<CaseId>), Trace>,
    steps: Steps,
}

fn cite(standing: &ScoredRules, rule: Option<RuleId>, tab: Tab) -> Vec<Citation> {
    let ScoredRules { scorer, saved, differences, .. } = standing;
    let firings = |verdict| rule.map(|rule| scorer.firings(rule, verdict)).unwrap_or_default();
    match tab {
        Tab::Wrong => Citation::all_of(scorer, &firings(Verdict::Wrong)),
        Tab::Right | Tab::Trace => Citation::all_of(scorer, &firings(Verdict::Right)),
        Tab::Fixed => Citation::all_of(saved, &differences.fixed),
        Tab::Broken => Citation::all_of(scorer, &differences.broken),
    }
}

impl EvidencePane {
    pub fn show_wrong(&mut self) {
        self.turn_to(Tab::Wrong);
    }

    pub fn forget_choice(&mut self) {
        self.is_chosen = false;
    }

    fn turn_to(&mut self, tab: Tab) {
        self.is_chosen = true;
        (self.tab, self.list_tab) = (tab, if tab == Tab::Trace { self.list_tab } else { tab });
    }

    pub fn sentence_commands(&self) -> Vec<Command> {
        if self.tab == Tab::Trace { Vec::new() } else { self.sentences.sentence_commands() }
    }

    pub fn commands(&self) -> Vec<Command> {
        if self.tab == Tab::Trace { self.steps.commands() } else { self.sentences.commands() }
    }

    pub fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Left => self.turn_to(TABS[(self.tab as usize + TABS.len() - 1) % TABS.len()]),
            Command::Right => self.turn_to(TABS[(self.tab as usize + 1) % TABS.len()]),
            _ if self.tab == Tab::Trace => self.steps.obey(command, bench),
            // The rows on screen are about to be replaced, and may be another rule's.
            _ if self.citing.worker.is_busy()
                && self.subject.is_some_and(|(_, rule, _)| rule != self.rule) => {}
            _ => self.sentences.obey(command, bench)?,
        }
        Ok(())
    }

    /// Whether the pointer was over the pane.
    pub fn point(&mut self, pointer: Pointer, focused: bool, bench: &mut Bench) -> bool {
        match self.tabs.clicked(pointer) {
            Some(tab) => self.turn_to(TABS[tab]),
            None if self.tab == Tab::Trace => {
                let is_over = self.steps.point(pointer, bench);
                self.steps.in_pictures = false;
                return is_over;
            }
            None => return self.sentences.point(pointer, focused, bench),
        }
        true
    }

    /// The list to show or, for the trace, the last one if it has a sentence to trace.
    fn listed_tab(&self, bench: &Bench) -> Tab {
        let mut candidates = [self.list_tab, Tab::Wrong, Tab::Right].into_iter();
        let traceable =
            candidates.find(|&tab| self.count(tab, bench).is_some_and(|count| count > 0));
        traceable.filter(|_| self.tab == Tab::Trace).unwrap_or(self.list_tab)
    }

    pub fn update(&mut self, rule: Option<RuleId>, bench: &Bench) {
        if std::mem::replace(&mut self.rule, rule) != rule && self.tab == Tab::Wrong {
            self.forget_choice();
        }
        if !self.is_chosen {
            let has = |tab| self.count(tab, bench).is_some_and(|count| count > 0);
            let tab = if has(Tab::Right) && !has(Tab::Wrong) { Tab::Right } else { Tab::Wrong };
            (self.tab, self.list_tab) = (tab, tab);
        }
        let (standing, subject) =
            (bench.standing().cloned(), (bench.stage, rule, self.listed_tab(bench)));
        if let Some(worker) =
            self.citing.renew((subject, standing.as_ref().map(|standing| standing.serial)))
        {
            worker.compute(&bench.waker, move |_| {
                Ok((
                    subject,
                    standing.map(|standing| cite(&standing, rule, subject.2)).unwrap_or_default(),
                ))
            });
        }
        if let Some((subject, citations)) = self.citing.worker.latest() {
            self.lists += 1;
            match self.subject.replace(subject) == Some(subject) {
                true => self.sentences.refresh(citations),
                false => self.sentences.show(citations),
            }
        }
        self.sentences.update(bench);
        if self.tab == Tab::Trace {
            self.update_trace(bench);
        }
    }

    fn update_trace(&mut self, bench: &Bench) {
        let case = self.sentences.selected().map(|citation| citation.case().id);
        if let Some(worker) = self.tracing.renew((self.lists, case)) {
            let traced = bench
                .standing()
                .map(|standing| Arc::clone(&standing.scorer))
                .zip(self.sentences.selected().cloned());
            let trace = move || {
                traced.and_then(|(scorer, citation)| {
                    Some(scorer.program().trace(citation.case_among(scorer.cases())?))
                })
            };
            worker.compute(&bench.waker, move |_| Ok(trace().unwrap_or_default()));
        }
        if let Some(trace) = self.tracing.worker.latest() {
            self.steps.show(trace, self.rule);
        }
    }

    fn count(&self, tab: Tab, bench: &Bench) -> Option<u64> {
        let counts = || bench.board().counts(self.rule?);
        match tab {
            Tab::Wrong => Some(counts()?.wrong()),
            Tab::Right => Some(counts()?.correct),
            Tab::Fixed => Some(bench.standing()?.differences.fixed.len() as u64),
            Tab::Broken => Some(bench.standing()?.differences.broken.len() as u64),
            Tab::Trace => None,
        }
    }

    /// Why the pane is empty, and what to do next.
    fn advice(&self, bench: &Bench) -> (&'static str, &'static str) {
        match (self.tab, self.rule.and_then(|rule| Some(bench.board().score(rule)?.status))) {
            _ if !bench.has_gold() => (
                "Sentences appear here once the stage has gold.",
                "{playground} tries the rules on one of your own.",
            ),
            _ if bench.standing().is_none() => (
                "Building the lexicon and models from the gold, and scoring.",
                "You can read and edit the rules meanwhile.",
            ),
            _ if self.citing.worker.is_busy() => ("", ""),
            (Tab::Fixed, _) => ("Sentences that your unsaved edits put right appear here.", ""),
            (Tab::Broken, _) => ("Sentences that your unsaved edits get wrong appear here.", ""),
            (_, None) => (
                "A rule's sentences appear here.",
                "{overview} shows the commonest mistakes to write rules for.",
            ),
            (_, Some(Status::Off)) => {
                ("This rule is off.", "{switch_off} in the list switches it on.")
            }
            (_, Some(Status::Invalid)) => (
                "This rule does not run until its error is corrected.",
                "{reference} opens the rule reference.",
            ),
            (_, Some(Status::NeverFires)) => (
                "This rule never fires.",
                "{search} searches the corpus for its context, and {conflicts} shows what shadows it.",
            ),
            (Tab::Wrong, _) => (
                "This rule is never wrong here.",
                "The {left} and {right} keys turn to the other tabs.",
            ),
            (Tab::Right, _) => {
                ("This rule is never right here.", "{wrong} shows where it is wrong.")
            }
            (Tab::Trace, _) => ("", ""),
        }
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        bench: &Bench,
        focused: bool,
        typing: bool,
    ) {
        let label = |tab: Tab| match self.count(tab, bench).filter(|&count| count > 0) {
            Some(count) => format!("{tab} ({})", numbers::count(count)),
            None => tab.to_string(),
        };
        let labels = TABS.map(label);
        let area = self.tabs.draw(canvas, area, &labels, self.tab as usize, focused);
        match self.tab {
            Tab::Trace if !self.steps.is_empty() => self.steps.draw(canvas, area, focused),
            tab if tab == Tab::Trace || self.sentences.is_empty() => {
                // While a rule is typed, the keys that the advice names would only type.
                let (why, next) = self.advice(bench);
                canvas.advise(
                    area,
                    &bench.advice(&format!("{why} {}", if typing { "" } else { next })),
                )
            }
            _ => self.sentences.draw(canvas, area, focused),
        }
    }
}
