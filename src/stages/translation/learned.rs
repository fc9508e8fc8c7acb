//! What translation learns from the aligned gold, when it is first needed.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::analyser::{ANALYSIS, Purpose};
use super::translator::Translator;
use crate::corpus::{Cases, Fold, Knowledge, PerKnowledge, Sentence};
use crate::stages::StageKind;
use crate::stages::synthesis::{LanguageModel, read_references};
use crate::stages::transfer::{Analysed, Counts, Pair, align};
use crate::storage::text_fingerprint;
use crate::text::Symbol;

/// Changes whenever the cached models would come out differently.
const REVISION: u32 = 3;

/// Keeps the models of the latest analysis rules, for both stages and across edits to their own.
#[derive(Debug, Default)]
pub struct Shelf(Mutex<Option<Arc<Learned>>>);

impl Shelf {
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
    references: OnceLock<Vec<Vec<Symbol>>>,
    sources: OnceLock<Vec<Analysed>>,
    counts: PerKnowledge<Counts>,
    languages: PerKnowledge<LanguageModel>,
}

impl Translator {
    fn gold(&self) -> Cases {
        Cases::cross_validated(Arc::clone(self.resources.gold(StageKind::Transfer)))
    }

    /// What the earlier stages may know when they analyse `text`. It is all of their gold unless
    /// the text is in it, which spares them a model for each fold.
    pub(super) fn source_knowledge(&self, text: &str, knowledge: Knowledge) -> Knowledge {
        let gather = || {
            let gold = ANALYSIS.iter().flat_map(|&stage| self.resources.gold(stage).sentences());
            gold.map(|sentence| text_fingerprint(sentence.words.text())).collect()
        };
        let is_unseen = knowledge == Knowledge::Whole
            || !self.learned.annotated.get_or_init(gather).contains(&text_fingerprint(text));
        if is_unseen { Knowledge::Whole } else { knowledge }
    }

    /// The items of a list, one for each gold pair, that `knowledge` allows.
    fn known<'a, T>(&self, items: &'a [T], knowledge: Knowledge) -> Vec<&'a T> {
        let folds: Vec<Fold> = self.gold().iter().map(|case| case.fold).collect();
        let known = items.iter().zip(folds).filter(|(_, fold)| knowledge.includes(*fold));
        known.map(|(item, _)| item).collect()
    }

    pub(super) fn read_references(&self, cases: &Cases) -> Vec<Vec<Symbol>> {
        let texts = cases.iter().map(|case| case.gold.translation.as_deref().unwrap_or_default());
        read_references(texts, self.resources.glossary(), &self.settings().ranking.respellings)
    }

    fn references(&self) -> &[Vec<Symbol>] {
        self.learned.references.get_or_init(|| self.read_references(&self.gold()))
    }

    /// On threads of its own: rayon's could be handed a job that waits for this very list.
    fn sources(&self) -> &[Analysed] {
        self.learned.sources.get_or_init(|| {
            let gold = self.resources.gold(StageKind::Transfer).sentences().collect_vec();
            let analyse =
                |pair: &&Sentence| self.analyse(pair, Knowledge::Whole, Purpose::Training, None);
            let share = gold.len().div_ceil(rayon::current_num_threads()).max(1);
            std::thread::scope(|scope| {
                let start =
                    |pairs| scope.spawn(move || <[_]>::iter(pairs).map(analyse).collect_vec());
                let workers = gold.chunks(share).map(start).collect_vec();
                let results = workers.into_iter().map(|worker| worker.join());
                results
                    .flat_map(|result| {
                        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                    })
                    .collect()
            })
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
            self.resources.cached("word-choice", knowledge, self.inputs(), || self.count(knowledge))
        })
    }

    /// All that the counts depend on.
    fn inputs(&self) -> impl Hash {
        let resources = &self.resources;
        let gold = resources.gold.iter().map(|corpus| corpus.fingerprint()).collect_vec();
        let mut settings = resources.settings.clone();
        settings.translation = super::Settings::default();
        let own = (self.settings().fold_script, &self.settings().ranking.respellings);
        let settings = format!("{settings:?} {own:?} {:?}", resources.languages);
        // The accepted equivalents and the exceptions bear on lemmas and links.
        let lexicons = [
            resources.dictionary.fingerprint(),
            resources.glossary().fingerprint(),
            resources.exceptions.fingerprint(),
        ];
        (REVISION, self.learned.rules, gold, resources.raw.fingerprint(), lexicons, settings)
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
        let inputs = (REVISION, words.collect_vec(), glossary.fingerprint());
        let links =
            self.resources.cached("word-links", knowledge, inputs, || align(&pairs, glossary));
        Counts::gather(&sources, &pairs, &links)
    }
}
