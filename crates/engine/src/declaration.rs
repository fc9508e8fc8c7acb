//! What a stage says of itself, before any data is loaded.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use itertools::Itertools;

use crate::{Layer, Model};

#[derive(Debug)]
pub struct Declaration {
    /// As users type it, and as its rule file is named.
    pub name: &'static str,
    /// The layers that new text must have when it reaches the stage.
    pub needs: &'static [Layer],
    pub gives: Layer,
    /// The models that `eval` compares, from none to the best.
    pub models: &'static [Model],
    /// The name of the figure that sums up the stage's [`crate::stats::Tally`].
    pub headline: &'static str,
    /// Whether its rules can be `WEIGHED`.
    pub can_weigh: bool,
    /// The lowest acceptable rate of a rule in a new rule base, if not the usual one.
    pub threshold: Option<f64>,
}

/// A stage, known by its declaration. Two are equal if they give the same layer.
#[derive(Clone, Copy, Debug)]
pub struct StageId(pub &'static Declaration);

/// Those of `stages` that take raw text to `layer`, each after the ones that it needs.
pub fn route(stages: &[StageId], layer: Layer) -> Vec<StageId> {
    let Some(&last) = stages.iter().find(|stage| stage.gives == layer) else { return Vec::new() };
    let earlier = last.needs.iter().flat_map(|&need| route(stages, need));
    earlier.chain([last]).unique().collect()
}

impl Deref for StageId {
    type Target = Declaration;

    fn deref(&self) -> &Declaration {
        self.0
    }
}

impl PartialEq for StageId {
    fn eq(&self, other: &Self) -> bool {
        self.gives == other.gives
    }
}

impl Eq for StageId {}

impl Hash for StageId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.gives.hash(state);
    }
}

impl fmt::Display for StageId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name)
    }
}

impl From<StageId> for Layer {
    fn from(stage: StageId) -> Self {
        stage.gives
    }
}
