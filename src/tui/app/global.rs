//! The commands that work in every view.

use itertools::Itertools;
use workbench as workspace;
use workbench::{StageKind, Step};

use super::look::themes_folder;
use super::tour::Tour;
use super::{App, TerminalTask};
use crate::tui::actions::{files, gold};
use crate::tui::bench::Request;
use crate::tui::input::Command;
use crate::tui::paint::{Glyphs, Line, Role, Theme, tabulate};
use crate::tui::popups::{Choice, Manual, Picker, Reader, help};
use crate::tui::views::Place;

pub const COMMANDS: &[Command] = {
    use Command::*;
    &[
        Back,
        Help,
        Palette,
        Save,
        Undo,
        Redo,
        Quit,
        Rules,
        Overview,
        Review,
        Playground,
        Search,
        Lexicon,
        Conflicts,
        Suspects,
        Equivalents,
        Screens,
        NextStage,
        PreviousStage,
        Learn,
        Reference,
        ExternalEditor,
        AddGold,
        AddDev,
        SetAside,
        AddRaw,
        AddLexicon,
        Revert,
        Journal,
        Messages,
        Theme,
        Ascii,
        Tour,
        Redraw,
    ]
};

impl App {
    pub(super) fn obey(&mut self, command: Command) -> anyhow::Result<()> {
        let bench = &mut self.bench;
        match command {
            Command::Cancel => drop(self.popups.pop()),
            Command::Back => self.views.go_back(bench),
            Command::Help => {
                bench.pop_up(help(&bench.keymap, &self.views.current().commands(bench)))
            }
            Command::Palette => self.open_palette(),
            Command::Screens => self.offer("Screens", Place::ALL.map(Place::command).into()),
            Command::Reference => bench.pop_up(Manual::new(bench.stage)),
            Command::Messages => bench.pop_up(Reader::new(
                "Messages, newest first",
                bench.messages.log.iter().rev().cloned().collect(),
            )),
            Command::Save => files::save(bench, None)?,
            Command::Quit => files::quit(bench),
            Command::Revert => files::revert(bench),

            Command::Journal => gold::journal(bench)?,
            Command::Undo => {
                bench.workspace.undo().map(|step| self.show_step(step, "Undid", "undo"))?
            }
            Command::Redo => {
                bench.workspace.redo().map(|step| self.show_step(step, "Redid", "redo"))?
            }
            Command::Learn => bench.learn(None)?,
            Command::AddGold => files::add_source(workspace::Role::Gold, bench),
            Command::AddDev => files::add_source(workspace::Role::Dev, bench),
            Command::SetAside => files::set_aside(bench),
            Command::AddRaw => files::add_source(workspace::Role::Raw, bench),
            Command::AddLexicon => files::add_source(workspace::Role::Lexicon, bench),
            Command::ExternalEditor => self.start_editing(),
            Command::NextStage => {
                self.go_to_stage(StageKind::all().cycle().nth(self.bench.stage as usize + 1))
            }
            Command::PreviousStage => {
                let earlier = StageKind::all().rfind(|&stage| stage < self.bench.stage);
                self.go_to_stage(earlier.or(StageKind::all().next_back()));
            }
            Command::Theme => self.choose_theme(),
            Command::Ascii if self.look.glyphs == Glyphs::Ascii => {
                self.look.glyphs = Glyphs::Unicode
            }
            Command::Ascii => self.look.glyphs = Glyphs::Ascii,
            Command::Tour => match self.tour.take() {
                Some(tour) => tour.end(),
                None => self.tour = Some(Tour::default()),
            },
            Command::Redraw => self.task = Some(TerminalTask::Redraw),
            _ => match Place::of(command) {
                Some(place) => self.views.switch_to(place),
                None => self.go_to_stage(command.stage()),
            },
        }
        Ok(())
    }

    fn go_to_stage(&mut self, stage: Option<StageKind>) {
        if let Some(stage) = stage.filter(|&stage| stage != self.bench.stage) {
            self.views.close_pages();
            self.bench.stage = stage;
        }
    }

    fn show_step(&mut self, step: Option<Step>, did: &str, verb: &str) {
        let Some(step) = step else {
            return self.bench.messages.tell(Line::plain(format!("There is nothing to {verb}.")));
        };
        self.go_to_stage(step.stage);
        if let Some(caret) = step.caret {
            self.views.rules.select_at(caret, &self.bench);
        }
        if !self.views.current().is_typing() {
            self.bench.messages.tell(Line::plain(format!("{did}: {}.", step.label)));
        }
    }

    fn open_palette(&mut self) {
        let keymap = &self.bench.keymap;
        let is_listed =
            |command: &Command| !keymap.is_routine(*command) && *command != Command::Palette;
        let commands = self.active_commands().into_iter().filter(is_listed).unique().collect();
        self.offer("Commands", commands);
    }

    fn offer(&mut self, title: &str, commands: Vec<Command>) {
        let keymap = &self.bench.keymap;
        let row = |&command: &Command| {
            let keys =
                keymap.key_for(command, false).map(|key| key.to_string()).unwrap_or_default();
            let name = Line::plain(command.name());
            vec![name, Line::of(keys, Role::Accent), Line::faint(&keymap.binding(command).about)]
        };
        let labels = tabulate(commands.iter().map(row).collect(), &[]);
        let choices = labels.into_iter().zip(commands).map(|(label, command)| {
            Choice::new(label, move |bench| bench.ask(Request::Run(command)))
        });
        self.bench.pop_up(Picker::finder(title, choices.collect()));
    }

    fn choose_theme(&mut self) {
        let choice =
            |name: String| Choice::new(Line::plain(&name), |bench| bench.ask(Request::Theme(name)));
        let choices = Theme::names(themes_folder().as_deref()).into_iter().map(choice).collect();
        let note = Line::faint("Until you quit. `theme` in settings.ron makes it last.");
        self.bench.pop_up(Picker::finder("Theme", choices).prefaced(vec![note]));
    }
}
