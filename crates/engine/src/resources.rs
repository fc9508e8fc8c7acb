//! All that stages are built from, besides their rules and their own settings.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rulebench_corpus::lexicon::{Dictionary, Lexicon};
use rulebench_corpus::{Corpus, Knowledge, PerKnowledge, Readings, Tag};
use rulebench_text::storage::{Cache, fingerprint};
use rulebench_text::{Languages, Symbol};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::weighing::RecentWeights;
use crate::{Gold, Layer, PerLayer};

/// The data that all stages of a rule base share. Dev corpora are never here.
#[derive(Debug, Default)]
pub struct Resources {
    pub languages: Languages,
    /// The manifest's gold, by the layer that it judges.
    pub gold: PerLayer<Gold>,
    /// The gold for words together with that whose spacing is made up, if there is such. Its words
    /// are known, although it cannot judge where they are cut.
    pub with_respaced: Option<Gold>,
    /// Corpora with no annotation, for re-estimation and domain frequencies.
    pub raw: Arc<Corpus>,
    pub dictionary: Arc<Dictionary>,
    /// The tags and features that the manifest declares, beyond those in its files.
    pub declared_tags: Vec<Tag>,
    pub declared_features: Vec<Symbol>,
    pub cache: Cache,
    pub derived: Derived,
}

/// What is worked out from the other resources when first needed.
#[derive(Debug, Default)]
pub struct Derived {
    lexicons: PerKnowledge<Lexicon>,
    tags: OnceLock<Vec<Tag>>,
    features: OnceLock<Vec<Symbol>>,
    reading_features: OnceLock<Vec<Symbol>>,
    pub(crate) weights: RecentWeights,
}

impl Resources {
    pub fn gold(&self, layer: impl Into<Layer>) -> &Gold {
        &self.gold[layer]
    }

    /// The gold that has `layer`, even if it cannot judge it.
    pub fn annotated(&self, layer: impl Into<Layer>) -> &Gold {
        let layer = layer.into();
        self.with_respaced.as_ref().filter(|_| layer == Layer::Words).unwrap_or(self.gold(layer))
    }

    /// The `model` of this `knowledge`, built only if the cache lacks it for these `inputs`.
    pub fn cached<T: Serialize + DeserializeOwned>(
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
            let tagged = self.gold(Layer::Tags).known_to(knowledge);
            let segmented = self.annotated(Layer::Words).known_to(knowledge);
            let untagged = segmented.filter(|sentence| sentence.tags.is_empty());
            Lexicon::count(tagged.chain(untagged), Arc::clone(&self.dictionary))
        })
    }

    /// Every tag that a rule may name, most frequent first.
    pub fn tags(&self) -> &[Tag] {
        self.derived.tags.get_or_init(|| {
            let counted =
                self.lexicon(Knowledge::Whole).tag_set().iter().map(|reading| reading.tag);
            counted.chain(self.declared_tags.iter().copied()).unique().collect()
        })
    }

    /// [`Resources::features`], and the parts of the gold's readings, for where each word has one.
    pub fn features_with_readings(&self) -> &[Symbol] {
        self.derived.reading_features.get_or_init(|| {
            let gold =
                [Layer::Tags, Layer::Arcs].map(|it| self.gold(it).known_to(Knowledge::Whole));
            let names = Readings::names(gold.into_iter().flatten());
            self.features().iter().copied().chain(names).unique().collect()
        })
    }

    /// Every lexicon feature that a rule may test.
    pub fn features(&self) -> &[Symbol] {
        self.derived.features.get_or_init(|| {
            let all = self.dictionary.feature_names().iter().chain(&self.declared_features);
            all.copied().unique().collect()
        })
    }
}
