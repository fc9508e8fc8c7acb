//! What all views share: the rule base, its scores, the review queue, and a way to the app.

mod messages;
mod queue;
mod scoreboard;
mod view;

use std::sync::Arc;

use workbench::StageKind;

pub use messages::Messages;
pub use queue::{Proposal, Queue};
pub use scoreboard::{Board, Scoreboard, ScoredRules};
pub use view::View;

use workbench::engine::picture::Link;
use workbench::engine::{Aim, Engine, RuleBook};
use workbench::rules::{RuleFile, RuleId};
use workbench::{Materials, NoticeKind, Workspace};

use super::citation::Citation;
use super::input::{Command, Keymap};
use super::paint::Line;
use super::widgets::KnownNames;
use super::worker::{Waker, Worker};

/// What a view asks of the app.
pub enum Request {
    Run(Command),
    Follow(Link),
    /// Selects a rule of the current stage in the rule list, and gives a command there.
    AtRule(RuleId, Command),
    /// Types into whatever has the keys.
    Insert(String),
    Play(String),
    /// Shows one of these sentences against the gold.
    Compare(Arc<[Citation]>, usize),
    PopUp(Box<dyn View>),
    ClosePopup,
    Theme(String),
    Quit {
        discarding: bool,
    },
}

pub struct Bench {
    pub workspace: Workspace,
    pub stage: StageKind,
    pub scoreboard: Scoreboard,
    pub queue: Queue,
    pub messages: Messages,
    pub keymap: Keymap,
    pub waker: Waker,
    /// Goes up each time the corpora and lexicons have been read again.
    pub reloads: u64,
    loader: Worker<anyhow::Result<Materials>>,
    requests: Vec<Request>,
}

impl Bench {
    pub fn new(workspace: Workspace, waker: Waker) -> Self {
        Self {
            workspace,
            stage: StageKind::Tagging,
            scoreboard: Scoreboard::default(),
            queue: Queue::default(),
            messages: Messages::default(),
            keymap: Keymap::default(),
            waker,
            reloads: 0,
            loader: Worker::default(),
            requests: Vec::new(),
        }
    }

    /// Takes in what the workers have finished, and starts what the last changes call for.
    pub fn update(&mut self) {
        if self.workspace.needs_reload() {
            self.reload();
        }
        match self.loader.latest() {
            Some(Ok(materials)) => {
                self.workspace.install(materials);
                self.reloads += 1;
            }
            Some(Err(error)) => self.messages.fail(&error),
            None => {}
        }
        self.scoreboard.update(&self.workspace, self.stage, &self.waker);
        self.queue.update(&self.workspace, &mut self.messages);
        if self.workspace.is_demo()
            && self.board().is_current
            && self.queue.found(self.stage).is_none()
        {
            self.queue.learn_unasked(&self.workspace, self.stage, &self.waker);
        }
        self.workspace.take_notices().into_iter().for_each(|notice| self.messages.notify(notice));
    }

    /// Tells what was found on opening: first a recovered draft, or else the first file read.
    pub fn greet(&mut self) {
        let mut notices = self.workspace.take_notices();
        let is_recovered = self.workspace.is_modified();
        if !is_recovered {
            notices.reverse();
        }
        let is_routine = self.workspace.is_demo()
            && !is_recovered
            && notices.iter().all(|notice| notice.kind == NoticeKind::Info);
        notices.into_iter().for_each(|notice| self.messages.notify(notice));
        if is_routine {
            self.messages.dismiss();
        } else if !is_recovered && self.workspace.could_set_aside() {
            let offer = "No dev corpus. {set_aside} keeps part of the gold to check rules on.";
            self.messages.tell(self.advice(offer));
        }
    }

    /// Reads the corpora and lexicons again. The old figures stay on screen meanwhile.
    pub fn reload(&mut self) {
        let loader = self.workspace.loader();
        self.loader.compute(&self.waker, move |_| Ok(loader.load().map_err(Into::into)));
    }

    pub fn is_reloading(&self) -> bool {
        self.loader.is_busy()
    }

    /// The current stage's rules as they are now.
    pub fn file(&self) -> &Arc<RuleFile> {
        self.workspace.book().file(self.stage)
    }

    /// The data and the rules as they are now, for a worker to take along.
    pub fn snapshot(&self) -> (Arc<Engine>, RuleBook) {
        (Arc::clone(self.workspace.engine()), self.workspace.book().clone())
    }

    pub fn board(&self) -> &Board {
        self.scoreboard.board(self.stage)
    }

    /// The current stage's last scores, which may be an edit behind.
    pub fn standing(&self) -> Option<&Arc<ScoredRules>> {
        self.board().standing.as_ref()
    }

    /// Scores of the rules just as they are now, from which changes to their text can be derived.
    pub fn current_standing(&self) -> anyhow::Result<Arc<ScoredRules>> {
        let current = self.standing().filter(|_| self.board().is_current && !self.is_reloading());
        current.cloned().ok_or_else(|| {
            anyhow::anyhow!("the rules are still being scored; try again in a moment")
        })
    }

    pub fn has_gold(&self) -> bool {
        !self.workspace.engine().gold(self.stage).is_empty()
    }

    /// Why there is no gold to score this stage against, and what to do.
    pub fn lack_of_gold(&self) -> Line {
        self.advice(match self.workspace.engine().annotated(self.stage).is_empty() {
            true => "This stage has no gold. {add_gold} adds a corpus.",
            false => {
                "The gold does not record the original spacing, so it cannot judge segmentation. \
                 {add_gold} adds a corpus that does, such as CoNLL-U."
            }
        })
    }

    /// Below what a rule is flagged: its rate or, with no gold to judge by, its probability.
    pub fn threshold(&self) -> f64 {
        let criteria = self.workspace.criteria(self.stage);
        if self.has_gold() { criteria.threshold } else { criteria.probability_threshold }
    }

    pub fn known_names(&self) -> KnownNames {
        KnownNames {
            vocabulary: Arc::clone(&self.board().vocabulary),
            file: Arc::clone(self.file()),
        }
    }

    /// Makes `source` the current stage's rule file, as one step that can be undone.
    pub fn edit(&mut self, source: &str, label: &str) {
        self.workspace.edit_rules(self.stage, source, label);
    }

    /// Starts the learner and shows the review queue.
    pub fn learn(&mut self, aim: Option<Aim>) -> anyhow::Result<()> {
        anyhow::ensure!(self.has_gold(), "there is no gold to learn {} rules from", self.stage);
        self.queue.learn(&self.workspace, self.stage, aim, &self.waker)?;
        self.ask(Request::Run(Command::Review))
    }

    /// `text` with the keys for its `{commands}` filled in.
    pub fn advice(&self, text: &str) -> Line {
        self.keymap.advice(text)
    }

    /// Says what was just done, and that it can be undone.
    pub fn announce(&mut self, done: impl AsRef<str>) {
        let line = Line::plain(done).then(self.advice(" {undo} undoes it."));
        self.messages.tell(line);
    }

    pub fn request(&mut self, request: Request) {
        self.requests.push(request);
    }

    /// Puts `request` before those already made.
    pub fn request_first(&mut self, request: Request) {
        self.requests.insert(0, request);
    }

    /// [`Bench::request`], as the last step of an action.
    pub fn ask(&mut self, request: Request) -> anyhow::Result<()> {
        self.request(request);
        Ok(())
    }

    pub fn pop_up(&mut self, popup: impl View + 'static) {
        self.request(Request::PopUp(Box::new(popup)));
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }
}
