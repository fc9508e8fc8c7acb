//! `templates.ron`: the contexts that the learner fills from the corpus.

use std::collections::BTreeMap;
use std::path::Path;

use rulebench_corpus::Cases;
use rulebench_engine::{Model, Resources, RuleBook};
use rulebench_text::Result;
use rulebench_text::storage::{StoredText, parse_versioned, ron_text};
use serde::{Deserialize, Serialize};

use crate::StageKind;
use crate::stages::plain_engine;

pub const FILE_NAME: &str = "templates.ron";
const VERSION: u32 = 1;
const BANNER: &str = "\
// The learner's templates. Each lists what a learned rule may test together, written as in a
// condition. A stage that is left out uses the built-in templates.
";

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Templates {
    version: u32,
    #[serde(default)]
    stages: BTreeMap<StageKind, Vec<String>>,
}

/// The stage's templates, if the rule base in `folder` has its own.
pub fn load(folder: &Path, stage: StageKind) -> Result<Option<Vec<String>>> {
    let file = StoredText::read(&folder.join(FILE_NAME))?;
    if file.text().trim().is_empty() {
        return Ok(None);
    }
    Ok(parse_versioned::<Templates>(file.path(), file.text(), VERSION)?.stages.remove(&stage))
}

/// The file with every stage's built-in templates.
pub fn default_text() -> Result<String> {
    let (engine, cases) = (plain_engine(Resources::default()), Cases::default());
    let of_stage = |stage| {
        let program = engine.compile(stage, &RuleBook::default(), Model::None);
        let templates = program.training_set(&cases)?.default_templates();
        Some((stage, templates.iter().map(ToString::to_string).collect()))
    };
    let stages = StageKind::all().filter_map(of_stage).collect();
    Ok(format!("{BANNER}{}\n", ron_text(&Templates { version: VERSION, stages }, 3)?))
}
