//! What translation learns from the aligned gold, when it is first needed.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use itertools::Itertools;
use rulebench_corpus::{Knowledge, PerKnowledge, Sentence};
use rulebench_engine::{Gold, Layer};
use rulebench_text::storage::text_fingerprint;
use rulebench_text::{Symbol, parallel};
use rustc_hash::FxHashSet;

use super::analyser::{ANALYSIS, Input, Purpose};
use super::translator::Translator;
use crate::synthesis::{Inflections, LanguageModel, read_references};
use crate::transfer::{Analysed, Counts, Pair, align};

/// Keeps the models of the latest analysis rules, for both stages and across edits to their own.
#[derive(Debug, Default)]
pub struct LatestModels(Mutex<Option<Arc<Learned>>>);

impl LatestModels {
    /// `rules` is a hash of all rules that the source's analysis depends on.
    pub(super) fn models_for(&self, rules: u64) -> Arc<Learned> {
        let mut latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|learned| learned.rules != rules);
        Arc::clone(latest.get_or_insert_with(|| Arc::new(Learned { rules, ..Learned::default() })))
    }
}

#[derive(Debug, Default)]
pub(super) struct Learned {
    rules: u64,
    /// Hashes of the sentences that the earlier stages learn from.
    annotated: OnceLock<FxHashSet<u64>>,
    /// Whether morphology learns from any of the pairs.
    are_pairs_inflected: OnceLock<bool>,
    references: OnceLock<Vec<Vec<Symbol>>>,
    sources: OnceLock<Vec<Analysed>>,
    counts: PerKnowledge<Counts>,
    languages: PerKnowledge<LanguageModel>,
}

impl Translator {
    fn pairs(&self) -> &Gold {
        self.resources.shared.gold(Layer::TargetTree)
    }

    /// The morphology rules with the forms that `knowledge` allows. That is all of them unless the
    /// pairs are among the sentences that the forms come from, which spares a table for each fold.
    pub(super) fn inflections(&self, knowledge: Knowledge) -> Inflections<'_> {
        let overlaps = || {
            let inflected = self.resources.shared.gold(Layer::Forms).known_to(Knowledge::Whole);
            inflected
                .filter(|it| it.words.len() > 1)
                .any(|it| self.pairs().has_text(it.words.text()))
        };
        let is_unseen = knowledge == Knowledge::Whole
            || !self.learned.are_pairs_inflected.get_or_init(overlaps);
        Inflections::new(&self.inflector, if is_unseen { Knowledge::Whole } else { knowledge })
    }

    /// What the earlier stages may know when they analyse `text`. It is all of their gold unless
    /// the text is in it, which spares them a model for each fold.
    pub(super) fn source_knowledge(&self, text: &str, knowledge: Knowledge) -> Knowledge {
        let gather = || {
            let gold = ANALYSIS
                .iter()
                .flat_map(|&stage| self.resources.shared.gold(stage).known_to(Knowledge::Whole));
            gold.map(|sentence| text_fingerprint(sentence.words.text())).collect()
        };
        let is_unseen = knowledge == Knowledge::Whole
            || !self.learned.annotated.get_or_init(gather).contains(&text_fingerprint(text));
        if is_unseen { Knowledge::Whole } else { knowledge }
    }

    /// The items of a list, one for each gold pair, that `knowledge` allows.
    fn known<'a, T>(&self, items: &'a [T], knowledge: Knowledge) -> Vec<&'a T> {
        let folds = self.pairs().folds();
        let known = items.iter().zip(folds).filter(|(_, fold)| knowledge.includes(*fold));
        known.map(|(item, _)| item).collect()
    }

    pub(super) fn read_references<'a>(
        &self,
        pairs: impl Iterator<Item = &'a Sentence>,
    ) -> Vec<Vec<Symbol>> {
        let texts = pairs.map(|pair| pair.translation.as_deref().unwrap_or_default());
        read_references(texts, self.resources.glossary(), &self.settings().ranking.respellings)
    }

    fn references(&self) -> &[Vec<Symbol>] {
        self.learned
            .references
            .get_or_init(|| self.read_references(self.pairs().known_to(Knowledge::Whole)))
    }

    /// On threads of its own: rayon's could be handed a job that waits for this very list.
    fn sources(&self) -> &[Analysed] {
        self.learned.sources.get_or_init(|| {
            let gold = self.pairs().known_to(Knowledge::Whole).collect_vec();
            let analyse = |pair: &&Sentence| {
                self.analyse(Input::of(pair, Knowledge::Whole), Purpose::Training, None)
            };
            parallel::on_own_threads(|| parallel::map(&gold, analyse))
        })
    }

    pub(super) fn language(&self, knowledge: Knowledge) -> &LanguageModel {
        self.learned.languages.get_or_build(knowledge, || {
            let references = self.known(self.references(), knowledge);
            LanguageModel::estimate(references.into_iter(), self.settings().ranking.order)
        })
    }

    pub(super) fn counts(&self, knowledge: Knowledge) -> &Counts {
        self.learned.counts.get_or_build(knowledge, || {
            self.resources
                .shared
                .cached("word-choice", knowledge, self.inputs(), || self.count(knowledge))
        })
    }

    /// All that the counts depend on.
    fn inputs(&self) -> impl Hash {
        let resources = &self.resources;
        let gold = resources.shared.gold.iter().map(|corpus| corpus.fingerprint()).collect_vec();

        let own = (self.settings().fold_script, &self.settings().ranking.respellings);
        let settings =
            format!("{} {own:?} {:?}", resources.source_settings, resources.shared.languages);
        // The accepted equivalents and the exceptions bear on lemmas and links.
        let lexicons = [
            resources.shared.dictionary.fingerprint(),
            resources.glossary().fingerprint(),
            resources.exceptions.fingerprint(),
        ];
        (self.learned.rules, gold, resources.shared.raw.fingerprint(), lexicons, settings)
    }

    fn count(&self, knowledge: Knowledge) -> Counts {
        let sources = self.known(self.sources(), knowledge);
        let pair = |(source, target): (&&Analysed, &Vec<Symbol>)| Pair {
            source: source.lemmas.iter().map(|lemma| Symbol::new(lemma)).collect(),
            target: target.clone(),
        };
        let pairs =
            sources.iter().zip(self.known(self.references(), knowledge)).map(pair).collect_vec();
        let glossary = self.resources.glossary();
        // An edit to the grammar leaves the words, and so the links, as they were.
        let words = pairs
            .iter()
            .flat_map(|pair| [&pair.source, &pair.target])
            .map(|side| side.iter().join(" "));
        let inputs = (words.collect_vec(), glossary.fingerprint());
        let links = self
            .resources
            .shared
            .cached("word-links", knowledge, inputs, || align(&pairs, glossary));
        Counts::gather(&sources, &pairs, &links)
    }
}
