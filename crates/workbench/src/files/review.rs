//! `review.ron`: which candidates were accepted and which rejected.

use std::collections::BTreeSet;
use std::path::Path;

use rulebench_engine::Candidate;
use rulebench_text::Result;
use rulebench_text::storage::{StoredText, parse_versioned, ron_text};
use serde::{Deserialize, Serialize};

use crate::StageKind;

pub const FILE_NAME: &str = "review.ron";
const VERSION: u32 = 1;
const BANNER: &str =
    "// Reviewed candidates. Delete a rejected one to let the learner propose it again.\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    Accepted,
    Rejected,
}

/// One decision on one candidate, which its stage and body identify.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Review {
    pub decision: Decision,
    pub stage: StageKind,
    pub name: String,
    pub body: String,
}

impl Review {
    pub fn of(stage: StageKind, candidate: &Candidate, decision: Decision) -> Self {
        Self { decision, stage, name: candidate.name.clone(), body: candidate.body.clone() }
    }

    fn is_about(&self, stage: StageKind, body: &str) -> bool {
        self.stage == stage && self.body == body
    }
}

/// Changes to the ledger. They are kept apart from it so that they can be laid over whatever
/// another instance has written meanwhile.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Amendments {
    added: Vec<Review>,
    removed: Vec<Review>,
}

impl Amendments {
    pub fn add(&mut self, review: &Review) {
        cancel_or_push(&mut self.removed, &mut self.added, review);
    }

    pub fn remove(&mut self, review: &Review) {
        cancel_or_push(&mut self.added, &mut self.removed, review);
    }

    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }

    fn covers(&self, stage: StageKind, body: &str) -> bool {
        self.added.iter().any(|review| review.is_about(stage, body))
    }
}

fn cancel_or_push(opposite: &mut Vec<Review>, same: &mut Vec<Review>, review: &Review) {
    match opposite.iter().position(|other| other == review) {
        Some(place) => drop(opposite.remove(place)),
        None => same.push(review.clone()),
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ledger {
    version: u32,
    #[serde(default)]
    reviews: Vec<Review>,
}

impl Ledger {
    pub fn load(folder: &Path) -> Result<Self> {
        Self::parse(&StoredText::read(&folder.join(FILE_NAME))?)
    }

    fn parse(file: &StoredText) -> Result<Self> {
        if file.text().trim().is_empty() {
            return Ok(Self { version: VERSION, reviews: Vec::new() });
        }
        parse_versioned(file.path(), file.text(), VERSION)
    }

    /// Lays `amendments` over the ledger as it is on disk now.
    pub fn record(folder: &Path, amendments: &Amendments) -> Result<()> {
        if amendments.is_empty() {
            return Ok(());
        }
        let mut file = StoredText::read(&folder.join(FILE_NAME))?;
        let ledger = Self::parse(&file)?.amended(amendments);
        file.save(&format!("{BANNER}{}\n", ron_text(&ledger, 2)?))
    }

    pub fn amended(mut self, amendments: &Amendments) -> Self {
        self.reviews.retain(|review| {
            !amendments.removed.contains(review) && !amendments.covers(review.stage, &review.body)
        });
        self.reviews.extend(amendments.added.iter().cloned());
        self
    }

    /// The bodies of the stage's rejected candidates.
    pub fn rejected(&self, stage: StageKind) -> BTreeSet<String> {
        let is_rejected =
            |review: &&Review| review.stage == stage && review.decision == Decision::Rejected;
        self.reviews.iter().filter(is_rejected).map(|review| review.body.clone()).collect()
    }
}
