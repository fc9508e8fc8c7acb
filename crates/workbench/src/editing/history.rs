//! One undo history for rule edits, reviews, thresholds and changes to the data.

use rulebench_engine::scoring::Criteria;
use rulebench_text::Result;

use super::splice::Splice;
use crate::files::review::Review;
use crate::{StageKind, Workspace};

/// A change that was written to a corpus or lexicon at once, and can be taken back.
pub trait Reversible: Send + std::fmt::Debug {
    fn undo(&mut self) -> Result<()>;
    fn redo(&mut self) -> Result<()>;
}

/// What was undone or redone, and where to look.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub label: String,
    pub stage: Option<StageKind>,
    /// The byte just after the change in the stage's rule file.
    pub caret: Option<usize>,
}

#[derive(Debug)]
pub(crate) enum Edit {
    /// A change to a rule file, and the reviews that go with it. Either may be empty.
    Rules {
        stage: StageKind,
        splice: Splice,
        reviews: Vec<Review>,
    },
    Criteria {
        stage: StageKind,
        before: Criteria,
        after: Criteria,
    },
    Data(Box<dyn Reversible>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Direction {
    Forward,
    Back,
}

#[derive(Debug, Default)]
pub(crate) struct History {
    done: Vec<(String, Edit)>,
    undone: Vec<(String, Edit)>,
    /// Whether the last edit can still grow, as it does while the user types.
    is_open: bool,
}

impl History {
    pub(crate) fn push(&mut self, label: &str, edit: Edit) {
        self.done.push((label.to_owned(), edit));
        self.undone.clear();
        self.is_open = false;
    }

    pub(crate) fn leave_open(&mut self) {
        self.is_open = true;
    }

    pub(crate) fn close(&mut self) {
        self.is_open = false;
    }

    pub(crate) fn open_edit(&mut self) -> Option<&mut Edit> {
        self.done.last_mut().filter(|_| self.is_open).map(|(_, edit)| edit)
    }

    /// The stack that a step in `direction` is taken from, and the one that it goes to.
    fn stacks(&mut self, direction: Direction) -> [&mut Vec<(String, Edit)>; 2] {
        match direction {
            Direction::Back => [&mut self.done, &mut self.undone],
            Direction::Forward => [&mut self.undone, &mut self.done],
        }
    }
}

impl Workspace {
    /// Takes back the last edit. One that cannot be taken back now stays in the history.
    pub fn undo(&mut self) -> Result<Option<Step>> {
        self.travel(Direction::Back)
    }

    pub fn redo(&mut self) -> Result<Option<Step>> {
        self.travel(Direction::Forward)
    }

    /// Records a change that has already been written to a corpus or lexicon.
    pub fn record_data_change(&mut self, label: &str, change: Box<dyn Reversible>) {
        self.history.push(label, Edit::Data(change));
        self.needs_reload = true;
    }

    fn travel(&mut self, direction: Direction) -> Result<Option<Step>> {
        self.history.close();
        let Some((label, mut edit)) = self.history.stacks(direction)[0].pop() else {
            return Ok(None);
        };
        let step = self.perform(&label, &mut edit, direction);
        let [from, to] = self.history.stacks(direction);
        (if step.is_ok() { to } else { from }).push((label, edit));
        step.map(Some)
    }

    fn perform(&mut self, label: &str, edit: &mut Edit, direction: Direction) -> Result<Step> {
        let forward = direction == Direction::Forward;
        let (stage, caret) = match edit {
            Edit::Rules { stage, splice, reviews } => {
                let splice = if forward { splice.clone() } else { splice.inverse() };
                self.book = self.book.with(*stage, &splice.apply(self.rules_text(*stage)));
                let mark = if forward { Self::enter_review } else { Self::withdraw_review };
                reviews.iter().for_each(|review| mark(self, review));
                (Some(*stage), (!splice.is_empty()).then(|| splice.end()))
            }
            Edit::Criteria { stage, before, after } => {
                self.put_criteria(*stage, if forward { *after } else { *before });
                (Some(*stage), None)
            }
            Edit::Data(change) => {
                if forward { change.redo() } else { change.undo() }?;
                self.needs_reload = true;
                (None, None)
            }
        };
        Ok(Step { label: label.to_owned(), stage, caret })
    }
}
