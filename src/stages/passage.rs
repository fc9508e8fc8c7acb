//! New text on its way through the stages, and the record of what each step did to it.

use super::StageKind;
use super::picture::Picture;
use crate::corpus::{Knowledge, Sentence, Tag};
use crate::rules::RuleId;

#[derive(Clone, Debug)]
pub struct Passage {
    /// Each stage adds its layer.
    pub sentence: Sentence,
    /// What the lexicon and models may know: less than the whole if the text is from the gold.
    pub knowledge: Knowledge,
    /// Whether a later stage wants `tag_alternatives`, which cost time to rank.
    pub wants_alternatives: bool,
    /// For each word, its tags best first, with how far each one's log probability falls below the
    /// best one's. Empty where the tags were given.
    pub tag_alternatives: Vec<Vec<(Tag, f32)>>,
    /// What the translation stages have made so far.
    pub target: super::translation::Target,
    /// The words that synthesis has chosen, for morphology to inflect.
    pub lexemes: Vec<super::morphology::Lexeme>,
    /// The target-language text, once a translation stage has run.
    pub output: Option<String>,
}

impl From<Sentence> for Passage {
    fn from(sentence: Sentence) -> Self {
        Self {
            sentence,
            knowledge: Knowledge::Whole,
            wants_alternatives: false,
            tag_alternatives: Vec::new(),
            target: Default::default(),
            lexemes: Vec::new(),
            output: None,
        }
    }
}

pub type Trace = Vec<TraceStep>;

#[derive(Clone, Debug)]
pub struct TraceStep {
    pub stage: StageKind,
    /// `None` for a step of the lexicon or the model.
    pub rule: Option<RuleId>,
    /// One line, such as `比: n|p|v → n`.
    pub summary: String,
    /// The state after the step.
    pub pictures: Vec<Picture>,
}
