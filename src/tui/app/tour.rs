//! The guided tour, which teaches the loop by having the user go through it.

use workbench::Workspace;
use workbench::files::user::data_folder;

use crate::tui::input::Command;

/// What to do, and the commands that show that it was done.
const STEPS: [(&str, &[Command]); 8] = [
    (
        "Each rule is scored on the gold. A ! flags one that does harm or is wrong too often. Press {flagged} to list only those.",
        &[Command::Flagged],
    ),
    (
        "Under the list are the sentences that this rule gets wrong, with its answer and the gold's. Press {wrong} to go through them.",
        &[Command::Wrong],
    ),
    (
        "Arrows move, and {compare} shows a sentence in full and {back} returns. When you see what goes wrong, press {repair} for repairs.",
        &[Command::Repair],
    ),
    (
        "Each repair shows what it should gain on new text. To keep the rule, move to a WHERE or UNLESS clause and press {choose}.",
        &[Command::Choose],
    ),
    (
        "The rule is mended, and the top line shows the stage against no rules. Press {edit} on it and type: the figures follow each key. {done} ends typing.",
        &[Command::Done],
    ),
    (
        "{undo} undoes whatever you typed. The workbench also learns rules from the mistakes that are left: press {review} to review them.",
        &[Command::Review, Command::Learn],
    ),
    (
        "Read what a candidate fixes and breaks. Then {accept} accepts it, {reject} rejects it, and {undo} undoes either.",
        &[Command::Accept, Command::Reject],
    ),
    (
        "That is the loop. {save} saves and ends the tour. Then try {playground} for the playground, {next_stage} for the next stage and {help} for all keys.",
        &[Command::Save],
    ),
];

#[derive(Clone, Copy, Debug, Default)]
pub struct Tour {
    step: usize,
}

impl Tour {
    /// The tour, if this is the demo and the user has never finished or ended it.
    pub fn on_first_visit(workspace: &Workspace) -> Option<Self> {
        (workspace.is_demo() && !Self::marker().is_some_and(|marker| marker.exists()))
            .then(Self::default)
    }

    fn marker() -> Option<std::path::PathBuf> {
        data_folder().map(|folder| folder.join("tour-taken"))
    }

    /// Failing to note this only means that the tour is offered again.
    pub fn end(self) {
        if let Some(marker) = Self::marker() {
            let _ = marker.parent().map(std::fs::create_dir_all);
            let _ = std::fs::write(marker, "");
        }
    }

    /// The tour once `command` has been given. A user may run one step ahead of it.
    pub fn after(self, command: Command) -> Option<Self> {
        let done = STEPS
            .iter()
            .enumerate()
            .skip(self.step)
            .take(2)
            .find(|(_, (_, shown_by))| shown_by.contains(&command));
        let step = done.map_or(self.step, |(step, _)| step + 1);
        if step == STEPS.len() {
            self.end();
        }
        (step < STEPS.len()).then_some(Self { step })
    }

    pub fn heading(self) -> String {
        format!("Tour {}/{}", self.step + 1, STEPS.len())
    }

    pub fn text(self) -> &'static str {
        STEPS[self.step].0
    }
}
