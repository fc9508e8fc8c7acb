//! `fitted.ron`: a sample of each gold that the rules' comments name.

use std::path::Path;

use itertools::Itertools;
use rulebench_corpus::Cases;
use rulebench_engine::scoring::{FittedGolds, GoldSample, SeenShares};
use rulebench_rules::Fit;
use rulebench_text::Result;
use rulebench_text::storage::{StoredText, parse_versioned, ron_text};
use serde::{Deserialize, Serialize};

use crate::{StageKind, Workspace};

pub const FILE_NAME: &str = "fitted.ron";
const VERSION: u32 = 1;
const BANNER: &str = "\
// Hashes of some sentences of each gold that rules were learned from or repaired on. They tell
// whether those rules are being scored on the same sentences, which would flatter them.
";

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: u32,
    #[serde(default)]
    golds: FittedGolds,
}

fn parse(file: &StoredText) -> Result<FittedGolds> {
    if file.text().trim().is_empty() {
        return Ok(FittedGolds::default());
    }
    Ok(parse_versioned::<Stored>(file.path(), file.text(), VERSION)?.golds)
}

pub(crate) fn load(folder: &Path) -> Result<FittedGolds> {
    parse(&StoredText::read(&folder.join(FILE_NAME))?)
}

impl Workspace {
    pub fn fitted_golds(&self) -> &FittedGolds {
        &self.fitted_golds
    }

    /// How far `cases` had a say in the rules.
    pub fn seen_in(&self, cases: &Cases) -> SeenShares {
        self.fitted_golds.seen_in(cases)
    }

    /// Adds the present gold of each stage whose rules name it.
    pub(crate) fn record_fitted_golds(&mut self) -> Result<()> {
        for stage in StageKind::all() {
            let rules = self.book.file(stage);
            let fits = rules.rules().iter().flat_map(|rule| Fit::all_of(rules, rule));
            let mut unlisted = fits
                .filter_map(|fit| fit.gold)
                .filter(|it| !self.fitted_golds.0.contains_key(it))
                .peekable();
            let sample = unlisted.peek().map(|_| GoldSample::of(&self.engine().gold_cases(stage)));
            let Some(sample) = sample.filter(|sample| unlisted.contains(&sample.id())) else {
                continue;
            };
            // Somebody else may have added to the file since it was read.
            let mut file = StoredText::read(&self.folder().join(FILE_NAME))?;
            let mut stored = Stored { version: VERSION, golds: parse(&file)? };
            stored.golds.0.insert(sample.id(), sample);
            file.save(&format!("{BANNER}{}\n", ron_text(&stored, 2)?))?;
            self.fitted_golds = stored.golds;
        }
        Ok(())
    }
}
