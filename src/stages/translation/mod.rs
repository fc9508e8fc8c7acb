//! Transfer and synthesis as stages. Each is judged by the finished translation, so both run the
//! whole chain from source text to target text.

mod analyser;
mod judge;
mod learned;
mod measures;
mod pictures;
mod program;
mod proposals;
#[cfg(test)]
mod tests;
mod trace;
mod translator;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use learned::Shelf;
pub use translator::Target;

use super::{Engine, Model, Program, Resources, RuleBook, Stage, StageKind};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Whether Chinese in traditional script is read as simplified.
    pub fold_script: bool,
    /// Whether readings that the domain does not attest are kept from the parser.
    pub prune_readings: bool,
    pub choice: super::transfer::Settings,
    pub ranking: super::synthesis::Settings,
}

impl Default for Settings {
    fn default() -> Self {
        let (choice, ranking) = Default::default();
        Self { fold_script: false, prune_readings: true, choice, ranking }
    }
}

struct Translation {
    kind: StageKind,
}

/// `kind` is transfer or synthesis.
pub fn stage(kind: StageKind) -> Arc<dyn Stage> {
    Arc::new(Translation { kind })
}

impl Stage for Translation {
    fn compile(
        self: Arc<Self>,
        book: &RuleBook,
        model: Model,
        engine: &Engine,
    ) -> Arc<dyn Program> {
        Arc::new(translator::Translator::new(self.kind, book, model, engine))
    }

    fn models(&self) -> &'static [Model] {
        &[Model::None, Model::Window, Model::Context]
    }
}

/// The subject domains of the aligned gold and of the translation memory.
pub fn domains(resources: &Resources) -> Vec<crate::text::Symbol> {
    let of_gold = resources.gold(StageKind::Transfer).sentences().filter_map(|pair| pair.domain);
    let all = of_gold.chain(resources.preferences.domains().iter().copied());
    itertools::Itertools::unique(all).collect()
}
