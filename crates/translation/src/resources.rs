//! What translation is built from, beyond the data that all stages share.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rulebench_corpus::{Corpus, Knowledge, PerKnowledge};
use rulebench_engine::{Layer, Resources};
use rulebench_text::Symbol;

use crate::bilingual::{self, Glossary, Preferences, Script, preferences_without_gold};
use crate::chain::{self, LatestModels};
use crate::morphology::{Exceptions, Paradigms};

/// The data of transfer, synthesis, morphology and the memory.
#[derive(Debug, Default)]
pub struct TranslationResources {
    pub shared: Arc<Resources>,
    /// The rule base's folder, where the memory is kept.
    pub folder: PathBuf,
    pub settings: chain::Settings,
    pub memory_settings: bilingual::Settings,
    /// A hash of the settings of the stages that analyse the source.
    pub source_settings: u64,
    /// The part of the gold files that is dev. It is here only to be kept out of the memory.
    pub set_aside: Arc<Corpus>,
    pub exceptions: Exceptions,
    /// What was last compiled from the memory.
    pub preferences: Arc<Preferences>,
    pub derived: Derived,
}

/// What is worked out from the other resources when first needed.
#[derive(Debug, Default)]
pub struct Derived {
    glossary: OnceLock<Arc<Glossary>>,
    preferences: OnceLock<Option<Preferences>>,
    paradigms: PerKnowledge<Paradigms>,
    pub(crate) models: LatestModels,
}

impl TranslationResources {
    /// The dictionary's equivalents, from the source language to the target language.
    pub fn glossary(&self) -> &Arc<Glossary> {
        self.derived.glossary.get_or_init(|| {
            let Resources { dictionary, languages, .. } = &*self.shared;
            let listed = Glossary::new(dictionary, Script::of_language(&languages.source));
            Arc::new(listed.with_accepted(&self.preferences.accepted))
        })
    }

    /// The memory's orders of preference, as far as `knowledge` allows.
    pub fn preferences(&self, knowledge: Knowledge) -> &Preferences {
        let held_out = match knowledge {
            Knowledge::Whole => &None,
            Knowledge::Without(_) => {
                self.derived.preferences.get_or_init(|| preferences_without_gold(self))
            }
        };
        held_out.as_ref().unwrap_or(&self.preferences)
    }

    /// The inflected forms of the gold within `knowledge`.
    pub(crate) fn paradigms(&self, knowledge: Knowledge) -> &Paradigms {
        let count = || Paradigms::of(self.shared.gold(Layer::Forms).known_to(knowledge));
        self.derived.paradigms.get_or_build(knowledge, count)
    }

    /// The subject domains of the aligned gold and of the translation memory.
    pub fn domains(&self) -> Vec<Symbol> {
        let pairs = self.shared.gold(Layer::TargetTree).known_to(Knowledge::Whole);
        let of_gold = pairs.filter_map(|pair| pair.domain);
        of_gold.chain(self.preferences.domains().iter().copied()).unique().collect()
    }
}
