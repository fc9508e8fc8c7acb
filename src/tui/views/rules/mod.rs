//! The main screen: the rule list, the selected rule's text and score, and its sentences.

mod columns;
mod evidence;
mod rule_list;
mod status;
mod text;

use evidence::EvidencePane;
use ratatui::layout::Rect;
use rule_list::RuleList;
use text::Draft;
use workbench::StageKind;
use workbench::rules::RuleId;

use crate::tui::actions::{mending, repairing, rules};
use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::{Command, Gesture, Pointer};
use crate::tui::paint::{Canvas, Role, cut_bottom, cut_top, inset};
use crate::tui::widgets::MouseAction;

/// Below this width the editor takes the list's place while it has the keys.
const WIDE: u16 = 110;
const FEWEST_ROWS: usize = 12;

#[derive(Default)]
enum Focus {
    #[default]
    List,
    Finding,
    Editor(Box<Draft>),
    Evidence,
}

#[derive(Default)]
pub struct Rules {
    stage: Option<StageKind>,
    rule_list: RuleList,
    evidence: EvidencePane,
    focus: Focus,
    text_area: Rect,
}

impl Rules {
    pub fn selected(&self) -> Option<RuleId> {
        self.rule_list.selected()
    }

    fn follow_stage(&mut self, bench: &Bench) {
        if self.stage.replace(bench.stage) != Some(bench.stage) {
            self.rule_list.reset();
            self.evidence.forget_choice();
            self.focus = Focus::List;
        }
        self.rule_list.update(bench);
    }

    /// Selects `rule`, whatever the filters were.
    pub fn reveal(&mut self, rule: RuleId, bench: &Bench) {
        self.follow_stage(bench);
        self.rule_list.reveal(rule, bench);
        self.evidence.forget_choice();
        self.focus = Focus::List;
    }

    /// Selects the rule at this byte of the stage's file.
    pub fn select_at(&mut self, offset: usize, bench: &Bench) {
        self.follow_stage(bench);
        if let Some(rule) = text::rule_at(bench.file(), offset.saturating_sub(1)) {
            self.rule_list.reveal(rule, bench);
        }
    }

    fn list_commands(&self) -> Vec<Command> {
        use Command::*;
        let mut commands = Vec::new();
        if self.selected().is_some() {
            commands.extend([Edit, Wrong, Repair, Rename, SwitchOff, Delete, MoveUp, MoveDown]);
            commands.extend(self.evidence.sentence_commands());
            commands
                .extend([Left, Right, NextPane, PreviousPane].into_iter().chain(Command::MOVES));
        }
        commands.extend([
            Find,
            Flagged,
            Filter,
            Sort,
            New,
            RepairAll,
            Reorder,
            Threshold,
            MinimumEvidence,
            EditFile,
        ]);
        commands.extend(self.rule_list.is_narrowed().then_some(Back));
        commands
    }

    fn obey_for_rule(
        &mut self,
        command: Command,
        rule: RuleId,
        bench: &mut Bench,
    ) -> anyhow::Result<()> {
        match command {
            Command::Edit => {
                self.focus = Draft::of_rule(rule, bench)
                    .map_or(Focus::List, |draft| Focus::Editor(draft.into()))
            }
            Command::Wrong => {
                self.evidence.show_wrong();
                self.focus = Focus::Evidence;
            }
            Command::Repair => repairing::repair(rule, bench)?,
            Command::Rename => rules::rename(rule, bench),
            Command::SwitchOff => rules::switch(rule, bench)?,
            Command::Delete => rules::delete(rule, bench)?,
            Command::MoveUp | Command::MoveDown => {
                self.rule_list.show_as_written();
                rules::shift(rule, if command == Command::MoveUp { -1 } else { 1 }, bench);
            }
            _ => self.evidence.obey(command, bench)?,
        }
        Ok(())
    }
}

impl View for Rules {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::*;
        match &self.focus {
            Focus::List => self.list_commands(),
            Focus::Finding => {
                [vec![Submit, Cancel, Up, Down], self.rule_list.finder.commands()].concat()
            }
            Focus::Editor(draft) => [vec![Done, Snippet], draft.editor.commands()].concat(),
            Focus::Evidence => [
                self.evidence.commands(),
                vec![Repair, Edit, Wrong, Left, Right, NextPane, PreviousPane, Back],
            ]
            .concat(),
        }
    }

    fn hints(&self, bench: &Bench) -> Vec<Command> {
        use Command::*;
        let score = self.selected().and_then(|rule| bench.board().score(rule));
        let is_ever_wrong = score.is_some_and(|score| score.counts.wrong() > 0);
        let is_worthwhile = |command: &Command| match command {
            Wrong => is_ever_wrong,
            Repair => is_ever_wrong && score.is_some_and(|score| score.is_flagged()),
            RepairAll => bench.has_gold() && bench.board().flagged() > 1,
            Save => bench.workspace.is_modified(),
            Learn | Review => bench.has_gold(),
            _ => true,
        };
        let worthwhile =
            |commands: &[Command]| commands.iter().copied().filter(is_worthwhile).collect();
        match &self.focus {
            Focus::List if self.selected().is_none() => {
                worthwhile(&[Save, New, Learn, Review, Reference])
            }
            Focus::List => worthwhile(&[
                Edit, Wrong, Repair, RepairAll, Save, Flagged, Review, Find, New, Exception,
                FixGold, SwitchOff, Sort, Threshold, Overview,
            ]),
            Focus::Editor(_) => {
                vec![Done, Complete, Save, Undo, Reference, Snippet, ExternalEditor]
            }
            _ => self.commands(bench),
        }
    }

    fn is_typing(&self) -> bool {
        matches!(self.focus, Focus::Finding | Focus::Editor(_))
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match (&mut self.focus, command) {
            (Focus::Editor(_), Command::Done) => {
                bench.workspace.end_typing();
                self.focus = Focus::List;
            }
            (Focus::Editor(_), Command::Snippet) => rules::insert_snippet(bench),
            (Focus::Editor(draft), _) => draft.change(bench, |editor| editor.obey(command)),
            (Focus::Finding, Command::Submit) => self.focus = Focus::List,
            (Focus::Finding | Focus::List, Command::Cancel | Command::Back) => {
                self.rule_list.widen();
                self.focus = Focus::List;
            }
            (Focus::Finding | Focus::List, _) if Command::MOVES.contains(&command) => {
                self.rule_list.obey(command)
            }
            (Focus::Finding, _) => self.rule_list.retype(|finder| finder.obey(command)),
            (Focus::Evidence, Command::Back | Command::NextPane | Command::PreviousPane) => {
                self.focus = Focus::List
            }
            (_, Command::NextPane | Command::PreviousPane) => self.focus = Focus::Evidence,
            (_, Command::Find) => self.focus = Focus::Finding,
            (_, Command::Flagged) => self.rule_list.toggle_flagged(),
            (_, Command::Filter) => self.rule_list.choose_filter(bench),
            (_, Command::Sort) => self.rule_list.choose_sort(bench),
            (_, Command::New) => rules::new(self.rule_list.selected(), bench),
            (_, Command::RepairAll) => repairing::repair_all(bench)?,
            (_, Command::Reorder) => mending::reorder(bench)?,
            (_, Command::Threshold) => rules::set_threshold(bench),
            (_, Command::MinimumEvidence) => rules::set_minimum_evidence(bench),
            (_, Command::EditFile) => {
                self.focus = Focus::Editor(Draft::of_file(self.rule_list.selected(), bench).into())
            }
            _ => self.selected().map_or(Ok(()), |rule| self.obey_for_rule(command, rule, bench))?,
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, bench: &mut Bench) -> anyhow::Result<()> {
        match &mut self.focus {
            Focus::Editor(draft) => draft.change(bench, |editor| editor.insert(text)),
            Focus::Finding => self.rule_list.retype(|finder| finder.insert(text)),
            Focus::List | Focus::Evidence => {}
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        if pointer.within(self.text_area).is_some() {
            match &mut self.focus {
                Focus::Editor(draft) => drop(draft.editor.point(pointer)),
                _ if pointer.gesture == Gesture::Click => {
                    bench.request(Request::Run(Command::Edit))
                }
                _ => {}
            }
        } else if let Some(touch) = self.rule_list.point(pointer) {
            if touch == MouseAction::Opened && matches!(self.focus, Focus::List) {
                bench.request(Request::Run(Command::Edit));
            }
            self.focus = Focus::List;
        } else if self.evidence.point(pointer, matches!(self.focus, Focus::Evidence), bench)
            && !self.is_typing()
        {
            self.focus = Focus::Evidence;
        }
    }

    fn update(&mut self, bench: &mut Bench) {
        self.follow_stage(bench);
        if let Focus::Editor(draft) = &mut self.focus {
            if !draft.catch_up(bench) {
                self.focus = Focus::List;
            } else if let Some(rule) = draft.rule(bench) {
                self.rule_list.reveal(rule, bench);
            }
        }
        self.evidence.update(self.rule_list.selected(), bench);
    }

    fn leave(&mut self) {
        if self.is_typing() {
            self.focus = Focus::List;
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let (height, selected) = (usize::from(area.height), self.selected());
        let (in_evidence, finding) =
            (matches!(self.focus, Focus::Evidence), matches!(self.focus, Focus::Finding));
        let share = height * if in_evidence { 9 } else { 12 } / 20;
        let draft = if let Focus::Editor(draft) = &self.focus { Some(draft) } else { None };
        let typed = draft.map_or("", |draft| draft.editor.text());
        // A tall window gives the sentences the rows that a short list does not need.
        let needed = bench.file().rules().len().max(typed.lines().count()).max(FEWEST_ROWS) + 4;
        let (above, below) = cut_top(area, share.min(needed));
        let width = usize::from(area.width);
        let caret = draft.map(|draft| draft.offset());
        let status = status::lines(selected, caret, inset(area).width.into(), bench);
        let (panes, figures) = cut_bottom(above, status.len());
        canvas.tint(figures, Role::Bar);
        canvas.put_all(inset(figures), &status);
        self.text_area = match &self.focus {
            Focus::Editor(_) if area.width < WIDE => panes,
            _ => {
                let (list, text) =
                    canvas.beside(panes, (width * 9 / 20).clamp(width.min(78) / 2 + 2, 72));
                self.rule_list.draw(
                    canvas,
                    list,
                    bench,
                    matches!(self.focus, Focus::List),
                    finding,
                );
                text
            }
        };
        match &mut self.focus {
            Focus::Editor(draft) => draft.draw(canvas, self.text_area, bench),
            _ => text::draw_at_rest(canvas, self.text_area, selected, bench),
        }

        let typing = self.is_typing();
        self.evidence.draw(canvas, below, bench, in_evidence, typing);
    }
}
