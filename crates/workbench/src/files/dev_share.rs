//! The part of the gold that is set aside as dev. Only the manifest says so; no corpus changes.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use rulebench_text::{Context, Error, Result, ensure};
use serde::Deserialize;

use super::manifest;
use crate::{Reversible, StageKind, Workspace};

/// With less gold than this, a part of it would show little but chance.
const FEWEST_SENTENCES: usize = 200;

/// A share of each gold corpus, from none to a half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub struct DevShare(f64);

impl DevShare {
    pub const NONE: Self = Self(0.0);
    pub const TENTH: Self = Self(0.1);
    pub const FIFTH: Self = Self(0.2);

    pub fn get(self) -> f64 {
        self.0
    }

    /// The manifest's `text` with this share.
    pub(crate) fn enter(self, text: &str) -> Result<String> {
        manifest::with_field(text, "set_aside", &format!("{:?}", self.0))
    }
}

impl TryFrom<f64> for DevShare {
    type Error = Error;

    fn try_from(share: f64) -> Result<Self> {
        ensure!((0.0..=0.5).contains(&share), "the share to set aside runs from 0 to 0.5");
        Ok(Self(share))
    }
}

impl FromStr for DevShare {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
        let share = number.parse::<f64>().ok().and_then(|it| Self::try_from(it / whole).ok());
        share.context("give a share of up to a half, such as 0.1 or 10%")
    }
}

impl fmt::Display for DevShare {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}%", (self.0 * 1000.0).round() / 10.0)
    }
}

impl Workspace {
    /// Whether there is no dev corpus, and gold enough to spare one.
    pub fn could_set_aside(&self) -> bool {
        let manifest = self.manifest();
        manifest.dev.is_empty()
            && manifest.set_aside == DevShare::NONE
            && StageKind::all().any(|stage| self.engine().gold(stage).len() >= FEWEST_SENTENCES)
    }

    /// Writes `share` to the manifest at once, as a step that can be undone.
    pub fn set_aside(&mut self, share: DevShare) -> Result<()> {
        let (folder, before) = (self.folder().to_owned(), self.manifest().set_aside);
        let mut change = Change { folder, before, after: share };
        let turn = self.wait_for_turn();
        change.redo()?;
        drop(turn);
        self.record_data_change(&format!("set {share} of the gold aside"), Box::new(change));
        Ok(())
    }
}

#[derive(Debug)]
struct Change {
    folder: PathBuf,
    before: DevShare,
    after: DevShare,
}

impl Reversible for Change {
    fn undo(&mut self) -> Result<()> {
        manifest::edit(&self.folder, |text| self.before.enter(text)).map(drop)
    }

    fn redo(&mut self) -> Result<()> {
        manifest::edit(&self.folder, |text| self.after.enter(text)).map(drop)
    }
}
