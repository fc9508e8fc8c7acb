//! Holds the views, and passes each key, click and result to the one that it is for.

mod chrome;
mod external;
mod global;
mod look;
mod opening;
mod tour;

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEventKind};
use external::Session;
use look::Look;
use opening::FirstStage;
use ratatui::layout::Rect;
use tour::Tour;
use workbench::Workspace;

use super::bench::{Bench, Request, View};
use super::input::{Command, Gesture, Key, Pointer};
use super::views::{Comparison, Place, Views};
use super::worker::{Waker, WorkerEvent};

/// The longest that an edit waits before it is kept as a draft.
const DRAFT_DELAY: Duration = Duration::from_millis(200);
const DRAFT_RETRY: Duration = Duration::from_secs(1);
const DISK_INTERVAL: Duration = Duration::from_millis(500);

/// What only the event loop can do, since it has the terminal.
pub enum TerminalTask {
    Quit,
    Redraw,
    Edit(Session),
}

pub struct App {
    bench: Bench,
    views: Views,
    popups: Vec<Box<dyn View>>,
    look: Look,
    opening: FirstStage,
    tour: Option<Tour>,
    hotspots: Vec<(Rect, Command)>,
    task: Option<TerminalTask>,
    draft_due: Option<Instant>,
    draft_has_failed: bool,
    disk_due: Instant,
    /// Whether the user chose to quit without the unsaved edits.
    discards_edits: bool,
}

impl App {
    pub fn new(workspace: Workspace, waker: Waker) -> Self {
        let mut bench = Bench::new(workspace, waker);
        bench.greet();
        let opening = FirstStage::begin(&mut bench);
        bench.update();
        Self {
            look: Look::load(&mut bench),
            tour: Tour::on_first_visit(&bench.workspace),
            bench,
            views: Views::default(),
            popups: Vec::new(),
            opening,
            hotspots: Vec::new(),
            task: None,
            draft_due: None,
            draft_has_failed: false,
            disk_due: Instant::now() + DISK_INTERVAL,
            discards_edits: false,
        }
    }

    pub fn wants_mouse(&self) -> bool {
        self.look.mouse
    }

    pub fn take_task(&mut self) -> Option<TerminalTask> {
        self.task.take()
    }

    pub fn keep_draft(&mut self) -> anyhow::Result<()> {
        if self.discards_edits { Ok(()) } else { Ok(self.bench.workspace.keep_draft()?) }
    }

    pub fn compile_decisions(&self) -> anyhow::Result<()> {
        Ok(self.bench.workspace.compile_decisions()?)
    }

    /// The dialog or view that has the keys.
    fn front(&self) -> &dyn View {
        self.popups.last().map_or_else(|| self.views.current(), |popup| &**popup)
    }

    fn with_front<T>(&mut self, act: impl FnOnce(&mut dyn View, &mut Bench) -> T) -> T {
        match self.popups.last_mut() {
            Some(popup) => act(&mut **popup, &mut self.bench),
            None => act(self.views.current_mut(), &mut self.bench),
        }
    }

    /// The commands that work now. Of two with the same key, the earlier one has it.
    fn active_commands(&self) -> Vec<Command> {
        let mut commands = self.front().commands(&self.bench);
        if self.popups.is_empty() {
            commands.extend(global::COMMANDS.iter().chain(&Command::STAGES));
        } else {
            commands.push(Command::Cancel);
        }
        commands
    }

    /// Brings everything up to date, and says whether the screen may have changed unprompted.
    pub fn tick(&mut self) -> bool {
        let now = Instant::now();
        let before = (self.bench.scoreboard.edition, self.bench.messages.log.len());
        // What the awaited work writes is no outside change.
        if now >= self.disk_due && !self.front().is_busy() {
            self.bench.workspace.poll_disk();
            self.disk_due = now + DISK_INTERVAL;
        }
        if self.draft_due.take_if(|due| now >= *due).is_some() {
            let kept = self.keep_draft();
            self.draft_due = kept.is_err().then(|| now + DRAFT_RETRY);
            // One warning is enough while the disk stays full.
            if let (Err(error), false) =
                (&kept, std::mem::replace(&mut self.draft_has_failed, kept.is_err()))
            {
                self.bench.messages.fail(error);
            }
        }
        self.settle();
        let is_busy = self.front().is_busy() || self.activity().is_some();
        let after = (self.bench.scoreboard.edition, self.bench.messages.log.len());
        self.bench.messages.expire() || is_busy || before != after
    }

    /// Updates the bench and the views, and carries out their requests, until they have no more.
    fn settle(&mut self) {
        loop {
            self.bench.update();
            if self.opening.advance(&mut self.bench) {
                continue;
            }
            self.views.current_mut().update(&mut self.bench);
            if let Some(popup) = self.popups.last_mut() {
                popup.update(&mut self.bench);
            }
            let requests = self.bench.take_requests();
            if requests.is_empty() {
                return;
            }
            requests.into_iter().for_each(|request| self.grant(request));
            self.draft_due.get_or_insert(Instant::now() + DRAFT_DELAY);
        }
    }

    fn grant(&mut self, request: Request) {
        match request {
            Request::Run(command) => self.run(command),
            Request::Follow(link) => self.views.follow(link, &mut self.bench),
            Request::AtRule(rule, command) => {
                self.views.show_rule(rule, &mut self.bench);
                self.run(command);
            }
            Request::Insert(text) => self.insert(&text),
            Request::Play(text) => {
                self.views.playground.play(&text);
                self.views.visit(Place::Playground);
            }
            Request::Compare(citations, index) => {
                self.views.open(Comparison::new(citations, index))
            }
            Request::PopUp(popup) => self.popups.push(popup),
            Request::ClosePopup => drop(self.popups.pop()),
            Request::Theme(name) => self.look.set_theme(&name, &mut self.bench),
            Request::Quit { discarding } => {
                (self.task, self.discards_edits) = (Some(TerminalTask::Quit), discarding)
            }
        }
    }

    fn run(&mut self, command: Command) {
        let done = match self.front().commands(&self.bench).contains(&command) {
            true => self.with_front(|view, bench| view.obey(command, bench)),
            false => self.obey(command),
        };
        match done {
            Ok(()) => self.tour = self.tour.take().and_then(|tour| tour.after(command)),
            Err(error) => self.bench.messages.fail(&error),
        }
    }

    pub fn hear(&mut self, ring: WorkerEvent) {
        if let WorkerEvent::Panicked(cause) = ring {
            self.bench.messages.warn(&format!(
                "a fault in rulebench stopped some work: {cause}. Your edits are safe."
            ));
        }
    }

    pub fn take_event(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.attend(|app| app.press(key.into()))
            }
            Event::Paste(text) if self.front().is_typing() => self.attend(|app| app.insert(&text)),
            Event::Mouse(mouse) if let Some(pointer) = Pointer::of(mouse) => {
                self.attend(|app| app.point(pointer))
            }
            _ => {}
        }
    }

    /// Does what the user asked for, which ends the opening and clears the messages.
    fn attend(&mut self, act: impl FnOnce(&mut Self)) {
        self.opening.end();
        self.bench.messages.dismiss();
        act(self);
        self.draft_due.get_or_insert(Instant::now() + DRAFT_DELAY);
    }

    fn press(&mut self, key: Key) {
        let typed = key.character();
        let bound = || self.bench.keymap.command_for(key.narrowed(), &self.active_commands());
        let command = if typed.is_some() && self.front().is_typing() { None } else { bound() };
        match (command, typed, key.without_alt()) {
            (Some(command), ..) => self.run(command),
            (None, Some(typed), _) => self.insert(&typed.to_string()),
            (None, None, Some(second)) => {
                self.press(Key::ESCAPE);
                self.settle();
                self.press(second);
            }
            (None, None, None) => {}
        }
    }

    fn insert(&mut self, text: &str) {
        if let Err(error) = self.with_front(|view, bench| view.insert(text, bench)) {
            self.bench.messages.fail(&error);
        }
    }

    fn point(&mut self, pointer: Pointer) {
        let clicked = self
            .hotspots
            .iter()
            .find(|(area, _)| pointer.gesture == Gesture::Click && area.contains(pointer.at));
        match clicked.map(|(_, hotspot)| *hotspot) {
            Some(command) if self.active_commands().contains(&command) => self.run(command),
            _ => self.with_front(|view, bench| view.point(pointer, bench)),
        }
    }
}
