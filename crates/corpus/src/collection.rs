//! Sentences gathered for learning from, or for scoring against.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rulebench_text::storage::text_fingerprint;
use rulebench_text::{Symbol, SymbolTable};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::Xxh3;

use crate::spacing::{has_invented_spacing, is_in_spaced_script};
use crate::{Fold, Knowledge, Sentence, repeats};

/// Sentences, each in a fold. Subsets share their sentences and keep their folds.
#[derive(Debug, Default)]
pub struct Corpus {
    pub(super) sentences: Vec<(Arc<Sentence>, Fold)>,
    /// The files that do not record how their text was spaced.
    respaced_files: FxHashSet<Symbol>,
    fingerprint: OnceLock<u64>,
    /// The first sentence with each text or translation.
    by_text: OnceLock<FxHashMap<u64, usize>>,
}

impl Corpus {
    /// Cuts each file into folds. Sentences that share a text or a translation share a fold.
    pub fn from_files(files: Vec<Vec<Sentence>>) -> Self {
        let respaced = files.iter().filter(|file| has_invented_spacing(file)).flatten();
        let respaced_files = respaced.map(|sentence| sentence.origin.file).collect();
        let folds = repeats::folds(&files);
        let sentences = files.into_iter().flatten().map(Arc::new).zip(folds).collect();
        Self { sentences, respaced_files, ..Self::default() }
    }

    /// `keep` is asked about each sentence once, in order.
    pub fn subset(&self, mut keep: impl FnMut(&Sentence) -> bool) -> Self {
        self.kept_by(&mut keep)
    }

    fn kept_by(&self, keep: &mut dyn FnMut(&Sentence) -> bool) -> Self {
        let kept = self.sentences.iter().filter(|(sentence, _)| keep(sentence));
        let respaced_files = self.respaced_files.clone();
        Self { sentences: kept.cloned().collect(), respaced_files, ..Self::default() }
    }

    /// Whether the spaces in one of these sentences were made up from its words.
    pub fn has_invented_spacing(&self, sentence: &Sentence) -> bool {
        self.respaced_files.contains(&sentence.origin.file) && is_in_spaced_script(&sentence.words)
    }

    /// A sentence that shares its text or translation with `other`, however they are spaced.
    pub fn find_repeat(&self, other: &Sentence) -> Option<&Sentence> {
        other.sides().find_map(|side| self.find_text(side))
    }

    /// A sentence that has `text` on either side, however it is spaced.
    pub fn find_text(&self, text: &str) -> Option<&Sentence> {
        let by_text = self.by_text.get_or_init(|| {
            let keys =
                self.sentences.iter().enumerate().rev().flat_map(|(index, (sentence, _))| {
                    sentence.sides().map(move |side| (text_fingerprint(side), index))
                });
            keys.collect()
        });
        let index = if by_text.is_empty() { None } else { by_text.get(&text_fingerprint(text)) };
        index.map(|&index| &*self.sentences[index].0)
    }

    pub fn len(&self) -> usize {
        self.sentences.len()
    }

    pub fn is_empty(&self) -> bool {
        self.sentences.is_empty()
    }

    pub fn sentences(&self) -> impl ExactSizeIterator<Item = &Sentence> + Clone {
        self.sentences.iter().map(|(sentence, _)| &**sentence)
    }

    pub fn with_folds(&self) -> impl Iterator<Item = (&Sentence, Fold)> {
        self.sentences.iter().map(|(sentence, fold)| (&**sentence, *fold))
    }

    /// The sentences that a lexicon or model with this `knowledge` may be built from.
    pub fn known_to(&self, knowledge: Knowledge) -> impl Iterator<Item = &Sentence> + Clone {
        let known = self.sentences.iter().filter(move |(_, fold)| knowledge.includes(*fold));
        known.map(|(sentence, _)| &**sentence)
    }

    /// How many words have each tag, in the order in which the tags first occur.
    pub fn tag_counts(&self) -> Vec<(Symbol, usize)> {
        let tags = self.sentences().flat_map(|sentence| &sentence.tags).copied();
        let mut counts = SymbolTable::<usize>::default();
        let firsts = tags.filter(|&tag| {
            *counts.get_mut(tag) += 1;
            *counts.get(tag) == 1
        });
        let firsts: Vec<_> = firsts.collect();
        firsts.into_iter().map(|tag| (tag, *counts.get(tag))).collect()
    }

    /// A hash of all text and annotation, the same in every run: the key to cached models.
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut hasher = Xxh3::new();
            for (sentence, fold) in &self.sentences {
                fold.hash(&mut hasher);
                hash_sentence(sentence, &mut hasher);
            }
            hasher.finish()
        })
    }
}

fn hash_sentence(sentence: &Sentence, hasher: &mut Xxh3) {
    let Sentence {
        words,
        tags,
        other_tags,
        lemmas,
        features,
        dependencies,
        tree,
        translation,
        domain,
        ..
    } = sentence;
    (words.text(), words.spans(), translation).hash(hasher);
    for symbol in tags.iter().chain(other_tags).chain(lemmas).chain(features).chain(domain) {
        symbol.as_str().hash(hasher);
    }
    for link in dependencies {
        (link.governor, link.relation.as_str()).hash(hasher);
    }
    for (_, node) in tree.iter().flat_map(|tree| tree.nodes()) {
        (node.label.as_str(), node.span, node.head, node.role.map(|role| role.as_str()))
            .hash(hasher);
    }
}
