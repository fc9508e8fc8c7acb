//! The file of `score --save`: enough to tell later which rules and sentences changed.
//!
//! Sentences are kept as hashes, so the file can be shared where the corpus cannot.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, bail};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use workbench::StageKind;
use workbench::corpus::{Case, Cases};
use workbench::engine::{Mistake, Outcome};
use workbench::text::storage::{refuse_conflict, refuse_newer};
use workbench::text::{Span, Symbol, read_text};
use xxhash_rust::xxh3::xxh3_64;

use super::assessment::{Assessment, RuleRow, StageSummary};
use super::changes::StageChanges;
use super::output::note;

const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    stages: Vec<SavedStage>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct SavedStage {
    pub summary: StageSummary,
    pub rules: Vec<RuleRow>,
    /// By the keys of [`keyed`].
    pub sentences: BTreeMap<String, SavedOutcome>,
}

/// How many answers were right, and each mistake's start, end, answer and gold.
#[derive(Debug, Serialize, Deserialize)]
pub struct SavedOutcome(u64, Vec<(u32, u32, Symbol, Symbol)>);

impl SavedOutcome {
    fn of(outcome: &Outcome) -> Self {
        let flat = |it: &Mistake| (it.span.start, it.span.end, it.got, it.gold);
        Self(outcome.tally.right, outcome.mistakes.iter().map(flat).collect())
    }

    pub fn outcome(&self) -> Outcome {
        let mistake = |&(start, end, got, gold)| Mistake { span: Span { start, end }, got, gold };
        let mut outcome =
            Outcome { mistakes: self.1.iter().map(mistake).collect(), ..Outcome::default() };
        outcome.tally.right = self.0;
        outcome
    }
}

/// Each case with a key that survives the moving of its sentence: its words, and which repetition
/// of them it is.
pub fn keyed(cases: &Cases) -> impl Iterator<Item = (String, Case<'_>)> {
    let mut seen: FxHashMap<u64, usize> = FxHashMap::default();
    cases.iter().map(move |case| {
        let words = &case.gold.words;
        let hash = xxh3_64((words.spaced(Span::new(0, words.len())) + words.text()).as_bytes());
        let repetition = seen.entry(hash).and_modify(|count| *count += 1).or_default();
        (format!("{hash:016x}-{repetition}"), case)
    })
}

impl Baseline {
    pub fn of(assessments: &[Assessment]) -> Self {
        let saved = |assessment: &Assessment| {
            let scorer = &assessment.scorer;
            let outcome =
                |(key, case): (_, Case<'_>)| (key, SavedOutcome::of(scorer.outcome(case.id)));
            let sentences = keyed(scorer.cases()).map(outcome).collect();
            SavedStage { summary: assessment.summary(), rules: assessment.rows(), sentences }
        };
        Self { version: VERSION, stages: assessments.iter().map(saved).collect() }
    }

    pub fn load(path: &Path) -> anyhow::Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            version: u32,
        }

        let shown = path.display();
        let text = read_text(path).with_context(|| format!("cannot read {shown}"))?.text;
        refuse_conflict(path, &text)?;
        let foreign = || format!("{shown} is not a file that `score --save` wrote");
        let Head { version } = serde_json::from_str(&text).with_context(foreign)?;
        refuse_newer(path, version, VERSION)?;
        serde_json::from_str(&text).with_context(foreign)
    }

    pub fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        let mut json = Vec::new();
        self.serialize(&mut serde_json::Serializer::with_formatter(&mut json, KeyPerLine))?;
        json.push(b'\n');
        Ok(json)
    }

    pub fn stages(&self) -> impl Iterator<Item = StageKind> {
        self.stages.iter().map(|saved| saved.summary.stage)
    }

    pub fn changes(&self, assessments: &[Assessment]) -> anyhow::Result<Vec<StageChanges>> {
        let changes = |assessment: &Assessment| {
            let stage = assessment.stage;
            let saved = self.stages.iter().find(|saved| saved.summary.stage == stage);
            let changes = StageChanges::since(saved, assessment);
            match saved {
                None => note(format!("the saved scores have no {stage}; its rules count as new")),
                Some(saved) if changes.compared == 0 && !saved.sentences.is_empty() => {
                    bail!("the saved {stage} scores are of another corpus: no sentence is the same")
                }
                Some(SavedStage { summary, .. }) if summary.model != assessment.model => {
                    note(format!("warning: {stage} was saved with --model {}", summary.model));
                }
                Some(_) => {}
            }
            Ok(changes)
        };
        assessments.iter().map(changes).collect()
    }
}

/// Starts a line at each key, so that a sentence has one and the file diffs well.
struct KeyPerLine;

impl serde_json::ser::Formatter for KeyPerLine {
    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"\n" } else { b",\n" })
    }
}
