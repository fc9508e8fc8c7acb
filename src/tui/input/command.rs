//! The commands. `commands.ron` describes them and gives their keys.

use serde::Deserialize;

use crate::stages::StageKind;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Deserialize,
    strum::Display,
    strum::EnumCount,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Command {
    Help,
    Palette,
    Save,
    Undo,
    Redo,
    Back,
    Quit,
    Reference,
    Learn,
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
    Segmentation,
    Tagging,
    Analysis,
    Dependency,
    Transfer,
    Synthesis,
    Morphology,
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
    ScrollLeft,
    ScrollRight,
    NextPane,
    PreviousPane,
    Open,
    Choose,
    Cancel,
    Edit,
    Wrong,
    Repair,
    Find,
    Flagged,
    Filter,
    Sort,
    New,
    Rename,
    SwitchOff,
    Delete,
    MoveUp,
    MoveDown,
    RepairAll,
    Reorder,
    Threshold,
    MinimumEvidence,
    EditFile,
    ExternalEditor,
    Compare,
    Exception,
    FixGold,
    ApplyAnswer,
    Agree,
    Group,
    Mark,
    MarkAll,
    LearnHere,
    LookUp,
    Play,
    Export,
    NextPicture,
    PreviousPicture,
    Contents,
    NextSentence,
    PreviousSentence,
    GoToRule,
    Accept,
    EditCandidate,
    Reject,
    Stop,
    Retype,
    GroupBy,
    Draft,
    Narrow,
    Example,
    EditEntry,
    NewEntry,
    Pin,
    CountEquivalents,
    Done,
    Submit,
    Confirm,
    Complete,
    Snippet,
    NewLine,
    WordLeft,
    WordRight,
    LineStart,
    LineEnd,
    Erase,
    EraseForward,
    EraseWord,
    EraseToStart,
    EraseToEnd,
}

impl Command {
    /// What moves through a list.
    pub const MOVES: [Self; 6] =
        [Self::Up, Self::Down, Self::PageUp, Self::PageDown, Self::First, Self::Last];

    pub const STAGES: [Self; 7] = [
        Self::Segmentation,
        Self::Tagging,
        Self::Analysis,
        Self::Dependency,
        Self::Transfer,
        Self::Synthesis,
        Self::Morphology,
    ];

    /// The name by which the palette finds the command.
    pub fn name(self) -> String {
        self.to_string().replace('_', " ")
    }

    /// The stage that the command goes to.
    pub fn stage(self) -> Option<StageKind> {
        StageKind::all()
            .zip(Self::STAGES)
            .find(|(_, command)| *command == self)
            .map(|(stage, _)| stage)
    }
}
