//! New text on its way through the stages, and the record of what each step did to it.

use rulebench_corpus::{Knowledge, Sentence, Tag};
use rulebench_rules::RuleId;

use crate::picture::Picture;
use crate::{Checkpoint, StageId};

/// A sentence on its way through the stages. It holds only the layers that were given or made, and
/// never an answer.
#[derive(Clone, Debug)]
pub struct Passage {
    /// Each stage adds its layer.
    pub sentence: Sentence,
    /// What the lexicon and models may know: less than the whole if the text is from the gold.
    pub knowledge: Knowledge,
    /// Whether a later stage wants `tag_alternatives`, which cost time to rank.
    pub wants_alternatives: bool,
    /// Whether lemmas, features and the other column of tags are wanted, which have a model to build.
    pub wants_readings: bool,
    /// For each word, its tags best first, with how far each one's log probability falls below the
    /// best one's. Empty where the tags were given.
    pub tag_alternatives: Vec<Vec<(Tag, f32)>>,
    /// The layer that the last stage gave, if it is one that a sentence has no place for.
    pub handover: Checkpoint,
    /// The target-language text, once a translation stage has run.
    pub output: Option<String>,
}

impl From<Sentence> for Passage {
    fn from(sentence: Sentence) -> Self {
        Self {
            sentence,
            knowledge: Knowledge::Whole,
            wants_alternatives: false,
            wants_readings: false,
            tag_alternatives: Vec::new(),
            handover: Checkpoint::default(),
            output: None,
        }
    }
}

pub type Trace = Vec<TraceStep>;

#[derive(Clone, Debug)]
pub struct TraceStep {
    pub stage: StageId,
    /// `None` for a step of the lexicon or the model.
    pub rule: Option<RuleId>,
    /// One line, such as `比: n|p|v → n`.
    pub summary: String,
    /// The state after the step.
    pub pictures: Vec<Picture>,
}

/// Why a stage could not add its layer.
#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// The rule base lacks what the stage needs, so every sentence would fail.
    #[error("{0}")]
    RuleBase(&'static str),
    /// Other sentences may well succeed.
    #[error("{0}")]
    Sentence(String),
}

impl From<RunError> for rulebench_text::Error {
    fn from(error: RunError) -> Self {
        Self::refused(error)
    }
}
