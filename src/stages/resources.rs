//! All that stages are built from, besides their rules.

use std::hash::Hash;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use strum::EnumCount;

use super::StageKind;
use super::bilingual::{Glossary, Preferences, Script, preferences_without_gold};
use super::lexical::LexicalModel;
use crate::corpus::{Corpus, Knowledge, PerKnowledge, Tag};
use crate::lexicon::{Dictionary, Lexicon};
use crate::storage::{Cache, fingerprint};
use crate::text::{Languages, Symbol};

/// The manifest's settings for the stages' models.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub lexical: super::lexical::Settings,
    pub analysis: super::analysis::Settings,
    pub dependency: super::dependency::Settings,
    pub memory: super::bilingual::Settings,
    pub translation: super::translation::Settings,
}

#[derive(Debug, Default)]
pub struct Resources {
    /// The rule base's folder.
    pub folder: PathBuf,
    pub languages: Languages,
    pub settings: Settings,
    /// The manifest's gold, by the stage that it judges. Dev corpora are never here.
    pub gold: [Arc<Corpus>; StageKind::COUNT],
    /// The gold for segmentation together with that whose spacing is made up, if there is such.
    /// Its words are known, although it cannot judge where they are cut.
    pub with_respaced: Option<Arc<Corpus>>,
    /// The part of the gold files that is dev. It is here only to be kept out of the memory.
    pub set_aside: Arc<Corpus>,
    /// Corpora with no annotation, for re-estimation and domain frequencies.
    pub raw: Arc<Corpus>,
    pub dictionary: Arc<Dictionary>,
    /// The tags and features that the manifest declares, beyond those in its files.
    pub declared_tags: Vec<Tag>,
    pub declared_features: Vec<Symbol>,
    pub exceptions: super::morphology::Exceptions,
    /// What was last compiled from the memory.
    pub preferences: Arc<Preferences>,
    pub cache: Cache,
    pub derived: Derived,
}

/// What is worked out from the other resources when first needed, and shared between stages.
#[derive(Debug, Default)]
pub struct Derived {
    lexicons: PerKnowledge<Lexicon>,
    lexical_models: PerKnowledge<LexicalModel>,
    tags: OnceLock<Vec<Tag>>,
    features: OnceLock<Vec<Symbol>>,
    glossary: OnceLock<Arc<Glossary>>,
    preferences: OnceLock<Option<Preferences>>,
    paradigms: PerKnowledge<super::morphology::Paradigms>,
    pub(super) translation: super::translation::Shelf,
    pub(super) weights: super::weighing::RecentWeights,
}

impl Resources {
    pub fn gold(&self, stage: StageKind) -> &Arc<Corpus> {
        &self.gold[stage as usize]
    }

    /// The gold that has the annotation of `stage`, even if it cannot judge the stage.
    pub fn annotated(&self, stage: StageKind) -> &Arc<Corpus> {
        let wider = self.with_respaced.as_ref().filter(|_| stage == StageKind::Segmentation);
        wider.unwrap_or(self.gold(stage))
    }

    /// The `model` of this `knowledge`, built only if the cache lacks it for these `inputs`.
    pub(super) fn cached<T: Serialize + DeserializeOwned>(
        &self,
        model: &str,
        knowledge: Knowledge,
        inputs: impl Hash,
        build: impl FnOnce() -> T,
    ) -> T {
        let name = format!("{model}-{}", knowledge.index());
        self.cache.get_or_build(&name, fingerprint(&inputs), build)
    }

    /// The words and tags of the dictionary and of the gold within `knowledge`.
    #[inline]
    pub fn lexicon(&self, knowledge: Knowledge) -> &Lexicon {
        self.derived.lexicons.get_or_build(knowledge, || {
            let tagged = self.gold(StageKind::Tagging).known_to(knowledge);
            let segmented = self.annotated(StageKind::Segmentation).known_to(knowledge);
            let untagged = segmented.filter(|sentence| sentence.tags.is_empty());
            Lexicon::count(tagged.chain(untagged), Arc::clone(&self.dictionary))
        })
    }

    /// The hidden Markov model of words and tags within `knowledge`.
    #[inline]
    pub fn lexical_model(&self, knowledge: Knowledge) -> &LexicalModel {
        self.derived.lexical_models.get_or_build(knowledge, || {
            let (gold, lexicon) = (self.gold(StageKind::Tagging), self.lexicon(knowledge));
            let inputs = (gold.fingerprint(), lexicon.fingerprint(), LexicalModel::REVISION);
            self.cached("lexical", knowledge, inputs, || {
                LexicalModel::estimate(gold.known_to(knowledge), lexicon)
            })
        })
    }

    /// The dictionary's equivalents, from the source language to the target language.
    pub fn glossary(&self) -> &Arc<Glossary> {
        self.derived.glossary.get_or_init(|| {
            let listed =
                Glossary::new(&self.dictionary, Script::of_language(&self.languages.source));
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
    pub fn paradigms(&self, knowledge: Knowledge) -> &super::morphology::Paradigms {
        self.derived.paradigms.get_or_build(knowledge, || {
            super::morphology::Paradigms::of(self.gold(StageKind::Morphology).known_to(knowledge))
        })
    }

    /// Every tag that a rule may name, most frequent first.
    pub fn tags(&self) -> &[Tag] {
        self.derived.tags.get_or_init(|| {
            let counted =
                self.lexicon(Knowledge::Whole).tag_set().iter().map(|reading| reading.tag);
            itertools::Itertools::unique(counted.chain(self.declared_tags.iter().copied()))
                .collect()
        })
    }

    /// Every lexicon feature that a rule may test.
    pub fn features(&self) -> &[Symbol] {
        self.derived.features.get_or_init(|| {
            let all = self.dictionary.feature_names().iter().chain(&self.declared_features);
            itertools::Itertools::unique(all.copied()).collect()
        })
    }
}
