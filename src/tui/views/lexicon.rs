//! Finds a word, and shows all that the lexicon and the stages know of it.

use std::sync::Arc;

use anyhow::Context;
use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::StageKind;
use workbench::engine::Model;
use workbench::engine::picture::Picture;
use workbench::text::Symbol;
use workbench::tools::bilingual::{Count, Headword, State};

use super::memory_loader::MemoryLoader;
use crate::tui::actions::entries;
use crate::tui::bench::{Bench, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset};
use crate::tui::panes::Gallery;
use crate::tui::widgets::{Editor, List, title, working};
use crate::tui::worker::{Memo, Worker};

const MOST_WORDS: usize = 500;
/// Below this width the entry takes the list's place while it has the keys.
const WIDE: u16 = 110;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Focus {
    #[default]
    Finder,
    List,
    Entry,
}

#[derive(Default)]
pub struct Lexicon {
    memory_loader: MemoryLoader,
    finder: Editor,
    searching: Memo<(String, u64), Vec<Headword>>,
    words: Vec<Headword>,
    list: List,
    /// The word that a link led to. It is shown even if no lexicon has it.
    linked: Option<Symbol>,
    looking: Memo<(Option<Symbol>, u64, StageKind), Vec<Picture>>,
    /// A stage may have a model to build first, for which the next word's entry must not wait.
    consulting: Worker<Vec<Picture>>,
    shown: Option<Symbol>,
    entry: Gallery,
    focus: Focus,
}

impl Lexicon {
    pub fn invite(&mut self) {
        self.focus = Focus::Finder;
        self.finder.select_all();
    }

    pub fn look_up(&mut self, word: Symbol) {
        (self.finder, self.linked, self.focus) =
            (Editor::field(word.as_str()), Some(word), Focus::Entry);
        self.list.select(0);
    }

    fn word(&self) -> Option<Symbol> {
        self.linked.or_else(|| Some(self.words.get(self.list.index())?.word))
    }

    fn counts(&self) -> Vec<Count> {
        self.memory_loader
            .browser
            .as_ref()
            .zip(self.word())
            .map(|(browser, word)| browser.counts(word))
            .unwrap_or_default()
    }

    fn retype(&mut self, edit: impl FnOnce(&mut Editor)) {
        edit(&mut self.finder);
        self.linked = None;
        self.list.select(0);
    }

    /// Adds to the lexicon's `pictures` each stage's as it has them, the current one first.
    fn consult_stages(&mut self, word: Symbol, mut pictures: Vec<Picture>, bench: &Bench) {
        let (engine, book) = bench.snapshot();
        let stages =
            [bench.stage].into_iter().chain(bench.workspace.active_stages()).unique().collect_vec();
        self.consulting.apart().start(&bench.waker, move |reporter| {
            for stage in stages {
                reporter.control.check()?;
                let known = engine.compile(stage, &book, Model::Default).look_up(word.as_str());
                let new = known
                    .into_iter()
                    .filter(|new| pictures.iter().all(|old| !old.title.starts_with(&new.title)))
                    .collect_vec();
                pictures.extend(new);
                reporter.send(pictures.clone());
            }
            Ok(())
        });
    }

    fn draw_list(&mut self, canvas: &mut Canvas, area: Rect) {
        let area = canvas.pane(area, title("Words", self.focus != Focus::Entry));
        self.finder.draw_labelled(
            canvas,
            inset(area),
            "/",
            "a word or an equivalent",
            self.focus == Focus::Finder,
        );
        let row = |row: usize| {
            let Headword { word, tags, equivalents, state } = &self.words[row];
            let state = state
                .filter(|state| matches!(state, State::Fading | State::Forgotten))
                .map(|state| format!("{state} "));
            let line = Line::plain(" ").and(word.as_str(), Role::Plain).left_aligned(10).gap(1);
            line.then(Line::of(tags, Role::Tag).slice(0, 8).left_aligned(9))
                .and(state.unwrap_or_default(), Role::Doubtful)
                .and(equivalents, Role::Faint)
        };
        self.list.draw(canvas, cut_top(area, 1).1, self.focus != Focus::Entry, row);
    }
}

impl View for Lexicon {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::*;
        let edits = self
            .word()
            .map(|_| EditEntry)
            .into_iter()
            .chain((!self.counts().is_empty()).then_some(Pin));
        let own = edits.chain([Retype, NewEntry, NextPane, PreviousPane]).collect_vec();
        match self.focus {
            Focus::Finder if self.finder.text().is_empty() => {
                [vec![Submit, Up, Down, NextPane], self.finder.commands()].concat()
            }
            Focus::Finder => {
                [vec![Submit, Done, Up, Down, NextPane], self.finder.commands()].concat()
            }
            Focus::List => [vec![Open], own, Command::MOVES.into()].concat(),
            Focus::Entry => [self.entry.commands(), own].concat(),
        }
    }

    fn hints(&self, bench: &Bench) -> Vec<Command> {
        [self.commands(bench), vec![Command::Equivalents]].concat()
    }

    fn is_typing(&self) -> bool {
        self.focus == Focus::Finder
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match (self.focus, command) {
            (Focus::Finder, Command::Submit | Command::Done) => self.focus = Focus::List,
            (Focus::Entry, Command::NextPane | Command::PreviousPane) => self.focus = Focus::List,
            (_, Command::NextPane | Command::PreviousPane) | (Focus::List, Command::Open) => {
                self.focus = Focus::Entry
            }
            (_, Command::Retype) => self.invite(),
            (_, Command::EditEntry) => {
                entries::edit(self.word().context("no word is selected")?, bench)
            }
            (_, Command::NewEntry) => entries::new(self.finder.text(), bench),
            (_, Command::Pin) => entries::pin(self.counts(), bench),
            (Focus::Entry, _) => self.entry.obey(command, bench),
            _ if Command::MOVES.contains(&command) => {
                self.linked = None;
                self.list.obey(command);
            }
            _ => self.retype(|finder| finder.obey(command)),
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, _: &mut Bench) -> anyhow::Result<()> {
        if self.is_typing() {
            self.retype(|finder| finder.insert(text));
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        if self.entry.point(pointer, bench) {
            self.focus = Focus::Entry;
        } else if self.finder.point(pointer) {
            self.focus = Focus::Finder;
        } else if self.list.point(pointer).is_some() {
            (self.linked, self.focus) = (None, Focus::List);
        }
    }

    fn update(&mut self, bench: &mut Bench) {
        self.memory_loader.update(bench);
        let Some(browser) = self.memory_loader.browser.clone() else { return };
        let sought = self.finder.text().to_owned();
        if let Some(worker) = self.searching.renew((sought.clone(), self.memory_loader.serial)) {
            let browser = Arc::clone(&browser);
            worker.compute(&bench.waker, move |_| Ok(browser.search(&sought, MOST_WORDS)));
        }
        if let Some(words) = self.searching.worker.latest() {
            self.list.set_length(words.len());
            self.words = words;
        }
        let word = self.word();
        if let Some(worker) = self.looking.renew((word, self.memory_loader.serial, bench.stage)) {
            self.consulting.abandon();
            let look = move |word: Symbol| browser.pictures(word.as_str());
            worker.compute(&bench.waker, move |_| Ok(word.map(look).unwrap_or_default()));
        }
        if let Some(pictures) = self.looking.worker.latest() {
            if let Some(word) = word {
                self.consult_stages(word, pictures.clone(), bench);
            }
            match std::mem::replace(&mut self.shown, word) == word {
                true => self.entry.refresh(pictures),
                false => self.entry.show(pictures),
            }
        }
        if let Some(pictures) = self.consulting.latest() {
            self.entry.refresh(pictures);
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, bench: &Bench) {
        if self.focus != Focus::Entry || area.width >= WIDE {
            let (list, entry) = canvas.beside(area, usize::from(area.width) * 7 / 20);
            self.draw_list(canvas, list);
            area = entry;
        }
        let name = title(self.shown.map_or("Entry", Symbol::as_str), self.focus == Focus::Entry);
        let state = if self.consulting.is_busy() { "  asking the stages" } else { "" };
        let area = canvas.pane(area, name.and(state, Role::Doubtful));
        self.entry.draw(canvas, area, self.focus == Focus::Entry);
        if self.entry.is_empty() {
            let is_coming = self.memory_loader.is_busy()
                || self.searching.worker.is_busy()
                || self.looking.worker.is_busy()
                || self.consulting.is_busy();
            let advice = bench.advice(match self.focus {
                _ if self.finder.text().is_empty() => "There are no words yet. Press {back}, and then {add_lexicon} or {add_gold} adds some.",
                Focus::Finder => "No lexicon has this word. To add it, press {submit} and then {new_entry}.",
                _ => "No lexicon has this word. {new_entry} adds it, and {add_lexicon} adds a whole file.",
            });
            canvas.advise(area, &if is_coming { working() } else { advice });
        }
    }
}
