//! Finds a word, and shows all that the lexicon and the stages know of it.

use std::sync::Arc;

use anyhow::ensure;
use itertools::Itertools;
use ratatui::layout::Rect;

use super::View;
use crate::stages::bilingual::{Browser, Count, Headword, State};
use crate::stages::picture::{Link, Picture};
use crate::stages::{Model, StageKind};
use crate::text::Symbol;
use crate::tui::bench::{Bench, Request};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Align, Canvas, Line, Role, cut_top, inset, numbers, tabulate};
use crate::tui::popups::{Choice, Form, Picker};
use crate::tui::widgets::{Editor, Gallery, List, title};
use crate::tui::worker::Memo;

const MOST_WORDS: usize = 500;
/// Below this width the entry takes the list's place while it has the keys.
const WIDE: u16 = 110;

/// The lexicon with its memory, opened again whenever the data has been read again.
#[derive(Default)]
pub struct Shelf {
    opening: Memo<u64, anyhow::Result<Browser>>,
    pub browser: Option<Arc<Browser>>,
    /// Goes up with each new browser.
    pub serial: u64,
}

impl Shelf {
    pub fn update(&mut self, bench: &mut Bench) {
        if let Some(worker) = self.opening.renew(bench.reloads) {
            let resources = Arc::clone(bench.workspace.engine().resources());
            worker.compute(&bench.bell, move |_| Ok(Browser::open(&resources)));
        }
        match self.opening.worker.latest() {
            Some(Ok(browser)) => {
                (self.browser, self.serial) = (Some(Arc::new(browser)), self.serial + 1)
            }
            Some(Err(error)) => bench.messages.fail(&error),
            None => {}
        }
    }

    pub fn is_busy(&self) -> bool {
        self.opening.worker.is_busy()
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Focus {
    #[default]
    Finder,
    List,
    Entry,
}

#[derive(Default)]
pub struct Lexicon {
    shelf: Shelf,
    finder: Editor,
    searching: Memo<(String, u64), Vec<Headword>>,
    words: Vec<Headword>,
    list: List,
    /// The word that a link led to. It is shown even if no lexicon has it.
    linked: Option<Symbol>,
    looking: Memo<(Option<Symbol>, u64, StageKind), Vec<Picture>>,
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
        self.shelf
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

    /// The lexicon's pictures come first, then each stage's as it has them, the current one first.
    fn start_looking(&mut self, browser: Arc<Browser>, bench: &Bench) {
        let word = self.word();
        let Some(worker) = self.looking.renew((word, self.shelf.serial, bench.stage)) else {
            return;
        };
        let (engine, book) = (Arc::clone(bench.workspace.engine()), bench.workspace.book().clone());
        let stages =
            [bench.stage].into_iter().chain(bench.workspace.active_stages()).unique().collect_vec();
        worker.start(&bench.bell, move |reporter| {
            let mut pictures = word.map(|word| browser.pictures(word.as_str())).unwrap_or_default();
            reporter.send(pictures.clone());
            for (stage, word) in stages.into_iter().cartesian_product(word) {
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

fn edit_entry(word: Symbol, bench: &mut Bench) {
    const GUIDE: &str = "One reading to a line, as in: pos=n sem=human|place gloss=\"go out\". It is kept in user-lexicon.tsv, and replaces the word's other entries.";
    let entry = bench.workspace.user_entry(word.as_str()).replace("; pos=", "\npos=");
    let entry = if entry.is_empty() { "pos=" } else { &entry };
    let save = move |typed: &str, bench: &mut Bench| {
        bench.workspace.set_user_entry(
            word.as_str(),
            &typed.lines().filter(|line| !line.trim().is_empty()).join("; "),
        )?;
        bench.announce(format!("Wrote the entry of {word}."));
        bench.ask(Request::Follow(Link::Word(word)))
    };
    bench.pop_up(Form::new(
        format!("Entry of {word}"),
        GUIDE,
        Editor::page(entry, entry.len()),
        save,
    ));
}

fn new_entry(offer: &str, bench: &mut Bench) {
    let go_on = |typed: &str, bench: &mut Bench| {
        ensure!(!typed.trim().is_empty(), "type a word");
        edit_entry(Symbol::new(typed.trim()), bench);
        Ok(())
    };
    bench.pop_up(Form::new("New entry", "The word:", Editor::field(offer), go_on).offering());
}

fn pin(counts: Vec<Count>, bench: &mut Bench) {
    let row = |count: &Count| {
        let cells = [
            numbers::count(count.count),
            count.pair.target.to_string(),
            count.domain.to_string(),
            count.state.to_string(),
        ];
        cells.map(Line::plain).to_vec()
    };
    let choice = |(label, count): (Line, Count)| {
        Choice::new(label, move |bench| {
            let pins = count.state != State::Pinned;
            bench.workspace.pin_equivalent(count.pair, count.domain, pins)?;
            bench.announce(format!(
                "{} {}.",
                if pins { "Pinned" } else { "Unpinned" },
                count.pair.target
            ));
            Ok(())
        })
    };
    let labels = tabulate(counts.iter().map(row).collect(), &[Align::Right]);
    bench.pop_up(Picker::finder(
        "Pin or unpin",
        labels.into_iter().zip(counts).map(choice).collect(),
    ));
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
                self.word().into_iter().for_each(|word| edit_entry(word, bench))
            }
            (_, Command::NewEntry) => new_entry(self.finder.text(), bench),
            (_, Command::Pin) => pin(self.counts(), bench),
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
        self.shelf.update(bench);
        let Some(browser) = self.shelf.browser.clone() else { return };
        let sought = self.finder.text().to_owned();
        if let Some(worker) = self.searching.renew((sought.clone(), self.shelf.serial)) {
            let browser = Arc::clone(&browser);
            worker.compute(&bench.bell, move |_| Ok(browser.search(&sought, MOST_WORDS)));
        }
        if let Some(words) = self.searching.worker.latest() {
            self.list.set_length(words.len());
            self.words = words;
        }
        self.start_looking(browser, bench);
        if let Some(pictures) = self.looking.worker.latest() {
            let word = self.word();
            match std::mem::replace(&mut self.shown, word) == word {
                true => self.entry.refresh(pictures),
                false => self.entry.show(pictures),
            }
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, bench: &Bench) {
        if self.focus != Focus::Entry || area.width >= WIDE {
            let (list, entry) = canvas.beside(area, usize::from(area.width) * 7 / 20);
            self.draw_list(canvas, list);
            area = entry;
        }
        let area = canvas.pane(
            area,
            title(self.shown.map_or("Entry", Symbol::as_str), self.focus == Focus::Entry),
        );
        self.entry.draw(canvas, area, self.focus == Focus::Entry);
        if self.entry.is_empty() {
            let is_coming = self.shelf.is_busy()
                || self.searching.worker.is_busy()
                || self.looking.worker.is_busy();
            let advice = bench.advice(match self.focus {
                Focus::Finder => "No lexicon has this word. To add it, press {submit} and then {new_entry}.",
                _ => "No lexicon has this word. {new_entry} adds it, and {add_lexicon} adds a whole file.",
            });
            canvas.advise(area, &if is_coming { Line::faint("Working...") } else { advice });
        }
    }
}
